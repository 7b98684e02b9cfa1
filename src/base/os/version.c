/* The one entry point of triptych.dll that belongs to no face. */
#include "base/module.h"
#include "base/stamp.h"

DEFINE_STAMP;

const char *WINAPI triptych_version(void)
{
    return TRIPTYCH_VERSION;
}
