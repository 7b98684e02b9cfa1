#include "d3d12/command/bundle.h"

static void add(struct d3d12_list *bundle, struct command command)
{
    command.data = command.data_size ? memory_copy_of(command.data, command.data_size) : NULL;
    if ((command.data_size && !command.data) || !vector_push(&bundle->commands, command)) {
        memory_free((void *)command.data);
        fail_command(bundle, OUT_OF_MEMORY);
    }
}

void d3d12_defer_command(struct d3d12_list *list, enum command_class class, struct command command)
{
    if (list->type == D3D12_COMMAND_LIST_TYPE_BUNDLE && list->is_open)
        add(list, command);
    else
        d3d12_list_accepts(list, class);
}

void d3d12_bundle_clear(struct d3d12_list *bundle)
{
    vector_for_each (command, &bundle->commands)
        memory_free((void *)command->data);
    vector_free(&bundle->commands);
}

/* State that a bundle sets stays set in the list afterwards. A bundle does not inherit the view instance mask. */
void STDMETHODCALLTYPE d3d12_ExecuteBundle(struct d3d12_list *list, struct d3d12_list *bundle)
{
    if (!d3d12_list_accepts(list, GRAPHICS_COMMAND))
        return;
    if (!bundle || bundle->type != D3D12_COMMAND_LIST_TYPE_BUNDLE || bundle->is_open || FAILED(bundle->result)) {
        fail_command(list, BUNDLE_INVALID);
        return;
    }
    list->state.view_mask = 0;
    vector_for_each (command, &bundle->commands)
        command->run(list, command);
}
