/* A device's disk cache, and the translated shaders in it. */
#include "gpu/pipeline/ahead/ahead.h"

#include "base/files/file.h"
#include "base/settings.h"
#include "base/system.h"
#include "base/text.h"

VkResult gpu_ahead_init(struct gpu_device *device)
{
    device->ahead = NEW(struct gpu_ahead);
    if (!device->ahead)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    list_init(&device->ahead->shaders);
    return VK_SUCCESS;
}

void gpu_ahead_finish(struct gpu_device *device)
{
    struct gpu_ahead *ahead = device->ahead;

    if (!ahead)
        return;
    gpu_recipes_free(ahead);
    disk_cache_close(ahead->cache);
    vector_free(&ahead->tessellations);
    vector_free(&ahead->retypings);
    memory_free(ahead);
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
    struct gpu_ahead *ahead = device->ahead;

    mutex_lock(&ahead->cache_lock);
    if (!ahead->has_opened_cache && settings()->shader_cache)
        ahead->cache = open_cache();
    ahead->has_opened_cache = true;
    mutex_unlock(&ahead->cache_lock);
    return ahead->cache;
}

enum shader_result gpu_translate(const struct gpu_shader *shader, const struct shader_target *target,
                                 struct shader_spirv *spirv, struct shader_error *error)
{
    struct gpu_device *device = shader->object.device;
    struct disk_cache *cache = gpu_disk_cache(device);
    uint64_t key[2];
    size_t size;

    if (cache) {
        shader_identify_translation(shader->program, target, key);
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
