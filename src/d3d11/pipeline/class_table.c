/*
 * Binds class instances to a shader. Each distinct list of instances gets a cached variant with the interface calls
 * inlined.
 */
#include "d3d11/device.h"
#include "d3d11/pipeline/class_linkage.h"

#include <string.h>

enum { MOST_INTERFACES = 253 };

struct linked_shader {
    struct list link;
    struct gpu_shader *gpu;
    size_t key_size;
    char key[]; /* each instance's description and name */
};

static size_t key_size_of(const struct d3d11_class_instance *instance)
{
    return sizeof(instance->desc) + strlen(instance->name) + 1;
}

static struct linked_shader *make_key(struct d3d11_class_instance *const *instances, UINT count)
{
    size_t size = 0;

    for (UINT i = 0; i < count; i++)
        size += key_size_of(instances[i]);

    struct linked_shader *linked = memory_zeroed(sizeof(*linked) + size);
    for (UINT i = 0; linked && i < count; i++) {
        char *at = &linked->key[linked->key_size];

        memcpy(at, &instances[i]->desc, sizeof(instances[i]->desc));
        memcpy(at + sizeof(instances[i]->desc), instances[i]->name, strlen(instances[i]->name) + 1);
        linked->key_size += key_size_of(instances[i]);
    }
    return linked;
}

static struct gpu_shader *find_linked(struct d3d11_shader *shader, const struct linked_shader *wanted)
{
    struct gpu_shader *found = NULL;

    mutex_lock(&shader->child.device->lock);
    list_for_each (linked, &shader->linked, struct linked_shader, link) {
        if (linked->key_size == wanted->key_size && !memcmp(linked->key, wanted->key, wanted->key_size)) {
            found = linked->gpu;
            break;
        }
    }
    mutex_unlock(&shader->child.device->lock);
    return found;
}

static struct gpu_shader *link_program(const struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                       UINT count)
{
    struct d3d11_device *device = shader->child.device;
    struct gpu_shader_desc desc = {.stream_output = shader->streams ? &shader->streams->output : NULL};
    struct shader_class_instance chosen[MOST_INTERFACES];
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
    reject(device, BEYOND_THE_GPU);
    return NULL;
}

/*
 * Returns a variant that `shader` owns. Two threads may both compile the same variant, which wastes only the duplicate.
 */
static struct gpu_shader *linked_form(struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                      UINT count)
{
    struct d3d11_device *device = shader->child.device;
    struct linked_shader *fresh = make_key(instances, count);

    if (!fresh) {
        reject(device, OUT_OF_MEMORY);
        return NULL;
    }

    struct gpu_shader *known = find_linked(shader, fresh);
    if (known || !(fresh->gpu = link_program(shader, instances, count))) {
        memory_free(fresh);
        return known;
    }
    mutex_lock(&device->lock);
    list_append(&shader->linked, &fresh->link);
    mutex_unlock(&device->lock);
    return fresh->gpu;
}

void d3d11_forget_linked_shaders(struct d3d11_shader *shader)
{
    list_for_each (linked, &shader->linked, struct linked_shader, link) {
        gpu_release(linked->gpu);
        memory_free(linked);
    }
}

static void destroy(struct com_object *object)
{
    struct d3d11_class_table *table = (struct d3d11_class_table *)object;

    for (UINT i = 0; i < table->count; i++)
        com_drop(&table->instances[i]->child.com);
    d3d11_child_free_with_gpu(object);
}

static const ID3D11DeviceChildVtbl vtable = {D3D11_CHILD_METHODS};
static const struct d3d11_class table_class = D3D11_CLASS(KIND_CLASS_INSTANCE, &vtable, destroy, {&IID_IUnknown, 0});

static HRESULT check_instances(const struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                               UINT count)
{
    if (!instances || count != shader->interface_count || count > MOST_INTERFACES)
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
        SUCCEEDED(check_instances(shader, instances, count)) ? linked_form(shader, instances, count) : NULL;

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
        com_hold(&instances[table->count]->child.com);
    }
    return table;
}
