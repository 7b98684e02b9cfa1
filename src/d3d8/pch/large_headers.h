/* Precompiled for d3d8/: reading these takes longer than compiling most of the files there. */
#include "base/com.h"

#include <d3d8.h>
#include <volk.h>
