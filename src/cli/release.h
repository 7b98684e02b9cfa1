/* The files that came with this command: bin, x64 and x86 lie side by side. */
#pragma once

#include "cli/formats/exe.h"

enum { SERVED_APIS = API_8 | API_10 | API_11 | API_12, DLL_D3D12 = 4, DLL_COUNT = 7 };

/* The core comes first, and is the only one that Wine needs no override for. */
extern const struct dll {
    const char *stem, *file;
    unsigned apis; /* that need it */
} dlls[DLL_COUNT];

/* Such as release_path("x64", "d3d11.dll"). If it is missing, that ends the program. */
const char *release_path(const char *folder, const char *name);
const char *overridden_for(unsigned apis); /* such as "d3d10core,d3d11,dxgi" */
const char *api_names(unsigned apis);      /* such as "Direct3D 11 and 12" */
