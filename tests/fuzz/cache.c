/* Fuzzes the disk cache's file. Records whose header checksum is zero get valid checksums first. */
#include "base/files/disk_cache.h"
#include "base/containers/table.h"
#include "fuzz/fuzz.h"

enum { SIZE_AT = 4, DATA_CHECKSUM_AT = 32, HEADER_CHECKSUM_AT = 40, HEADER_SIZE = 48, KIND = 1, MAX_KEYS = 64 };

struct found {
    uint64_t keys[MAX_KEYS][2], hashes[MAX_KEYS];
    unsigned count;
};

static void fix_checksums(uint8_t *bytes, size_t size)
{
    for (uint8_t *at = bytes + size - MIN(size, HEADER_SIZE - 1); at-- > bytes;) {
        if (memcmp(at, "Tri1", 4) != 0 || load_word(at + HEADER_CHECKSUM_AT))
            continue;

        size_t length = MIN(load_word(at + SIZE_AT), (size_t)(bytes + size - at - HEADER_SIZE));
        memcpy(at + DATA_CHECKSUM_AT, &(uint64_t){hash_bytes(at + HEADER_SIZE, length)}, sizeof(uint64_t));
        memcpy(at + HEADER_CHECKSUM_AT, &(uint64_t){hash_bytes(at, HEADER_CHECKSUM_AT)}, sizeof(uint64_t));
    }
}

static void collect_record(const uint64_t key[2], const void *data, size_t size, void *context)
{
    struct found *found = context;

    if (found->count < MAX_KEYS) {
        memcpy(found->keys[found->count], key, sizeof(found->keys[0]));
        found->hashes[found->count++] = hash_bytes(data, size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint64_t own_key[2] = {0x0123456789abcdef, 0xfedcba9876543210};
    uint8_t *bytes = memory_copy_of(data, size);
    size_t old_size = size && size % 3 == 0 ? size / 3 * (data[size - 1] % 4) : 0, loaded_size;
    struct found found = {0};

    fix_checksums(bytes, size);
    write_file("cache.old", bytes, old_size);
    write_file("cache", bytes + old_size, size - old_size);
    memory_free(bytes);

    struct disk_cache *cache = disk_cache_open("cache", 8 * KIB);
    disk_cache_for_each(cache, KIND, collect_record, &found);
    for (unsigned i = 0; i < found.count; i++) {
        void *loaded = disk_cache_load(cache, KIND, found.keys[i], &loaded_size);
        FUZZ_ASSERT(loaded && hash_bytes(loaded, loaded_size) == found.hashes[i],
                    "a record that is listed can be loaded");
        memory_free(loaded);
    }
    disk_cache_store(cache, UINT32_MAX, own_key, "stored", 6);

    char *own = disk_cache_load(cache, UINT32_MAX, own_key, &loaded_size);
    FUZZ_ASSERT(own || size > 2 * KIB, "with room, a new record can be stored after anything");
    memory_free(own);
    disk_cache_close(cache);
    return 0;
}
