/* ID3D12ShaderCacheSession: a key-value cache for the program's own use, in memory or in a file. */
#include "d3d12/pipeline/state.h"

#include "base/files/file.h"
#include "base/system.h"
#include "base/text.h"
#include "d3d12/pipeline/archive.h"

#include <string.h>

enum { DEFAULT_FILE_LIMIT = 128 * MIB, LARGEST_FILE = 1024 * MIB };

/* Shared by all of the process's sessions that have the same identifier. */
struct cache {
    struct list link;
    unsigned sessions;
    D3D12_SHADER_CACHE_SESSION_DESC desc;
    struct archive archive;
    char *path; /* NULL for an in-memory cache */
    bool has_changed, is_deleted;
};

struct session {
    struct com_object com;
    struct cache *cache;
};

static struct mutex lock; /* guards the list and every cache */
static struct list caches = {&caches, &caches};

/* Writes a temporary file and renames it over the old one, so that an interruption loses nothing. */
static void save(const struct cache *cache)
{
    size_t size = d3d12_archive_size(&cache->archive);
    char *temporary_path = text_format("%s.%lu", cache->path, GetCurrentProcessId());
    void *bytes = memory_uninitialised(size);

    if (bytes)
        d3d12_archive_write(&cache->archive, bytes);
    if (!temporary_path || !bytes || !file_write(temporary_path, bytes, size) ||
        !system_replace_file(temporary_path, cache->path))
        log_warning("The shader cache %s could not be written.", cache->path);
    if (temporary_path)
        system_remove_file(temporary_path);
    memory_free(bytes);
    memory_free(temporary_path);
}

static void close_cache(struct cache *cache)
{
    if (cache->path && cache->is_deleted)
        system_remove_file(cache->path);
    else if (cache->path && cache->has_changed)
        save(cache);
    list_remove(&cache->link);
    d3d12_archive_free(&cache->archive);
    memory_free(cache->path);
    memory_free(cache);
}

static char *path_for(const D3D12_SHADER_CACHE_SESSION_DESC *desc)
{
    bool is_local = desc->Flags & D3D12_SHADER_CACHE_FLAG_USE_WORKING_DIR;
    char *folder = is_local ? NULL : system_variable("LOCALAPPDATA");
    struct text name = {0};

    for (size_t i = 0; i < sizeof(desc->Identifier); i++)
        text_append(&name, "%02x", ((const uint8_t *)&desc->Identifier)[i]);

    char *path = folder ? text_format("%s/Triptych/%s.cache", folder, text_string(&name))
                        : text_format("triptych-%s.cache", text_string(&name));
    text_free(&name);
    memory_free(folder);
    return path;
}

/* A file of another version, or a damaged one, gives an empty cache. */
static struct cache *open_cache(struct d3d12_device *device, const D3D12_SHADER_CACHE_SESSION_DESC *desc)
{
    struct cache *cache = NEW(struct cache);
    size_t size;

    if (!cache)
        return NULL;
    cache->desc = *desc;
    cache->archive.stamp = desc->Flags & D3D12_SHADER_CACHE_FLAG_DRIVER_VERSIONED
                               ? d3d12_archive_stamp(device, ARCHIVE_SESSION)
                               : (struct archive_stamp){.kind = ARCHIVE_SESSION};
    cache->archive.stamp.version = desc->Version;
    cache->path = desc->Mode == D3D12_SHADER_CACHE_MODE_DISK ? path_for(desc) : NULL;
    list_append(&caches, &cache->link);

    void *bytes = cache->path ? file_read(cache->path, LARGEST_FILE, &size) : NULL;
    if (bytes && d3d12_archive_read(&cache->archive, bytes, size))
        log_info("The shader cache %s is stale, and starts empty.", cache->path);
    memory_free(bytes);
    return cache;
}

static HRESULT STDMETHODCALLTYPE session_FindValue(struct session *session, const void *key, UINT key_size, void *value,
                                                   UINT *size)
{
    if (!key || !key_size || !size)
        return reject(d3d12_device_of(&session->com), ARGUMENT_MISSING);
    mutex_lock(&lock);
    const struct archive_entry *entry = d3d12_archive_find(&session->cache->archive, key, key_size);
    mutex_unlock(&lock);
    if (!entry)
        return DXGI_ERROR_NOT_FOUND;

    bool has_space = *size >= entry->value_size;
    *size = entry->value_size;
    if (value && has_space)
        memcpy(value, entry->bytes + entry->key_size, entry->value_size);
    return value && !has_space ? DXGI_ERROR_MORE_DATA : S_OK;
}

