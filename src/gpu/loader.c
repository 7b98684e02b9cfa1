/* Compiles volk's implementation, which the distribution ships beside its header. */
#define VOLK_IMPLEMENTATION
#include <volk.h>
