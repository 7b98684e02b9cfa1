/* Sends render targets, the viewport, and rasteriser, depth-stencil and blend state to the recorder. */
#include "d3d8/draw/draw.h"

#include "d3d8/device.h"
#include "d3d8/resource/texture.h"

/*
 * Direct3D 8 puts pixel centres at integer coordinates, and Vulkan at half-integers. The offset is slightly under half
 * a pixel, so that texels do not flicker where a game maps texel edges exactly onto pixel centres.
 */
#define HALF_PIXEL (63 / 128.0f)

static void update_targets(struct device *device)
{
    struct bound_objects *bound = &device->draw.bound;
    struct gpu_view *target = device->target ? surface_attachment_view(device->target) : NULL;
    struct gpu_view *depth = device->depth ? surface_attachment_view(device->depth) : NULL;

    if (UNLIKELY((device->target && !target) || (device->depth && !depth)))
        device->draw.out_of_memory = true;
    if (bound->target != target || bound->depth != depth)
        gpu_bind_render_targets(device->recorder, (struct gpu_view *[GPU_COLOUR_TARGETS]){target}, depth);
    bound->target = target;
    bound->depth = depth;
}

static void update_viewport(struct device *device)
{
    const D3DVIEWPORT8 *given = &device->state.viewport;
    const VkRect2D scissor = {{(int32_t)given->X, (int32_t)given->Y}, {given->Width, given->Height}};
    VkViewport viewport = {
        (float)given->X + HALF_PIXEL, (float)given->Y + HALF_PIXEL, (float)given->Width, (float)given->Height, 0, 1};

    /* Pre-transformed vertices bypass the viewport's depth range. Windows widens an empty depth range. */
    if (!device->draw.is_transformed) {
        viewport.minDepth = CLAMP(given->MinZ, 0, 1);
        viewport.maxDepth = CLAMP(given->MaxZ > given->MinZ ? given->MaxZ : given->MinZ + 0.001f, 0, 1);
    }
    gpu_bind_viewports(device->recorder, 1, &viewport);
    gpu_bind_scissors(device->recorder, 1, &scissor);
}

/* Blending */

static VkBlendFactor blend_factor(DWORD blend, bool has_alpha)
{
    static const VkBlendFactor factors[] = {
        [D3DBLEND_ONE] = VK_BLEND_FACTOR_ONE,
        [D3DBLEND_SRCCOLOR] = VK_BLEND_FACTOR_SRC_COLOR,
        [D3DBLEND_INVSRCCOLOR] = VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR,
        [D3DBLEND_SRCALPHA] = VK_BLEND_FACTOR_SRC_ALPHA,
        [D3DBLEND_INVSRCALPHA] = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        [D3DBLEND_DESTALPHA] = VK_BLEND_FACTOR_DST_ALPHA,
        [D3DBLEND_INVDESTALPHA] = VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA,
        [D3DBLEND_DESTCOLOR] = VK_BLEND_FACTOR_DST_COLOR,
        [D3DBLEND_INVDESTCOLOR] = VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR,
        [D3DBLEND_SRCALPHASAT] = VK_BLEND_FACTOR_SRC_ALPHA_SATURATE,
        [D3DBLEND_BOTHSRCALPHA] = VK_BLEND_FACTOR_SRC_ALPHA,
        [D3DBLEND_BOTHINVSRCALPHA] = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
    };

    if (!has_alpha && (blend == D3DBLEND_DESTALPHA || blend == D3DBLEND_INVDESTALPHA || blend == D3DBLEND_SRCALPHASAT))
        return blend == D3DBLEND_DESTALPHA ? VK_BLEND_FACTOR_ONE : VK_BLEND_FACTOR_ZERO;
    return blend < COUNT_OF(factors) ? factors[blend] : VK_BLEND_FACTOR_ZERO;
}

