/* Inspects a Windows exe or DLL (a PE file). The bytes are untrusted; nothing here allocates. */
#pragma once

#include "base/util.h"

enum api { API_8 = 1 << 0, API_9 = 1 << 1, API_10 = 1 << 2, API_11 = 1 << 3, API_12 = 1 << 4 };

struct exe {
    const char *architecture; /* "x64" or "x86"; NULL for any other processor */
    bool is_dll;
    unsigned apis;     /* the APIs that the file imports or names */
    const char *layer; /* "Wine", "DXVK" and so on, if the file is theirs; else NULL */
    char version[32];  /* empty unless it is one of our DLLs */
};

bool exe_parse(const void *bytes, size_t size, struct exe *exe); /* false if it is not a PE file */
