/*
 * Cached blobs and pipeline libraries. Compiled code stays in the driver's own cache, so they store only the
 * fingerprints of descriptions. They become stale together with the driver's cache, which makes a game precompile its
 * pipelines again.
 */
#include "d3d12/pipeline/state.h"

#include "d3d12/blob.h"
#include "d3d12/pipeline/archive.h"

#include <string.h>
#include <wchar.h>

struct library {
    struct com_object com;
    struct mutex lock;
    struct archive archive; /* keyed by name; `object` is an internal reference to the stored or loaded state */
};

HRESULT d3d12_cached_blob(struct d3d12_pipeline_state *state, ID3DBlob **blob)
{
    struct d3d12_device *device = d3d12_device_of(&state->com);
    struct archive archive = {.stamp = d3d12_archive_stamp(device, ARCHIVE_CACHED_PIPELINE)};
    bool is_added = d3d12_archive_add(&archive, &state->fingerprint, sizeof(state->fingerprint), "", 0);
    void *bytes = is_added ? memory_uninitialised(d3d12_archive_size(&archive)) : NULL;

    if (bytes)
        d3d12_archive_write(&archive, bytes);
    HRESULT result =
        bytes ? d3d12_blob_create(bytes, d3d12_archive_size(&archive), blob) : reject(device, OUT_OF_MEMORY);
    memory_free(bytes);
    d3d12_archive_free(&archive);
    return result;
}

HRESULT d3d12_check_cached_blob(struct d3d12_device *device, const D3D12_CACHED_PIPELINE_STATE *cached,
                                uint64_t fingerprint)
{
    struct archive archive = {.stamp = d3d12_archive_stamp(device, ARCHIVE_CACHED_PIPELINE)};

    if (!cached->CachedBlobSizeInBytes)
        return S_OK;

    HRESULT result =
        d3d12_archive_result(device, d3d12_archive_read(&archive, cached->pCachedBlob, cached->CachedBlobSizeInBytes));
    if (SUCCEEDED(result) && !d3d12_archive_find(&archive, &fingerprint, sizeof(fingerprint)))
        result = reject(device, CACHE_OF_OTHER_PIPELINE);
    d3d12_archive_free(&archive);
    return result;
}

static uint32_t size_of_name(const WCHAR *name)
{
    return wcslen(name) * sizeof(*name);
}

static HRESULT STDMETHODCALLTYPE library_StorePipeline(struct library *library, const WCHAR *name,
                                                       struct d3d12_pipeline_state *state)
{
    struct d3d12_device *device = d3d12_device_of(&library->com);

    if (!name || !state)
        return reject(device, ARGUMENT_MISSING);
    mutex_lock(&library->lock);
    bool is_taken = d3d12_archive_find(&library->archive, name, size_of_name(name));
    struct archive_entry *entry = is_taken ? NULL
                                           : d3d12_archive_add(&library->archive, name, size_of_name(name),
                                                               &state->fingerprint, sizeof(state->fingerprint));
    if (entry) {
        com_add_ref_internal(&state->com);
        entry->object = state;
    }
    mutex_unlock(&library->lock);
    return entry ? S_OK : reject(device, is_taken ? PIPELINE_NAME_TAKEN : OUT_OF_MEMORY);
}

/*
 * Compiles outside the lock, so that threads can load in parallel. If two load the same name, the first to finish wins.
 */
static HRESULT create_for_entry(struct library *library, struct archive_entry *entry, const struct pipeline_desc *desc)
{
    struct d3d12_pipeline_state *state;
    HRESULT result =
        d3d12_create_pipeline_state(d3d12_device_of(&library->com), desc, &IID_ID3D12PipelineState, (void **)&state);

    if (FAILED(result))
        return result;
    mutex_lock(&library->lock);
    if (!entry->object) {
        com_add_ref_internal(&state->com);
        entry->object = state;
    }
    mutex_unlock(&library->lock);
    com_release(state);
    return S_OK;
}