static HRESULT store(struct cache *cache, const void *key, UINT key_size, const void *value, UINT size)
{
    UINT limit = cache->desc.MaximumValueFileSizeBytes ? cache->desc.MaximumValueFileSizeBytes : DEFAULT_FILE_LIMIT;

    if (d3d12_archive_find(&cache->archive, key, key_size))
        return DXGI_ERROR_ALREADY_EXISTS;
    if (!range_fits(d3d12_archive_size(&cache->archive), (uint64_t)key_size + size, limit))
        return DXGI_ERROR_CACHE_FULL;
    cache->has_changed = true;
    return d3d12_archive_add(&cache->archive, key, key_size, value, size) ? S_OK : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE session_StoreValue(struct session *session, const void *key, UINT key_size,
                                                    const void *value, UINT size)
{
    if (!key || !key_size || !value || !size)
        return reject(d3d12_device_of(&session->com), ARGUMENT_MISSING);
    mutex_lock(&lock);
    HRESULT result = store(session->cache, key, key_size, value, size);
    mutex_unlock(&lock);
    return result;
}

static void STDMETHODCALLTYPE session_SetDeleteOnDestroy(struct session *session)
{
    mutex_lock(&lock);
    session->cache->is_deleted = true;
    mutex_unlock(&lock);
}

static D3D12_SHADER_CACHE_SESSION_DESC *STDMETHODCALLTYPE session_GetDesc(struct session *session,
                                                                          D3D12_SHADER_CACHE_SESSION_DESC *desc)
{
    *desc = session->cache->desc;
    return desc;
}

static void destroy_session(struct com_object *object)
{
    struct cache *cache = ((struct session *)object)->cache;

    mutex_lock(&lock);
    if (cache && !--cache->sessions)
        close_cache(cache);
    mutex_unlock(&lock);
    memory_free(object);
}

static const ID3D12ShaderCacheSessionVtbl vtable = {
    D3D12_CHILD_METHODS,
    .FindValue = COM_METHOD(session_FindValue),
    .StoreValue = COM_METHOD(session_StoreValue),
    .SetDeleteOnDestroy = COM_METHOD(session_SetDeleteOnDestroy),
    .GetDesc = COM_METHOD(session_GetDesc),
};

static const struct com_class session_class = {
    .name = "ID3D12ShaderCacheSession",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12ShaderCacheSession, 0}),
    .destroy = destroy_session,
};

/*
 * The caller holds the lock. Returns false if the cache is open with another version. When out of memory,
 * `session->cache` stays NULL.
 */
static bool attach_cache(struct session *session, const D3D12_SHADER_CACHE_SESSION_DESC *desc)
{
    struct cache *found = NULL;

    list_for_each (cache, &caches, struct cache, link) {
        if (IsEqualGUID(&cache->desc.Identifier, &desc->Identifier))
            found = cache;
    }
    if (found && found->desc.Version != desc->Version)
        return false;
    session->cache = found ? found : open_cache(d3d12_device_of(&session->com), desc);
    if (session->cache)
        session->cache->sessions++;
    return true;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateShaderCacheSession(struct d3d12_device *device,
                                                         const D3D12_SHADER_CACHE_SESSION_DESC *desc, REFIID id,
                                                         void **out)
{
    static const GUID none;

    d3d12_clear_output(out);
    if (!desc || IsEqualGUID(&desc->Identifier, &none) || (UINT)desc->Mode > D3D12_SHADER_CACHE_MODE_DISK ||
        desc->Flags & ~(D3D12_SHADER_CACHE_FLAG_DRIVER_VERSIONED | D3D12_SHADER_CACHE_FLAG_USE_WORKING_DIR) ||
        desc->MaximumValueFileSizeBytes > LARGEST_FILE)
        return reject(device, SESSION_DESC_INVALID);

    struct session *session = NEW(struct session);
    if (!session)
        return reject(device, OUT_OF_MEMORY);
    com_init(&session->com, &session_class, &vtable, &device->com);
    mutex_lock(&lock);
    enum d3d12_refusal refusal = attach_cache(session, desc) ? OUT_OF_MEMORY : SESSION_OF_OTHER_VERSION;
    mutex_unlock(&lock);
    return d3d12_finish_creation(&session->com, session->cache ? S_OK : reject(device, refusal), id, out);
}
