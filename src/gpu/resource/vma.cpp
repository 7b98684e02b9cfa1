/* The allocator's own code, which is C++. */
#define VMA_IMPLEMENTATION
#include "gpu/resource/vma.h"
