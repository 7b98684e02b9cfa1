/* For the triptych command, which also lists the devices that programs do not see. */
#pragma once

#include "adapter/adapter.h"

/* Every Vulkan device: first those of adapter_at(), and then the rest. NULL past the last. */
const struct adapter *adapter_device_at(unsigned index);
