/* The files of the release that this command belongs to. Its folders bin, x64 and x86 lie side by side. */
#pragma once

#include "cli/formats/exe.h"

enum { SUPPORTED_APIS = API_8 | API_10 | API_11 | API_12, DLL_D3D12 = 4, DLL_COUNT = 7 };

/* Our DLLs. triptych.dll comes first, and is the only one that needs no Wine override. */
extern const struct dll {
    const char *stem, *file;
    unsigned apis; /* the APIs that need this DLL */
} dlls[DLL_COUNT];

/* The path of a release file, such as release_path("x64", "d3d11.dll"). Exits if the file is missing. */
const char *release_path(const char *folder, const char *name);
const char *overridden_for(unsigned apis); /* such as "d3d10core,d3d11,dxgi" */
const char *api_names(unsigned apis);      /* such as "Direct3D 11 and 12" */
