/* The handle tables for shaders and state blocks. */
#include "d3d8/device.h"

DWORD handle_add(struct handle_table *table, void *object)
{
    size_t index = 0;

    while (index < table->objects.count && table->objects.items[index])
        index++;
    if (index == table->objects.count && !vector_push(&table->objects, NULL))
        return 0;
    table->objects.items[index] = object;
    return 2 * index + 3;
}

void *handle_remove(struct handle_table *table, DWORD handle)
{
    void *object = handle_find(table, handle);

    if (object)
        table->objects.items[handle / 2 - 1] = NULL;
    return object;
}

void handle_table_free(struct handle_table *table, struct device *device, void (*destroy)(struct device *, void *))
{
    vector_for_each (object, &table->objects) {
        if (*object)
            destroy(device, *object);
    }
    vector_free(&table->objects);
}