static const struct gpu_blend *create_blend(struct device *device, bool has_alpha)
{
    const DWORD *render = device->state.render;
    DWORD source = render[D3DRS_SRCBLEND], destination = render[D3DRS_DESTBLEND], operation = render[D3DRS_BLENDOP];
    struct gpu_blend_desc desc = {.targets[0].colorWriteMask = render[D3DRS_COLORWRITEENABLE] & 15};
    VkPipelineColorBlendAttachmentState *target = desc.targets;

    if (source == D3DBLEND_BOTHSRCALPHA || source == D3DBLEND_BOTHINVSRCALPHA)
        destination = source == D3DBLEND_BOTHSRCALPHA ? D3DBLEND_INVSRCALPHA : D3DBLEND_SRCALPHA;
    if (render[D3DRS_ALPHABLENDENABLE]) {
        target->blendEnable = true;
        target->srcColorBlendFactor = target->srcAlphaBlendFactor = blend_factor(source, has_alpha);
        target->dstColorBlendFactor = target->dstAlphaBlendFactor = blend_factor(destination, has_alpha);
        target->colorBlendOp = target->alphaBlendOp = operation - 1 < D3DBLENDOP_MAX ? operation - 1 : VK_BLEND_OP_ADD;
    }
    return gpu_blend(device->gpu, &desc);
}

/* Where 2x multisampling is emulated with four samples, each bit of the program's mask covers two samples. */
static uint32_t sample_mask(const struct device *device)
{
    const struct texture *target = device->target ? device->target->texture : NULL;
    DWORD mask = device->state.render[D3DRS_MULTISAMPLEMASK];

    if (!target || !target->desc.samples)
        return UINT32_MAX;
    return target->image->desc.samples == target->desc.samples ? mask : (mask & 1) * 3 + (mask & 2) * 6;
}

static void update_blend(struct device *device)
{
    struct draw_state *draw = &device->draw;
    const DWORD *render = device->state.render;
    bool has_alpha = device->target && device->target->texture->format->swizzle[3] == 'a';
    uint64_t key = (render[D3DRS_COLORWRITEENABLE] & 15) | has_alpha << 4;

    if (render[D3DRS_ALPHABLENDENABLE])
        key |= 1 << 5 | (render[D3DRS_SRCBLEND] & 255) << 8 | (render[D3DRS_DESTBLEND] & 255) << 16 |
               render[D3DRS_BLENDOP] << 24;

    const struct gpu_blend *blend = LOOKUP_OR_CREATE(&draw->blend_cache, key, create_blend(device, has_alpha));
    uint32_t mask = sample_mask(device);
    if (blend != draw->blend || mask != draw->sample_mask)
        gpu_bind_blend(device->recorder, draw->blend = blend, draw->sample_mask = mask);
}

/* Depth and stencil. Direct3D's comparison functions and stencil operations are Vulkan's values plus one. */

static uint32_t to_vulkan_enum(DWORD value)
{
    return (value - 1) & 7;
}

static bool tests_depth(const struct device *device)
{
    return device->state.render[D3DRS_ZENABLE] && device->draw.bound.depth;
}

static const struct gpu_depth *create_depth(struct device *device, bool stencil)
{
    const DWORD *render = device->state.render;
    struct gpu_depth_desc desc = {.stencil = stencil};

    if (tests_depth(device)) {
        desc.test = true;
        desc.write = render[D3DRS_ZWRITEENABLE] != 0;
        desc.compare = to_vulkan_enum(render[D3DRS_ZFUNC]);
    }
    if (stencil) {
        desc.front = desc.back = (VkStencilOpState){to_vulkan_enum(render[D3DRS_STENCILFAIL]),
                                                    to_vulkan_enum(render[D3DRS_STENCILPASS]),
                                                    to_vulkan_enum(render[D3DRS_STENCILZFAIL]),
                                                    to_vulkan_enum(render[D3DRS_STENCILFUNC]),
                                                    render[D3DRS_STENCILMASK] & 255,
                                                    render[D3DRS_STENCILWRITEMASK] & 255,
                                                    0};
    }
    return gpu_depth(device->gpu, &desc);
}

