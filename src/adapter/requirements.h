/*
 * What each feature level of each API requires of a device. These are pure functions of the capabilities, from one
 * table.
 */
#pragma once

#include "base/text.h"
#include "gpu/capabilities.h"

enum adapter_api { ADAPTER_DIRECT3D_8, ADAPTER_DIRECT3D_11, ADAPTER_DIRECT3D_12 }; /* 10 counts as 11 */

/* The values of D3D_FEATURE_LEVEL. Direct3D 8 has only the first. */
enum adapter_level {
    LEVEL_NONE = 0,
    LEVEL_9_1 = 0x9100,
    LEVEL_9_2 = 0x9200,
    LEVEL_9_3 = 0x9300,
    LEVEL_10_0 = 0xa000,
    LEVEL_10_1 = 0xa100,
    LEVEL_11_0 = 0xb000,
    LEVEL_11_1 = 0xb100,
    LEVEL_12_0 = 0xc000,
    LEVEL_12_1 = 0xc100,
};

enum { LEVEL_COUNT = 9 };
extern const uint32_t adapter_levels[LEVEL_COUNT]; /* in ascending order, indexed by the setting feature_level */

/* Every level of the API below this one works too. LEVEL_NONE if the device cannot serve the API. */
uint32_t adapter_highest_level(const struct gpu_capabilities *capabilities, enum adapter_api api);

/* Appends a comma-separated list of everything that the device lacks for a level. */
void adapter_list_missing(const struct gpu_capabilities *capabilities, enum adapter_api api, uint32_t level,
                          struct text *missing);
