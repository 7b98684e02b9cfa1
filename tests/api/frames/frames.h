/* One interface for presenting a solid colour through each API. */
#pragma once

#include "harness/windows.h"

enum { WIDTH = 320, HEIGHT = 200 };

struct scene {
    HWND window;
    IUnknown *device;
    IUnknown *texture; /* backed by a Vulkan image */
};

struct face {
    const char *name;
    struct scene (*begin)(unsigned format, unsigned samples); /* `format` is the API's enum, or 0 for a default */
    void (*present)(const float colour[4]);
    void (*end)(void);
};

extern const struct face face_8, face_11, face_12;
