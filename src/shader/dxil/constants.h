/* The record codes of LLVM's constants block. */
#pragma once

enum dxil_constant_code {
    CONSTANT_SET_TYPE = 1,
    CONSTANT_NULL = 2,
    CONSTANT_UNDEFINED = 3,
    CONSTANT_INTEGER = 4,
    CONSTANT_FLOAT = 6,
    CONSTANT_AGGREGATE = 7,
    CONSTANT_CAST = 11,
    CONSTANT_GEP = 12,
    CONSTANT_INBOUNDS_GEP = 20,
    CONSTANT_DATA = 22,
};
