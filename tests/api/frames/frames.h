/* Each API's way to show one colour, behind one interface. */
#pragma once

#include "harness/windows.h"

enum { WIDTH = 320, HEIGHT = 200 };

struct scene {
    HWND window;
    IUnknown *device;
    IUnknown *texture; /* which has a Vulkan image */
};

struct face {
    const char *name;
    struct scene (*begin)(unsigned format, unsigned samples); /* the API's own format, or zero for the usual one */
    void (*present)(const float colour[4]);
    void (*end)(void);
};

extern const struct face face_8, face_11, face_12;
