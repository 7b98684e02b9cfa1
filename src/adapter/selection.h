/* From the devices that Vulkan lists to the adapters that programs see. Pure functions, so tests can feed them any GPU.
 */
#pragma once

#include "adapter/adapter.h"

/*
 * Drops the devices that are not good enough and those that are the same GPU as a better one, gives the rest their
 * LUIDs, and orders them: discrete, integrated, CPU. They come to the front of `devices`, and their number is returned.
 */
unsigned adapter_select(struct adapter **devices, unsigned count);

/* The adapter that a value of the setting `adapter` names, or NULL. */
struct adapter *adapter_named(struct adapter *const *adapters, unsigned count, const char *index_or_name);

/* For when none was selected: each device, all that it lacks, and what the user can do. */
void adapter_explain_refusal(struct adapter *const *devices, unsigned count, struct text *message);
