/* Selects the adapters from Vulkan's devices. These are pure functions, so tests can feed them any GPU. */
#pragma once

#include "adapter/adapter.h"

/*
 * Drops the devices that miss our requirements, and duplicates of a GPU that has a better driver. The rest get LUIDs
 * and move to the front of `devices`, ordered discrete, integrated, CPU. Returns their number.
 */
unsigned adapter_select(struct adapter **devices, unsigned count);

/* The adapter that a value of the setting `adapter` names, or NULL. */
struct adapter *adapter_named(struct adapter *const *adapters, unsigned count, const char *index_or_name);

/* Builds the message for when no device was selected: what each one lacks, and what the user can do. */
void adapter_explain_refusal(struct adapter *const *devices, unsigned count, struct text *message);
