/* Precompiled for d3d11/ and d3d10/: reading these takes longer than compiling most of the files there. */
#include "d3d11/api.h"

#include <d3d10_1.h>
#include <volk.h>
