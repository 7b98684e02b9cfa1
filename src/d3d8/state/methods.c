/* The device's methods that set and get state. */
#include "d3d8/state/access.h"

#include "d3d8/resource/texture.h"

HRESULT state_get(IDirect3DDevice8 *iface, enum state_kind kind, DWORD index, void *value)
{
    ENTER_DEVICE(iface);
    struct state_location location = state_location(&device->state, kind, index, false);

    if (!value)
        return reject(POINTER_MISSING);
    if (device->is_pure)
        return reject(PURE_DEVICE);
    if (!location.address)
        return reject(LIGHT_INVALID);
    memcpy(value, location.address, location.size);
    return D3D_OK;
}

/* Render states and texture stage states. Windows accepts out-of-range state and stage indices in the setters. */

static HRESULT STDMETHODCALLTYPE device_SetRenderState(IDirect3DDevice8 *iface, D3DRENDERSTATETYPE type, DWORD value)
{
    ENTER_DEVICE(iface);

    return (UINT)type < RENDER_STATES ? state_set(device, STATE_RENDER, type, &value) : D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetRenderState(IDirect3DDevice8 *iface, D3DRENDERSTATETYPE type, DWORD *value)
{
    return (UINT)type < RENDER_STATES ? state_get(iface, STATE_RENDER, type, value) : reject(INDEX_RANGE);
}

static HRESULT STDMETHODCALLTYPE device_SetTextureStageState(IDirect3DDevice8 *iface, DWORD stage,
                                                             D3DTEXTURESTAGESTATETYPE type, DWORD value)
{
    ENTER_DEVICE(iface);

    return stage < LEGACY_STAGES && (UINT)type < STAGE_STATES
               ? state_set(device, STATE_STAGE, stage * STAGE_STATES + type, &value)
               : D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetTextureStageState(IDirect3DDevice8 *iface, DWORD stage,
                                                             D3DTEXTURESTAGESTATETYPE type, DWORD *value)
{
    return stage < LEGACY_STAGES && (UINT)type < STAGE_STATES
               ? state_get(iface, STATE_STAGE, stage * STAGE_STATES + type, value)
               : reject(INDEX_RANGE);
}

ALWAYS_INLINE HRESULT set_from_pointer(IDirect3DDevice8 *iface, enum state_kind kind, DWORD index, const void *value)
{
    ENTER_DEVICE(iface);

    return value ? state_set(device, kind, index, value) : reject(POINTER_MISSING);
}

static HRESULT STDMETHODCALLTYPE device_SetMaterial(IDirect3DDevice8 *iface, const D3DMATERIAL8 *material)
{
    return set_from_pointer(iface, STATE_MATERIAL, 0, material);
}

static HRESULT STDMETHODCALLTYPE device_GetMaterial(IDirect3DDevice8 *iface, D3DMATERIAL8 *material)
{
    return state_get(iface, STATE_MATERIAL, 0, material);
}

static HRESULT STDMETHODCALLTYPE device_SetClipPlane(IDirect3DDevice8 *iface, DWORD index, const float *plane)
{
    return index < LEGACY_CLIP_PLANES ? set_from_pointer(iface, STATE_CLIP_PLANE, index, plane) : reject(INDEX_RANGE);
}

static HRESULT STDMETHODCALLTYPE device_GetClipPlane(IDirect3DDevice8 *iface, DWORD index, float *plane)
{
    return index < LEGACY_CLIP_PLANES ? state_get(iface, STATE_CLIP_PLANE, index, plane) : reject(INDEX_RANGE);
}

static HRESULT STDMETHODCALLTYPE device_SetViewport(IDirect3DDevice8 *iface, const D3DVIEWPORT8 *viewport)
{
    ENTER_DEVICE(iface);

    if (!viewport)
        return reject(POINTER_MISSING);
    if (device->target && (!range_fits(viewport->X, viewport->Width, device->target->extent.width) ||
                           !range_fits(viewport->Y, viewport->Height, device->target->extent.height)))
        return reject(VIEWPORT_RANGE);
    return state_set(device, STATE_VIEWPORT, 0, viewport);
}

static HRESULT STDMETHODCALLTYPE device_GetViewport(IDirect3DDevice8 *iface, D3DVIEWPORT8 *viewport)
{
    return state_get(iface, STATE_VIEWPORT, 0, viewport);
}

/* Transforms */

/* Returns the index into `state.transforms`, or TRANSFORMS for an unknown transform. */
static unsigned transform_index(D3DTRANSFORMSTATETYPE type)
{
    if ((UINT)type - D3DTS_WORLD < LEGACY_BLEND_MATRICES)
        return WORLD + type - D3DTS_WORLD;
    if ((UINT)type - D3DTS_TEXTURE0 < LEGACY_STAGES)
        return FIRST_TEXTURE_MATRIX + type - D3DTS_TEXTURE0;
    return type == D3DTS_VIEW ? VIEW : type == D3DTS_PROJECTION ? PROJECTION : TRANSFORMS;
}

static HRESULT STDMETHODCALLTYPE device_SetTransform(IDirect3DDevice8 *iface, D3DTRANSFORMSTATETYPE type,
                                                     const D3DMATRIX *matrix)
{
    unsigned index = transform_index(type);

    return index < TRANSFORMS ? set_from_pointer(iface, STATE_TRANSFORM, index, matrix) : reject(INDEX_RANGE);
}

static HRESULT STDMETHODCALLTYPE device_GetTransform(IDirect3DDevice8 *iface, D3DTRANSFORMSTATETYPE type,
                                                     D3DMATRIX *matrix)
{
    unsigned index = transform_index(type);

    return index < TRANSFORMS ? state_get(iface, STATE_TRANSFORM, index, matrix) : reject(INDEX_RANGE);
}

/* Windows does not record MultiplyTransform in a state block. */
static HRESULT STDMETHODCALLTYPE device_MultiplyTransform(IDirect3DDevice8 *iface, D3DTRANSFORMSTATETYPE type,
                                                          const D3DMATRIX *matrix)
{
    ENTER_DEVICE(iface);
    unsigned index = transform_index(type);

    if (index >= TRANSFORMS || !matrix)
        return reject(INDEX_RANGE);

    struct matrix product = matrix_multiply((const struct matrix *)matrix, &device->state.transforms[index]);
    return state_change(device, STATE_TRANSFORM, index, &product);
}

/* Lights */

struct light *light_find(struct state *state, DWORD index, bool create)
{
    static const D3DLIGHT8 initial = {D3DLIGHT_DIRECTIONAL, .Diffuse = {1, 1, 1, 0}, .Direction = {0, 0, 1}};

    vector_for_each (light, &state->lights) {
        if (light->index == index)
            return light;
    }
    if (!create || !vector_push(&state->lights, (struct light){index, FALSE, initial}))
        return NULL;
    return &state->lights.items[state->lights.count - 1];
}

/* The call creates the light on the device, even if its values only go to the state block being recorded. */
static HRESULT set_light(IDirect3DDevice8 *iface, enum state_kind kind, DWORD index, const void *value)
{
    ENTER_DEVICE(iface);

    return light_find(&device->state, index, true) ? state_set(device, kind, index, value) : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE device_SetLight(IDirect3DDevice8 *iface, DWORD index, const D3DLIGHT8 *light)
{
    if (!light || light->Type < D3DLIGHT_POINT || light->Type > D3DLIGHT_DIRECTIONAL ||
        (light->Type != D3DLIGHT_DIRECTIONAL &&
         (light->Attenuation0 < 0 || light->Attenuation1 < 0 || light->Attenuation2 < 0)))
        return reject(LIGHT_INVALID);
    return set_light(iface, STATE_LIGHT, index, light);
}

static HRESULT STDMETHODCALLTYPE device_GetLight(IDirect3DDevice8 *iface, DWORD index, D3DLIGHT8 *light)
{
    return state_get(iface, STATE_LIGHT, index, light);
}

/* On Windows, GetLightEnable returns 128 for an enabled light. */
static HRESULT STDMETHODCALLTYPE device_LightEnable(IDirect3DDevice8 *iface, DWORD index, BOOL enabled)
{
    return set_light(iface, STATE_LIGHT_ENABLED, index, &(BOOL){enabled ? 128 : 0});
}

static HRESULT STDMETHODCALLTYPE device_GetLightEnable(IDirect3DDevice8 *iface, DWORD index, BOOL *enabled)
{
    return state_get(iface, STATE_LIGHT_ENABLED, index, enabled);
}

/* Resources */

ALWAYS_INLINE HRESULT bind_resource(struct device *device, enum state_kind kind, DWORD index, void *object, UINT number)
{
    const struct resource_binding binding = {object, number};

    if (binding.resource && UNLIKELY(binding.resource->device != device))
        return reject(OTHER_DEVICE);
    return state_set(device, kind, index, &binding);
}

static HRESULT get_binding(IDirect3DDevice8 *iface, enum state_kind kind, DWORD index, void **object, UINT *number)
{
    ENTER_DEVICE(iface);
    struct resource_binding binding = {0};
    HRESULT result = object ? state_get(iface, kind, index, &binding) : reject(POINTER_MISSING);

    if (binding.resource)
        com_add_ref(binding.resource);
    if (object)
        *object = binding.resource;
    if (number)
        *number = binding.number;
    return result;
}

static HRESULT STDMETHODCALLTYPE device_SetTexture(IDirect3DDevice8 *iface, DWORD stage, IDirect3DBaseTexture8 *texture)
{
    ENTER_DEVICE(iface);

    return stage < LEGACY_STAGES ? bind_resource(device, STATE_TEXTURE, stage, texture, 0) : D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetTexture(IDirect3DDevice8 *iface, DWORD stage,
                                                   IDirect3DBaseTexture8 **texture)
{
    return stage < LEGACY_STAGES ? get_binding(iface, STATE_TEXTURE, stage, (void **)texture, NULL)
                                 : reject(INDEX_RANGE);
}

/* A NULL buffer leaves the stream's stride unchanged. */
static HRESULT STDMETHODCALLTYPE device_SetStreamSource(IDirect3DDevice8 *iface, UINT stream,
                                                        IDirect3DVertexBuffer8 *buffer, UINT stride)
{
    ENTER_DEVICE(iface);

    if (stream >= STREAMS || (buffer && stride > MAX_VERTEX_STRIDE))
        return reject(INDEX_RANGE);
    return bind_resource(device, STATE_STREAM, stream, buffer, buffer ? stride : device->state.streams[stream].number);
}

static HRESULT STDMETHODCALLTYPE device_GetStreamSource(IDirect3DDevice8 *iface, UINT stream,
                                                        IDirect3DVertexBuffer8 **buffer, UINT *stride)
{
    return stream < STREAMS ? get_binding(iface, STATE_STREAM, stream, (void **)buffer, stride) : reject(INDEX_RANGE);
}

static HRESULT STDMETHODCALLTYPE device_SetIndices(IDirect3DDevice8 *iface, IDirect3DIndexBuffer8 *buffer,
                                                   UINT base_vertex)
{
    ENTER_DEVICE(iface);

    return bind_resource(device, STATE_INDICES, 0, buffer, base_vertex);
}

static HRESULT STDMETHODCALLTYPE device_GetIndices(IDirect3DDevice8 *iface, IDirect3DIndexBuffer8 **buffer,
                                                   UINT *base_vertex)
{
    return get_binding(iface, STATE_INDICES, 0, (void **)buffer, base_vertex);
}

void add_state_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(SetRenderState);
    METHOD(GetRenderState);
    METHOD(SetTextureStageState);
    METHOD(GetTextureStageState);
    METHOD(SetMaterial);
    METHOD(GetMaterial);
    METHOD(SetClipPlane);
    METHOD(GetClipPlane);
    METHOD(SetViewport);
    METHOD(GetViewport);
    METHOD(SetTransform);
    METHOD(GetTransform);
    METHOD(MultiplyTransform);
    METHOD(SetLight);
    METHOD(GetLight);
    METHOD(LightEnable);
    METHOD(GetLightEnable);
    METHOD(SetTexture);
    METHOD(GetTexture);
    METHOD(SetStreamSource);
    METHOD(GetStreamSource);
    METHOD(SetIndices);
    METHOD(GetIndices);
}
