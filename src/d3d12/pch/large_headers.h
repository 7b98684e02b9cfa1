/* Precompiled for d3d12/: reading these takes longer than compiling most of the files there. */
#include "d3d12/api.h"

#include <volk.h>
