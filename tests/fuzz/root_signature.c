/* Fuzzes serialised root signatures: reads, validates, converts to each version, and checks the round trip. */
#include "d3d12/blob.h"
#include "d3d12/pipeline/root_desc.h"
#include "fuzz/fuzz.h"

struct bytes {
    size_t size;
    uint8_t data[];
};

/* A stub that replaces the COM blob with a plain allocation. */
HRESULT d3d12_blob_create(const void *data, size_t size, ID3DBlob **out)
{
    struct bytes *bytes = memory_uninitialised(sizeof(*bytes) + size);

    bytes->size = size;
    memcpy(bytes->data, data, size);
    *out = (ID3DBlob *)bytes;
    return S_OK;
}

static void write_and_read(const root_desc *desc)
{
    struct bytes *first, *second;
    root_desc *again;

    FUZZ_ASSERT(!d3d12_root_desc_write(desc, (ID3DBlob **)&first), "it can be written");
    FUZZ_ASSERT(!d3d12_root_desc_read(first->data, first->size, &again), "what was written can be read");
    FUZZ_ASSERT(!d3d12_root_desc_write(again, (ID3DBlob **)&second), "it can be written again");
    FUZZ_ASSERT(first->size == second->size && !memcmp(first->data, second->data, first->size), "nothing is lost");
    memory_free(again);
    memory_free(first);
    memory_free(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    root_desc *desc;

    if (FAILED(d3d12_root_desc_read(data, size, &desc))) {
        FUZZ_ASSERT(!desc, "a failure gives nothing");
        return 0;
    }
    for (UINT version = D3D_ROOT_SIGNATURE_VERSION_1_0; d3d12_is_root_version(version); version++) {
        root_desc *converted = d3d12_root_desc_convert(desc, version);

        if (version == D3D_ROOT_SIGNATURE_VERSION_1_2)
            d3d12_root_desc_validate(&converted->Desc_1_2);
        write_and_read(converted);
        memory_free(converted);
    }
    memory_free(desc);
    return 0;
}