static HRESULT load(struct library *library, const WCHAR *name, const struct pipeline_desc *desc, REFIID id, void **out)
{
    struct d3d12_device *device = d3d12_device_of(&library->com);
    uint64_t fingerprint = d3d12_fingerprint(desc);

    if (!name)
        return reject(device, ARGUMENT_MISSING);
    mutex_lock(&library->lock);
    struct archive_entry *entry = d3d12_archive_find(&library->archive, name, size_of_name(name));
    bool has_state = entry && entry->object;
    mutex_unlock(&library->lock);

    if (!entry)
        return reject(device, PIPELINE_NAME_UNKNOWN);
    if (entry->value_size != sizeof(fingerprint) ||
        memcmp(entry->bytes + entry->key_size, &fingerprint, sizeof(fingerprint)) != 0)
        return reject(device, CACHE_OF_OTHER_PIPELINE);
    if (!out)
        return S_FALSE;

    HRESULT result = has_state ? S_OK : create_for_entry(library, entry, desc);
    return FAILED(result) ? result : com_query_interface(entry->object, id, out);
}

static HRESULT STDMETHODCALLTYPE library_LoadGraphicsPipeline(struct library *library, const WCHAR *name,
                                                              const D3D12_GRAPHICS_PIPELINE_STATE_DESC *given,
                                                              REFIID id, void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_graphics_desc(d3d12_device_of(&library->com), given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : load(library, name, &desc, id, out);
}

static HRESULT STDMETHODCALLTYPE library_LoadComputePipeline(struct library *library, const WCHAR *name,
                                                             const D3D12_COMPUTE_PIPELINE_STATE_DESC *given, REFIID id,
                                                             void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_compute_desc(d3d12_device_of(&library->com), given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : load(library, name, &desc, id, out);
}

static HRESULT STDMETHODCALLTYPE library_LoadPipeline(struct library *library, const WCHAR *name,
                                                      const D3D12_PIPELINE_STATE_STREAM_DESC *given, REFIID id,
                                                      void **out)
{
    struct pipeline_desc desc;
    HRESULT result = d3d12_read_stream_desc(d3d12_device_of(&library->com), given, &desc);

    d3d12_clear_output(out);
    return FAILED(result) ? result : load(library, name, &desc, id, out);
}

static SIZE_T STDMETHODCALLTYPE library_GetSerializedSize(struct library *library)
{
    mutex_lock(&library->lock);
    size_t size = d3d12_archive_size(&library->archive);
    mutex_unlock(&library->lock);
    return size;
}

static HRESULT STDMETHODCALLTYPE library_Serialize(struct library *library, void *bytes, SIZE_T size)
{
    mutex_lock(&library->lock);
    bool has_space = bytes && size >= d3d12_archive_size(&library->archive);
    if (has_space)
        d3d12_archive_write(&library->archive, bytes);
    mutex_unlock(&library->lock);
    return has_space ? S_OK : reject(d3d12_device_of(&library->com), LIBRARY_BUFFER_TOO_SMALL);
}

static void destroy_library(struct com_object *object)
{
    struct library *library = (struct library *)object;

    vector_for_each (entry, &library->archive.entries) {
        if ((*entry)->object)
            com_release_internal((*entry)->object);
    }
    d3d12_archive_free(&library->archive);
    memory_free(library);
}

static const ID3D12PipelineLibrary1Vtbl vtable = {
    D3D12_CHILD_METHODS,
    .StorePipeline = COM_METHOD(library_StorePipeline),
    .LoadGraphicsPipeline = COM_METHOD(library_LoadGraphicsPipeline),
    .LoadComputePipeline = COM_METHOD(library_LoadComputePipeline),
    .LoadPipeline = COM_METHOD(library_LoadPipeline),
    .GetSerializedSize = COM_METHOD(library_GetSerializedSize),
    .Serialize = COM_METHOD(library_Serialize),
};

static const struct com_class library_class = {
    .name = "ID3D12PipelineLibrary",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12PipelineLibrary, 0}, {&IID_ID3D12PipelineLibrary1, 0}),
    .destroy = destroy_library,
};

HRESULT STDMETHODCALLTYPE d3d12_CreatePipelineLibrary(struct d3d12_device *device, const void *bytes, SIZE_T size,
                                                      REFIID id, void **out)
{
    struct library *library = NEW(struct library);

    d3d12_clear_output(out);
    if (!library)
        return reject(device, OUT_OF_MEMORY);
    com_init(&library->com, &library_class, &vtable, &device->com);
    library->archive.stamp = d3d12_archive_stamp(device, ARCHIVE_PIPELINE_LIBRARY);

    HRESULT result = size ? d3d12_archive_result(device, d3d12_archive_read(&library->archive, bytes, size)) : S_OK;
    return d3d12_finish_creation(&library->com, result, id, out);
}
