/* Texture palettes. A palettised texture is converted to BGRA on the CPU when it is uploaded. */
#include "d3d8/state/access.h"

static struct palette *palette_find(const struct device *device, UINT number)
{
    return table_find(&device->palettes, &number, sizeof(number));
}

const struct palette *palette_current(const struct device *device)
{
    return palette_find(device, device->state.palette);
}

void palettes_free(struct device *device)
{
    for (uint32_t i = 0; i < device->palettes.capacity; i++)
        memory_free(device->palettes.slots[i].entry);
    table_free(&device->palettes);
}

static HRESULT STDMETHODCALLTYPE device_SetPaletteEntries(IDirect3DDevice8 *iface, UINT number,
                                                          const PALETTEENTRY *entries)
{
    ENTER_DEVICE(iface);
    struct palette *palette = palette_find(device, number);

    if (!entries)
        return reject(POINTER_MISSING);
    if (!palette) {
        palette = memory_copy_of(&(struct palette){.number = number}, sizeof(*palette));
        if (!palette || !table_insert(&device->palettes, palette, sizeof(number))) {
            memory_free(palette);
            return E_OUTOFMEMORY;
        }
    }
    memcpy(palette->entries, entries, sizeof(palette->entries));
    palette->hash = hash_bytes(entries, sizeof(palette->entries));
    device->dirty |= DIRTY_TEXTURES;
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetPaletteEntries(IDirect3DDevice8 *iface, UINT number, PALETTEENTRY *entries)
{
    ENTER_DEVICE(iface);
    const struct palette *palette = palette_find(device, number);

    if (!palette || !entries)
        return reject(PALETTE_UNKNOWN);
    memcpy(entries, palette->entries, sizeof(palette->entries));
    return D3D_OK;
}

static HRESULT STDMETHODCALLTYPE device_SetCurrentTexturePalette(IDirect3DDevice8 *iface, UINT number)
{
    ENTER_DEVICE(iface);

    return palette_find(device, number) ? state_set(device, STATE_PALETTE, 0, &number) : reject(PALETTE_UNKNOWN);
}

static HRESULT STDMETHODCALLTYPE device_GetCurrentTexturePalette(IDirect3DDevice8 *iface, UINT *number)
{
    return state_get(iface, STATE_PALETTE, 0, number);
}

void add_palette_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(SetPaletteEntries);
    METHOD(GetPaletteEntries);
    METHOD(SetCurrentTexturePalette);
    METHOD(GetCurrentTexturePalette);
}
