/* Precompiled: reading these takes longer than compiling a file of tests. */
#include "../fixture.h"
