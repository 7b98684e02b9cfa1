/* Events and markers become labels, which Vulkan's debugging tools show. */
#include "d3d12/command/list.h"

#include <string.h>

/* PIX's other encodings are undocumented, and hold a format string with its arguments. */
enum { ENCODING_WIDE = 0, ENCODING_NARROW = 1, MAX_LABEL_LENGTH = 80 };

static void label(struct d3d12_list *list, enum gpu_label kind, UINT encoding, const void *data, UINT size)
{
    char text[MAX_LABEL_LENGTH * 3 + 1] = {0};

    if (!list->accepted_class)
        return;
    if (data && encoding == ENCODING_WIDE)
        WideCharToMultiByte(CP_UTF8, 0, data, (int)MIN(size / sizeof(WCHAR), MAX_LABEL_LENGTH), text, sizeof(text) - 1,
                            NULL, NULL);
    else if (data && encoding == ENCODING_NARROW)
        memcpy(text, data, MIN(size, MAX_LABEL_LENGTH));
    gpu_encoder_label(&list->encoder, kind, text[0] ? text : "event");
}

void STDMETHODCALLTYPE d3d12_SetMarker(struct d3d12_list *list, UINT encoding, const void *data, UINT size)
{
    label(list, GPU_LABEL_MARKER, encoding, data, size);
}

void STDMETHODCALLTYPE d3d12_BeginEvent(struct d3d12_list *list, UINT encoding, const void *data, UINT size)
{
    label(list, GPU_LABEL_BEGIN, encoding, data, size);
}

void STDMETHODCALLTYPE d3d12_EndEvent(struct d3d12_list *list)
{
    if (list->accepted_class)
        gpu_encoder_label(&list->encoder, GPU_LABEL_END, NULL);
}
