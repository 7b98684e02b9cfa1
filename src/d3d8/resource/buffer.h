/*
 * Vertex and index buffers. A dynamic buffer in the default pool is mapped directly. Any other buffer has a shadow copy
 * in system memory, whose address never changes and which the next draw uploads: games write outside the range that
 * they locked, and after they have unlocked.
 */
#pragma once

#include "d3d8/resource/resource.h"
#include "gpu/resource/buffer.h"

struct buffer {
    struct resource resource;
    struct gpu_buffer *gpu; /* for a shadowed buffer, NULL until the first draw */
    DWORD layout;           /* the FVF, or the format of the indices */
    unsigned locks;

    char *shadow;
    bool is_stale;
    DWORD stale_flags; /* D3DLOCK_NOOVERWRITE if all locks since the upload had it, D3DLOCK_DISCARD if any had */
    size_t stale_start, stale_end;
};

void buffer_upload(struct buffer *buffer);
void buffer_evict(struct buffer *buffer); /* only for a shadowed buffer */
HRESULT STDMETHODCALLTYPE buffer_Lock(struct buffer *buffer, UINT offset, UINT size, BYTE **data, DWORD flags);
HRESULT STDMETHODCALLTYPE buffer_Unlock(struct buffer *buffer);

/* Uploads pending changes and returns the buffer to bind. Returns NULL for a NULL `buffer`, or when out of memory. */
static inline struct gpu_buffer *buffer_prepare(struct buffer *buffer)
{
    if (!buffer)
        return NULL;
    if (UNLIKELY(buffer->is_stale))
        buffer_upload(buffer);
    return buffer->gpu;
}