static void update_depth(struct device *device)
{
    struct draw_state *draw = &device->draw;
    const DWORD *render = device->state.render;
    bool stencil =
        render[D3DRS_STENCILENABLE] && draw->bound.depth && format_has_stencil(device->depth->texture->format);
    uint64_t key =
        tests_depth(device) ? 1 | !render[D3DRS_ZWRITEENABLE] << 1 | to_vulkan_enum(render[D3DRS_ZFUNC]) << 2 : 0;

    if (stencil) {
        key |= 1 << 5 | to_vulkan_enum(render[D3DRS_STENCILFAIL]) << 6 |
               to_vulkan_enum(render[D3DRS_STENCILPASS]) << 9 | to_vulkan_enum(render[D3DRS_STENCILZFAIL]) << 12 |
               to_vulkan_enum(render[D3DRS_STENCILFUNC]) << 15 | (render[D3DRS_STENCILMASK] & 255ull) << 32 |
               (render[D3DRS_STENCILWRITEMASK] & 255ull) << 40;
    }

    const struct gpu_depth *depth = LOOKUP_OR_CREATE(&draw->depth_cache, key, create_depth(device, stencil));
    uint32_t reference = render[D3DRS_STENCILREF] & 255;
    if (depth != draw->depth || reference != draw->stencil_reference)
        gpu_bind_depth(device->recorder, draw->depth = depth, draw->stencil_reference = reference);
}

/* Rasteriser state */

static const struct gpu_raster *create_raster(struct device *device, bool clips_depth, uint32_t bias)
{
    DWORD fill = device->state.render[D3DRS_FILLMODE], cull = device->state.render[D3DRS_CULLMODE];
    const struct gpu_raster_desc desc = {
        .fill = fill == D3DFILL_POINT       ? VK_POLYGON_MODE_POINT
                : fill == D3DFILL_WIREFRAME ? VK_POLYGON_MODE_LINE
                                            : VK_POLYGON_MODE_FILL,
        .cull = cull == D3DCULL_CW    ? VK_CULL_MODE_FRONT_BIT
                : cull == D3DCULL_CCW ? VK_CULL_MODE_BACK_BIT
                                      : VK_CULL_MODE_NONE,
        .front = VK_FRONT_FACE_CLOCKWISE,
        .depth_clip = clips_depth,
        .lines = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT,
        .scissor = true,
        .depth_bias = -(float)bias,
    };

    return gpu_raster(device->gpu, &desc);
}

/* One unit of D3DRS_ZBIAS is one step of a 16-bit depth buffer, and half such a step in a 24-bit buffer. */
static void update_raster(struct device *device)
{
    struct draw_state *draw = &device->draw;
    const DWORD *render = device->state.render;
    bool clips_depth = !draw->is_transformed || tests_depth(device);
    bool is_coarse = device->depth && device->depth->texture->format->stored_as == DXGI_FORMAT_D16_UNORM;
    uint32_t bias = MIN(render[D3DRS_ZBIAS], 16) * (is_coarse ? 1 : 128);
    uint64_t key =
        (render[D3DRS_FILLMODE] & 255) | (render[D3DRS_CULLMODE] & 255) << 8 | clips_depth << 16 | bias << 17;
    const struct gpu_raster *raster =
        LOOKUP_OR_CREATE(&draw->raster_cache, key, create_raster(device, clips_depth, bias));

    if (raster != draw->raster)
        gpu_bind_raster(device->recorder, draw->raster = raster);
}

void update_output(struct device *device, uint64_t dirty)
{
    if (dirty & DIRTY_TARGETS)
        update_targets(device);
    if (dirty & DIRTY_VIEWPORT)
        update_viewport(device);
    if (dirty & (DIRTY_TARGETS | DIRTY_BLEND))
        update_blend(device);
    if (dirty & (DIRTY_TARGETS | DIRTY_DEPTH))
        update_depth(device);
    if (dirty & (DIRTY_TARGETS | DIRTY_RASTER))
        update_raster(device);
}
