/* Defines the stubs that missing.h lists. */
#include "d3d12/missing.h"

#include "d3d12/command/list.h"

#define BODY_CREATES \
    d3d12_clear_output(out); \
    return E_NOTIMPL;
#define BODY_FAILS return E_NOTIMPL;
#define BODY_IGNORED
#define BODY_COMMAND d3d12_list_fail(self, E_NOTIMPL);
#define BODY_MATCHES return D3D12_DRIVER_MATCHING_IDENTIFIER_UNSUPPORTED_TYPE;

#define DEFINITION(kind, owner, name, ...) \
    MISSING_FUNCTION(kind, owner, name, ##__VA_ARGS__) \
    { \
        log_once(LOG_WARNING, "Not implemented: " #name " of a Direct3D 12 " #owner "."); \
        BODY_##kind \
    }

D3D12_MISSING(DEFINITION)
