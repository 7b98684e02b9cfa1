/* Debug events and markers, which become Vulkan's debug labels. */
#include "d3d11/context/methods.h"

#include <wchar.h>

/* BeginEvent and EndEvent return this on Windows when no capture tool is attached. */
enum { NO_CAPTURE_TOOL = -1 };

static void add_label(struct d3d11_context *context, enum gpu_label kind, const WCHAR *label)
{
    char text[256] = "";

    D3D11_LOCK(context);
    if (label)
        WideCharToMultiByte(CP_UTF8, 0, label, (int)wcsnlen(label, (sizeof(text) - 1) / 3), text, sizeof(text) - 1,
                            NULL, NULL);
    gpu_record_label(context->recorder, kind, text);
}

/*
 * Reports whether Event Tracing for Windows is on. We emit no such events, and TRUE would make programs format labels
 * for nothing.
 */
BOOL STDMETHODCALLTYPE d3d11_IsAnnotationEnabled(struct d3d11_context *context)
{
    return FALSE;
}

CONTEXT_METHOD(BeginEventInt, const WCHAR *label, INT data)
{
    add_label(context, GPU_LABEL_BEGIN, label);
}

CONTEXT_METHOD(SetMarkerInt, const WCHAR *label, INT data)
{
    add_label(context, GPU_LABEL_MARKER, label);
}

CONTEXT_METHOD(EndEvent)
{
    add_label(context, GPU_LABEL_END, NULL);
}

static INT STDMETHODCALLTYPE annotation_BeginEvent(struct com_part *part, const WCHAR *label)
{
    add_label((struct d3d11_context *)part->object, GPU_LABEL_BEGIN, label);
    return NO_CAPTURE_TOOL;
}

static INT STDMETHODCALLTYPE annotation_EndEvent(struct com_part *part)
{
    add_label((struct d3d11_context *)part->object, GPU_LABEL_END, NULL);
    return NO_CAPTURE_TOOL;
}

static void STDMETHODCALLTYPE annotation_SetMarker(struct com_part *part, const WCHAR *label)
{
    add_label((struct d3d11_context *)part->object, GPU_LABEL_MARKER, label);
}

static BOOL STDMETHODCALLTYPE annotation_GetStatus(struct com_part *part)
{
    return d3d11_IsAnnotationEnabled((struct d3d11_context *)part->object);
}

void d3d11_annotation_init(struct d3d11_context *context)
{
    static const ID3DUserDefinedAnnotationVtbl vtable = {
        COM_UNKNOWN_METHODS,
        .BeginEvent = COM_METHOD(annotation_BeginEvent),
        .EndEvent = COM_METHOD(annotation_EndEvent),
        .SetMarker = COM_METHOD(annotation_SetMarker),
        .GetStatus = COM_METHOD(annotation_GetStatus),
    };

    com_part_init(&context->annotation, &context->child.com, &vtable);
}
