/* Fuzzes the archive format of pipeline libraries, cached PSOs and cache sessions, with its checksum fixed up. */
#include "d3d12/pipeline/archive.h"
#include "fuzz/fuzz.h"

enum { CHECKSUM_AT = 16, STAMP_AT = 24, SIZE_AT = 64, HEADER_SIZE = 72 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct archive archive = {.stamp.kind = ARCHIVE_PIPELINE_LIBRARY};
    uint8_t *bytes = memory_copy_of(data, size);

    if (size >= HEADER_SIZE) {
        if (!bytes[CHECKSUM_AT])
            memcpy(bytes + SIZE_AT, &(uint64_t){size - HEADER_SIZE}, sizeof(uint64_t));
        memcpy(bytes + CHECKSUM_AT, &(uint64_t){hash_bytes(bytes + STAMP_AT, size - STAMP_AT)}, sizeof(uint64_t));
    }
    if (d3d12_archive_read(&archive, bytes, size)) {
        FUZZ_ASSERT(!archive.entries.count, "a failure leaves it empty");
    } else {
        size_t written = d3d12_archive_size(&archive);
        uint8_t *again = memory_uninitialised(written);

        vector_for_each (entry, &archive.entries)
            FUZZ_ASSERT(d3d12_archive_find(&archive, (*entry)->bytes, (*entry)->key_size) == *entry, "each is found");
        d3d12_archive_write(&archive, again);
        FUZZ_ASSERT(written <= size && !memcmp(again, bytes, written), "nothing is lost");
        memory_free(again);
    }
    d3d12_archive_free(&archive);
    memory_free(bytes);
    return 0;
}
