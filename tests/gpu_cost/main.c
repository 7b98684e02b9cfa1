/* gpu-cost.exe API/FRAME COUNT plays a frame so many times. Without arguments, it lists the frames. */
#include "frame.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct frame *frame;
uint8_t update_data[MAX_UPDATE_BYTES];

static struct frame *const frames[] = {&deferred_frame,     &forward_frame, &gpu_driven_frame, &interface_frame,
                                       &subresources_frame, &classic_frame, &queues_frame};
static const struct api *const apis[] = {&d3d8_api, &d3d11_api, &d3d12_api, &d3d12_enhanced_api};
static unsigned update_counts[MAX_RESOURCES];

void check(HRESULT result, const char *call)
{
    if (SUCCEEDED(result))
        return;
    printf("%s failed with %#lx\n", call, (unsigned long)result);
    fflush(stdout);
    TerminateProcess(GetCurrentProcess(), 1);
}

void *entry_point(const char *dll, const char *name)
{
    void *function = (void *)GetProcAddress(LoadLibraryA(dll), name);

    check(function ? S_OK : E_FAIL, name);
    return function;
}

bool is_due(const struct pass *pass, unsigned draw, unsigned times)
{
    unsigned period = times ? pass->draws / times : 0;

    return period && draw % period == (period > 1) && draw / period < times;
}

struct region next_region(const struct update *update)
{
    const struct resource *resource = &frame->resources[update->resource];
    unsigned index = update_counts[update->resource]++, size = update->size;

    if (!size)
        return (struct region){0, 0, resource->width, resource->height ? resource->height : 1};
    unsigned columns = resource->width / size;

    return (struct region){index % columns * size, index / columns * size, size, resource->height ? size : 1};
}

unsigned vertex_count(const struct pass *pass, unsigned draw)
{
    return pass[1].kind == END && draw + 1 == pass->draws ? MARKER_VERTICES : 3;
}

unsigned first_vertex(const struct pass *pass, unsigned draw)
{
    const struct update *update = &pass->updates[0];
    unsigned count = update_counts[pass->vertices];

    return update->resource == pass->vertices && update->size && count ? (count - 1) * update->size / VERTEX_STRIDE
                                                                       : draw * 2;
}

DXGI_FORMAT depth_format(const struct resource *resource)
{
    switch (resource->format) {
    case DXGI_FORMAT_R32_FLOAT_X8X24_TYPELESS:
        return DXGI_FORMAT_D32_FLOAT_S8X24_UINT;
    case DXGI_FORMAT_R24_UNORM_X8_TYPELESS:
        return DXGI_FORMAT_D24_UNORM_S8_UINT;
    default:
        return DXGI_FORMAT_D32_FLOAT;
    }
}

DXGI_FORMAT resource_format(const struct resource *resource)
{
    if (!(resource->uses & DEPTH))
        return resource->format;
    switch (depth_format(resource)) {
    case DXGI_FORMAT_D32_FLOAT_S8X24_UINT:
        return DXGI_FORMAT_R32G8X24_TYPELESS;
    case DXGI_FORMAT_D24_UNORM_S8_UINT:
        return DXGI_FORMAT_R24G8_TYPELESS;
    default:
        return DXGI_FORMAT_R32_TYPELESS;
    }
}

static void fill_in_defaults(void)
{
    struct resource *resources = frame->resources;

    resources[BACK_BUFFER] = (struct resource){SCREEN, COLOUR | UNSAMPLED, BACK_BUFFER_FORMAT};
    if (!resources[MESH].width)
        resources[MESH] = (struct resource){1 << 16, 0, VERTICES | UNSAMPLED};
    for (unsigned i = BACK_BUFFER; resources[i].width; i++) {
        struct resource *resource = &resources[i];

        resource->samples += !resource->samples;
        for (unsigned part = 0; part < part_count(resource); part++) {
            unsigned level = resource->levels ? part : 0;

            resource[1 + part] = (struct resource){
                resource->width >> level, resource->height >> level, resource->uses, resource->format, .parent = i,
                .level = level,           .layer = part - level};
        }
    }
    for (struct pass *pass = frame->passes; pass->kind; pass++) {
        pass->draws += !pass->draws;
        pass->vertices = pass->vertices ? pass->vertices : MESH;
    }
}

static void play(const struct api *api, long count)
{
    unsigned draws = 0, dispatches = 0;

    fill_in_defaults();
    api->open(frame->presents ? CreateWindowA("static", frame->name, WS_POPUP | WS_VISIBLE, 0, 0, SCREEN_WIDTH,
                                              SCREEN_HEIGHT, NULL, NULL, NULL, NULL)
                              : NULL);
    while (count--) {
        MSG message;

        while (PeekMessageA(&message, NULL, 0, 0, PM_REMOVE))
            DispatchMessageA(&message);
        memset(update_counts, 0, sizeof(update_counts));
        for (const struct pass *pass = frame->passes; pass->kind; pass++)
            api->run_pass(pass);
        api->end_frame();
        Sleep(15); /* a game's own work */
    }
    if (api->finish)
        api->finish();
    /* Direct3D 12 can make the indirect draws of a pass with one packet. */
    for (const struct pass *pass = frame->passes; pass->kind; pass++) {
        draws += pass->kind != DRAW ? 0 : pass->arguments ? 1 : pass->draws;
        dispatches += pass->kind == DISPATCH;
    }
    printf("played draws=%u dispatches=%u\n", draws, dispatches);
    fflush(stdout);
}

int main(int count, char **arguments)
{
    for (unsigned i = 0; i < ARRAYSIZE(apis); i++) {
        for (unsigned j = 0; j < ARRAYSIZE(frames); j++) {
            char name[64];

            frame = frames[j];
            snprintf(name, sizeof(name), "%s/%s", apis[i]->name, frame->name);
            if (!strstr(frame->apis, apis[i]->name))
                continue;
            if (count != 3) {
                puts(name);
            } else if (!strcmp(name, arguments[1])) {
                play(apis[i], strtol(arguments[2], NULL, 10));
                TerminateProcess(GetCurrentProcess(), 0);
            }
        }
    }
    return count == 3;
}
