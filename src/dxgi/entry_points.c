#include "dxgi/entry_points.h"

#include "adapter/adapter.h"
#include "base/log.h"
#include "dxgi/factory.h"
#include "dxgi/refusals.h"

/* Forwards a call from Vulkan's loader or a driver to the system's DXGI. Ours would re-enter Vulkan and deadlock. */
static HRESULT create_system_factory(REFIID id, void **out)
{
    static bool is_forwarding; /* not atomic: only the thread that is calling Vulkan gets here */
    HRESULT result = DXGI_ERROR_UNSUPPORTED;

    /* In a Wine prefix the system's dxgi.dll may be ours too, so guard against recursion. */
    if (is_forwarding)
        return result;
    is_forwarding = true;
    HMODULE system = module_load_from_system(L"dxgi.dll");
    HRESULT(WINAPI * create)(REFIID, void **) = system ? (void *)GetProcAddress(system, "CreateDXGIFactory1") : NULL;
    if (create)
        result = create(id, out);
    is_forwarding = false;
    log_debug("Vulkan asked for a DXGI factory, and the system's DLL answered %#lx.", result);
    return result;
}

static HRESULT create_factory(UINT flags, bool has_factory1, REFIID id, void **out)
{
    if (!id || !out)
        return reject(POINTER_MISSING);
    *out = NULL;
    if (adapter_is_calling_vulkan())
        return create_system_factory(id, out);
    if (flags & ~DXGI_CREATE_FACTORY_DEBUG)
        return reject(FACTORY_FLAGS);

    struct dxgi_factory *factory = dxgi_factory_create(flags, has_factory1);
    return factory ? com_return(&factory->com, id, out) : E_OUTOFMEMORY;
}

/* This factory lacks IDXGIFactory1, unless the program asks for a newer interface, in which case it has them all. */
HRESULT WINAPI triptych_CreateDXGIFactory(REFIID id, void **factory)
{
    bool is_old = id && (IsEqualGUID(id, &IID_IUnknown) || IsEqualGUID(id, &IID_IDXGIObject) ||
                         IsEqualGUID(id, &IID_IDXGIFactory) || IsEqualGUID(id, &IID_IDXGIFactory1));

    return create_factory(0, !is_old, id, factory);
}

HRESULT WINAPI triptych_CreateDXGIFactory1(REFIID id, void **factory)
{
    return create_factory(0, true, id, factory);
}

HRESULT WINAPI triptych_CreateDXGIFactory2(UINT flags, REFIID id, void **factory)
{
    return create_factory(flags, true, id, factory);
}

HRESULT WINAPI triptych_DXGIDeclareAdapterRemovalSupport(void)
{
    static atomic_flag declared = ATOMIC_FLAG_INIT;

    return atomic_flag_test_and_set(&declared) ? DXGI_ERROR_ALREADY_EXISTS : S_OK;
}

HRESULT WINAPI triptych_DXGIGetDebugInterface1(UINT flags, REFIID id, void **debug)
{
    if (!debug)
        return reject(OUTPUT_POINTER_MISSING);
    *debug = NULL;
    log_unimplemented("DXGI's own debug interfaces");
    return E_NOINTERFACE;
}
