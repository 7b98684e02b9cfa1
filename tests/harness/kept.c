#include "harness/kept.h"

#include "base/containers/vector.h"

static VECTOR(void *) kept;

void *keep(void *unknown)
{
    REQUIRE(vector_push(&kept, unknown));
    return unknown;
}

void *kept_interface(void *unknown, REFIID id)
{
    void *iface = NULL;

    REQUIRE_OK(IUnknown_QueryInterface((IUnknown *)unknown, id, &iface));
    return keep(iface);
}

void release_kept(void)
{
    while (kept.count)
        release(kept.items[--kept.count]);
}
