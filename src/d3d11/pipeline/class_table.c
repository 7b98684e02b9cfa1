/*
 * Binds class instances to a shader. Each distinct list of instances gets a cached variant with the interface calls
 * inlined.
 */
#include "d3d11/device.h"
#include "d3d11/pipeline/class_linkage.h"

#include <string.h>

enum { MAX_INTERFACES = 253 };

struct class_variant {
    struct list link;
    struct gpu_shader *gpu;
    size_t key_size;
    char key[]; /* each instance's description and name */
};

static size_t key_size_of(const struct d3d11_class_instance *instance)
{
    return sizeof(instance->desc) + strlen(instance->name) + 1;
}

static struct class_variant *make_key(struct d3d11_class_instance *const *instances, UINT count)
{
    size_t size = 0;

    for (UINT i = 0; i < count; i++)
        size += key_size_of(instances[i]);

    struct class_variant *variant = memory_zeroed(sizeof(*variant) + size);
    for (UINT i = 0; variant && i < count; i++) {
        char *at = &variant->key[variant->key_size];

        memcpy(at, &instances[i]->desc, sizeof(instances[i]->desc));
        memcpy(at + sizeof(instances[i]->desc), instances[i]->name, strlen(instances[i]->name) + 1);
        variant->key_size += key_size_of(instances[i]);
    }
    return variant;
}

static struct gpu_shader *find_variant(struct d3d11_shader *shader, const struct class_variant *wanted)
{
    struct gpu_shader *found = NULL;

    mutex_lock(&shader->child.device->lock);
    list_for_each (variant, &shader->variants, struct class_variant, link) {
        if (variant->key_size == wanted->key_size && !memcmp(variant->key, wanted->key, wanted->key_size)) {
            found = variant->gpu;
            break;
        }
    }
    mutex_unlock(&shader->child.device->lock);
    return found;
}

static struct gpu_shader *compile_variant(const struct d3d11_shader *shader,
                                          struct d3d11_class_instance *const *instances, UINT count)
{
    struct d3d11_device *device = shader->child.device;
    struct gpu_shader_desc desc = {.stream_output = shader->stream_output ? &shader->stream_output->output : NULL};
    struct shader_class_instance chosen[MAX_INTERFACES];
    struct shader_error error;
    struct gpu_shader *gpu;

    for (UINT i = 0; i < count; i++) {
        const D3D11_CLASS_INSTANCE_DESC *given = &instances[i]->desc;

        chosen[i] = (struct shader_class_instance){
            .type_name = given->Created ? instances[i]->name : NULL,
            .instance_name = given->Created ? NULL : instances[i]->name,
            .instance_index = given->InstanceIndex,
            .constant_buffer = given->ConstantBuffer,
            .constant_offset = given->BaseConstantBufferOffset,
            .texture = given->BaseTexture,
            .sampler = given->BaseSampler,
        };
    }
    if (shader_link_classes(shader->program, chosen, count, &desc.program, &error) != SHADER_OK) {
        reject_with(device, CLASS_INSTANCE_INVALID, "%s", error.message);
        return NULL;
    }
    if (gpu_shader_create(device->gpu, &desc, &gpu) == VK_SUCCESS)
        return gpu;
    reject(device, UNSUPPORTED_BY_GPU);
    return NULL;
}

/*
 * Returns a variant that `shader` owns. Two threads may both compile the same variant, which wastes only the duplicate.
 */
static struct gpu_shader *get_variant(struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                      UINT count)
{
    struct d3d11_device *device = shader->child.device;
    struct class_variant *created = make_key(instances, count);

    if (!created) {
        reject(device, OUT_OF_MEMORY);
        return NULL;
    }

    struct gpu_shader *cached = find_variant(shader, created);
    if (cached || !(created->gpu = compile_variant(shader, instances, count))) {
        memory_free(created);
        return cached;
    }
    mutex_lock(&device->lock);
    list_append(&shader->variants, &created->link);
    mutex_unlock(&device->lock);
    return created->gpu;
}

void d3d11_free_class_variants(struct d3d11_shader *shader)
{
    list_for_each (variant, &shader->variants, struct class_variant, link) {
        gpu_release(variant->gpu);
        memory_free(variant);
    }
}

static void destroy(struct com_object *object)
{
    struct d3d11_class_table *table = (struct d3d11_class_table *)object;

    for (UINT i = 0; i < table->count; i++)
        com_release_internal(&table->instances[i]->child.com);
    d3d11_child_free_with_gpu(object);
}

static const ID3D11DeviceChildVtbl vtable = {D3D11_CHILD_METHODS};
static const struct d3d11_class table_class = D3D11_CLASS(KIND_CLASS_INSTANCE, &vtable, destroy, {&IID_IUnknown, 0});

static HRESULT check_instances(const struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                               UINT count)
{
    if (!instances || count != shader->interface_count || count > MAX_INTERFACES)
        return reject_with(shader->child.device, CLASS_COUNT_WRONG, "%u for %u", count, shader->interface_count);
    for (UINT i = 0; i < count; i++) {
        if (!instances[i] || instances[i]->linkage != shader->linkage)
            return reject_with(shader->child.device, CLASS_INSTANCE_INVALID, "instance %u", i);
    }
    return S_OK;
}

struct d3d11_class_table *d3d11_link_classes(struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                             UINT count)
{
    struct d3d11_device *device = shader->child.device;
    struct gpu_shader *gpu =
        SUCCEEDED(check_instances(shader, instances, count)) ? get_variant(shader, instances, count) : NULL;

    if (!gpu)
        return NULL;

    struct d3d11_class_table *table = d3d11_child_create(device, &table_class, sizeof(*table) + count * sizeof(void *));
    if (!table) {
        reject(device, OUT_OF_MEMORY);
        return NULL;
    }
    gpu_retain(gpu);
    table->child.gpu = gpu;
    for (; table->count < count; table->count++) {
        table->instances[table->count] = instances[table->count];
        com_add_ref_internal(&instances[table->count]->child.com);
    }
    return table;
}
