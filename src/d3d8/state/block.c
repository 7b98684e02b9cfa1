/* State blocks. A state block is a list of state items with their values. */
#include "d3d8/state/access.h"

struct entry {
    enum state_kind kind;
    DWORD index;
    union {
        struct resource_binding binding;
        D3DLIGHT8 largest;
    } value;
};

struct state_block {
    struct device *device;
    VECTOR(struct entry) entries;
};

static void fill(struct state_block *block, struct entry *entry, const void *value)
{
    if (state_is_binding(entry->kind)) {
        resource_bind(((const struct resource_binding *)value)->resource);
        resource_unbind(entry->value.binding.resource);
    }
    memcpy(&entry->value, value, state_location(&block->device->state, entry->kind, entry->index, false).size);
}

static struct entry *append(struct state_block *block, enum state_kind kind, DWORD index)
{
    return vector_push(&block->entries, (struct entry){.kind = kind, .index = index})
               ? &block->entries.items[block->entries.count - 1]
               : NULL;
}

HRESULT state_record(struct state_block *block, enum state_kind kind, DWORD index, const void *value)
{
    struct entry *found = NULL;

    vector_for_each (entry, &block->entries) {
        if (entry->kind == kind && entry->index == index)
            found = entry;
    }
    if (!found && !(found = append(block, kind, index)))
        return E_OUTOFMEMORY;
    fill(block, found, value);
    return D3D_OK;
}

static void capture(struct state_block *block)
{
    vector_for_each (entry, &block->entries) {
        const void *value = state_location(&block->device->state, entry->kind, entry->index, false).address;

        if (value)
            fill(block, entry, value);
    }
}

static void destroy(struct device *device, void *object)
{
    struct state_block *block = object;

    vector_for_each (entry, &block->entries) {
        if (state_is_binding(entry->kind))
            resource_unbind(entry->value.binding.resource);
    }
    vector_free(&block->entries);
    memory_free(block);
}

static void unbind_default_pool(struct state_block *block)
{
    if (!block)
        return;
    vector_for_each (entry, &block->entries) {
        const struct resource_binding *bound = &entry->value.binding;

        if (state_is_binding(entry->kind) && bound->resource && bound->resource->pool == D3DPOOL_DEFAULT)
            fill(block, entry, &(struct resource_binding){NULL, bound->number});
    }
}

void state_blocks_unbind_default_pool(struct device *device)
{
    unbind_default_pool(device->recording);
    vector_for_each (block, &device->state_blocks.objects)
        unbind_default_pool(*block);
}

void state_blocks_free(struct device *device)
{
    if (device->recording)
        destroy(device, device->recording);
    handle_table_free(&device->state_blocks, device, destroy);
}

static struct state_block *create(struct device *device)
{
    return memory_copy_of(&(struct state_block){.device = device}, sizeof(struct state_block));
}

static HRESULT assign_token(struct state_block *block, bool is_complete, DWORD *token)
{
    *token = is_complete ? handle_add(&block->device->state_blocks, block) : 0;
    if (!*token)
        destroy(block->device, block);
    return *token ? D3D_OK : E_OUTOFMEMORY;
}

static bool block_captures(const struct state_info *rule, D3DSTATEBLOCKTYPE type)
{
    return rule->exists &&
           (type == D3DSBT_ALL || rule->groups & (type == D3DSBT_VERTEXSTATE ? VERTEX_GROUP : PIXEL_GROUP));
}

