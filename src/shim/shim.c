#include "shim/shim.h"

#include "base/log.h"
#include "base/stamp.h"

#include <string.h>

DEFINE_STAMP;

/* Needs no lock: threads that race here all get the same module handle. */
static HMODULE load_core(void)
{
    HMODULE core = module_load_beside_us(L"triptych.dll");

    if (!core) {
        DWORD error = GetLastError();

        log_once(LOG_ERROR, "triptych.dll could not be loaded (error %lu). Copy the %u-bit one beside the other DLLs.",
                 error, (unsigned)sizeof(void *) * 8);
        return NULL;
    }

    typeof(triptych_version) *version = (void *)GetProcAddress(core, "triptych_version");
    if (!version || strcmp(version(), TRIPTYCH_VERSION) != 0) {
        log_once(LOG_ERROR,
                 "triptych.dll is of version %s, and the DLL that loaded it of version %s. "
                 "Copy all the DLLs from one release.",
                 version ? version() : "unknown", TRIPTYCH_VERSION);
        return NULL;
    }
    return core;
}

void *shim_find(const char *entry_point)
{
    static _Atomic HMODULE core;

    if (!core)
        core = load_core();
    if (!core)
        return NULL;

    void *function = (void *)GetProcAddress(core, entry_point);
    if (!function)
        log_error("triptych.dll lacks %s. Copy all the DLLs from one release.", entry_point);
    return function;
}
