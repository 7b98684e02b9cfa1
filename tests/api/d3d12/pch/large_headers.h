/* Precompiled: reading these takes longer than compiling a file of tests. */
#include <windows.h>
#include <unknwn.h>

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>