/* Adds an entry for each state that a block of this type captures. Returns false when out of memory. */
static bool list_states(struct state_block *block, D3DSTATEBLOCKTYPE type)
{
    static const struct {
        enum state_kind kind;
        unsigned count;
        uint8_t groups;
    } kinds[] = {
        {STATE_VERTEX_SHADER, 1, VERTEX_GROUP},
        {STATE_VERTEX_REGISTER, LEGACY_VERTEX_CONSTANTS, VERTEX_GROUP},
        {STATE_PIXEL_SHADER, 1, PIXEL_GROUP},
        {STATE_PIXEL_REGISTER, LEGACY_PIXEL_CONSTANTS, PIXEL_GROUP},
        {STATE_TEXTURE, LEGACY_STAGES, 0},
        {STATE_STREAM, STREAMS, 0},
        {STATE_INDICES, 1, 0},
        {STATE_PALETTE, 1, 0},
        {STATE_VIEWPORT, 1, 0},
        {STATE_MATERIAL, 1, 0},
        {STATE_CLIP_PLANE, LEGACY_CLIP_PLANES, 0},
        {STATE_TRANSFORM, TRANSFORMS, 0},
    };
    bool complete = true;

    for (unsigned i = 0; i < RENDER_STATES; i++)
        complete &= !block_captures(&render_state_infos[i], type) || append(block, STATE_RENDER, i);
    for (unsigned i = 0; i < LEGACY_STAGES * STAGE_STATES; i++)
        complete &= !block_captures(&stage_state_infos[i % STAGE_STATES], type) || append(block, STATE_STAGE, i);
    for (size_t row = 0; row < COUNT_OF(kinds); row++) {
        for (unsigned i = 0; block_captures(&(struct state_info){.groups = kinds[row].groups, .exists = true}, type) &&
                             i < kinds[row].count;
             i++)
            complete &= append(block, kinds[row].kind, i) != NULL;
    }
    vector_for_each (light, &block->device->state.lights)
        complete &= type == D3DSBT_PIXELSTATE ||
                    (append(block, STATE_LIGHT, light->index) && append(block, STATE_LIGHT_ENABLED, light->index));
    return complete;
}

static HRESULT STDMETHODCALLTYPE device_CreateStateBlock(IDirect3DDevice8 *iface, D3DSTATEBLOCKTYPE type, DWORD *token)
{
    ENTER_DEVICE(iface);

    if (!token || type < D3DSBT_ALL || type > D3DSBT_VERTEXSTATE)
        return reject(INDEX_RANGE);
    if (device->recording)
        return reject(RECORDING);

    struct state_block *block = create(device);
    if (!block)
        return E_OUTOFMEMORY;
    bool is_complete = list_states(block, type);
    capture(block);
    return assign_token(block, is_complete, token);
}

static HRESULT STDMETHODCALLTYPE device_BeginStateBlock(IDirect3DDevice8 *iface)
{
    ENTER_DEVICE(iface);

    if (device->recording)
        return reject(RECORDING);
    device->recording = create(device);
    return device->recording ? D3D_OK : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE device_EndStateBlock(IDirect3DDevice8 *iface, DWORD *token)
{
    ENTER_DEVICE(iface);
    struct state_block *block = device->recording;

    if (!block || !token)
        return reject(RECORDING);
    device->recording = NULL;
    return assign_token(block, true, token);
}

static HRESULT STDMETHODCALLTYPE device_ApplyStateBlock(IDirect3DDevice8 *iface, DWORD token)
{
    ENTER_DEVICE(iface);
    struct state_block *block = handle_find(&device->state_blocks, token);
    HRESULT result = D3D_OK;

    if (device->recording)
        return reject(RECORDING);
    if (!block)
        return token ? reject(HANDLE_UNKNOWN) : D3D_OK;
    vector_for_each (entry, &block->entries) {
        if (FAILED(state_change(device, entry->kind, entry->index, &entry->value)))
            result = E_OUTOFMEMORY;
    }
    return result;
}

static HRESULT STDMETHODCALLTYPE device_CaptureStateBlock(IDirect3DDevice8 *iface, DWORD token)
{
    ENTER_DEVICE(iface);
    struct state_block *block = handle_find(&device->state_blocks, token);

    if (device->recording)
        return reject(RECORDING);
    if (!block)
        return reject(HANDLE_UNKNOWN);
    capture(block);
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_DeleteStateBlock(IDirect3DDevice8 *iface, DWORD token)
{
    ENTER_DEVICE(iface);
    struct state_block *block = handle_remove(&device->state_blocks, token);

    if (!block)
        return reject(HANDLE_UNKNOWN);
    destroy(device, block);
    return D3D_OK;
}

void add_block_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CreateStateBlock);
    METHOD(BeginStateBlock);
    METHOD(EndStateBlock);
    METHOD(ApplyStateBlock);
    METHOD(CaptureStateBlock);
    METHOD(DeleteStateBlock);
}
