/* A device's disk cache, and the translated shaders in it. */
#include "gpu/pipeline/precompile/precompile.h"

#include "base/files/file.h"
#include "base/settings.h"
#include "base/system.h"
#include "base/text.h"

VkResult gpu_precompiler_init(struct gpu_device *device)
{
    device->precompiler = NEW(struct gpu_precompiler);
    if (!device->precompiler)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    list_init(&device->precompiler->shaders);
    return VK_SUCCESS;
}

void gpu_precompiler_finish(struct gpu_device *device)
{
    struct gpu_precompiler *precompiler = device->precompiler;

    if (!precompiler)
        return;
    gpu_state_cache_free(precompiler);
    disk_cache_close(precompiler->cache);
    vector_free(&precompiler->tessellations);
    vector_free(&precompiler->retypings);
    memory_free(precompiler);
}

static struct disk_cache *open_cache(void)
{
    const char *chosen = settings()->shader_cache_folder;
    char *usual = chosen ? NULL : system_cache_folder(), *program = system_program_path(), *path = NULL;

    if (program && (chosen || usual))
        path =
            text_format("%s%s/%s.cache", chosen ? chosen : usual, chosen ? "" : "/triptych", path_file_name(program));

    struct disk_cache *cache = path ? disk_cache_open(path, (uint32_t)settings()->shader_cache_size * MIB) : NULL;
    memory_free(usual);
    memory_free(program);
    memory_free(path);
    return cache;
}

struct disk_cache *gpu_disk_cache(struct gpu_device *device)
{
    struct gpu_precompiler *precompiler = device->precompiler;

    mutex_lock(&precompiler->cache_lock);
    if (!precompiler->has_opened_cache && settings()->shader_cache)
        precompiler->cache = open_cache();
    precompiler->has_opened_cache = true;
    mutex_unlock(&precompiler->cache_lock);
    return precompiler->cache;
}

enum shader_result gpu_translate(const struct gpu_shader *shader, const struct shader_target *target,
                                 struct shader_spirv *spirv, struct shader_error *error)
{
    struct gpu_device *device = shader->object.device;
    struct disk_cache *cache = gpu_disk_cache(device);
    uint64_t key[2];
    size_t size;

    if (cache) {
        shader_hash_translation(shader->program, target, key);
        *spirv = (struct shader_spirv){.words = disk_cache_load(cache, CACHED_SPIRV, key, &size)};
        if (spirv->words) {
            spirv->count = size / sizeof(*spirv->words);
            return SHADER_OK;
        }
    }

    enum shader_result result = shader_emit(shader->program, target, spirv, error);
    device->statistics.translations++;
    if (cache && !result)
        disk_cache_store(cache, CACHED_SPIRV, key, spirv->words, spirv->count * sizeof(*spirv->words));
    return result;
}
