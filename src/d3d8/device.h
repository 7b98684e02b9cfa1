/*
 * IDirect3DDevice8. Setters only store state and mark it dirty; a draw sends the dirty state to the recorder.
 *
 * Several threads may call a device and its resources only with D3DCREATE_MULTITHREADED. The device's lock then guards
 * all of them.
 */
#pragma once

#include "d3d8/direct3d.h"
#include "d3d8/draw/draw.h"
#include "d3d8/resource/backing.h"
#include "d3d8/state/state.h"
#include "d3d8/window/window.h"

struct handle_table {
    VECTOR(void *) objects;
};

struct palette {
    UINT number;
    uint64_t hash;
    PALETTEENTRY entries[256];
};

struct device {
    struct com_object com;
    struct gpu_recorder *recorder;
    uint64_t dirty; /* enum dirty */
    bool multithreaded, is_pure, in_scene;
    struct state_block *recording;
    struct draw_state draw;
    struct state state;

    struct gpu_device *gpu; /* after a device loss, Reset() replaces this and the recorder */
    struct gpu_loss_listener loss_watch;
    _Atomic HRESULT gpu_status; /* the GPU's contribution to TestCooperativeLevel's result */
    struct adapter *adapter;
    D3DDEVICE_CREATION_PARAMETERS creation;
    D3DCAPS8 caps;
    DWORD thread;
    CRITICAL_SECTION lock;

    struct surface *target, *depth;
    struct swap_chain *swap_chain;
    struct surface *auto_depth;
    unsigned additional_swap_chains;
    struct screen screen;
    struct cursor cursor;

    struct list resources;
    struct backing_store backings;
    uint64_t managed_size; /* total bytes of the managed textures that are resident */
    struct handle_table vertex_shaders, pixel_shaders, state_blocks;
    struct table fvf_shaders, palettes;
    D3DCLIPSTATUS8 clip_status;
};

static inline struct device *device_lock(struct device *device)
{
    if (UNLIKELY(device->multithreaded))
        EnterCriticalSection(&device->lock);
    return device;
}

static inline void device_unlock(struct device **device)
{
    if (UNLIKELY((*device)->multithreaded))
        LeaveCriticalSection(&(*device)->lock);
}

/* Declares `device`, and holds its lock to the end of the block. */
#define ENTER_DEVICE(pointer) \
    struct device *device __attribute__((cleanup(device_unlock))) = device_lock((struct device *)(pointer))

HRESULT device_create(struct com_object *direct3d, struct adapter *adapter,
                      const D3DDEVICE_CREATION_PARAMETERS *creation, D3DPRESENT_PARAMETERS *parameters,
                      IDirect3DDevice8 **out);

/* reset.c. device_stop() must be called even if device_start() failed. */
HRESULT device_start(struct device *device, D3DPRESENT_PARAMETERS *parameters);
void device_stop(struct device *device);
void device_check_thread(const struct device *device, const char *method);

/*
 * Shader and state block handles are odd, so they never collide with an FVF. handle_add() returns 0 when out of memory.
 */
DWORD handle_add(struct handle_table *table, void *object);
void *handle_remove(struct handle_table *table, DWORD handle);
void handle_table_free(struct handle_table *table, struct device *device, void (*destroy)(struct device *, void *));

static inline void *handle_find(const struct handle_table *table, DWORD handle)
{
    return (handle & 1) && handle / 2 - 1 < table->objects.count ? table->objects.items[handle / 2 - 1] : NULL;
}

/* Each source file adds the methods that it implements to the device's vtable. */
#define METHOD(name) vtable->name = device_##name

void add_block_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_buffer_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_copy_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_cursor_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_draw_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_palette_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_process_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_reset_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_shader_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_state_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_swap_chain_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_target_methods(struct IDirect3DDevice8Vtbl *vtable);
void add_texture_methods(struct IDirect3DDevice8Vtbl *vtable);
