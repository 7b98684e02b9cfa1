/* The disk cache in tests/released, which an earlier release wrote, must still load in full. */
#include "harness/test.h"

#include "base/files/disk_cache.h"
#include "base/files/file.h"
#include "base/memory.h"

/* The kinds of record and the header's size are in docs/shaders.md. */
enum { KIND_SPIRV = 1, KIND_PIPELINE_STATE = 2, HEADER_SIZE = 48 };

struct totals {
    unsigned records;
    size_t bytes;
};

static void add_record(const uint64_t key[2], const void *data, size_t size, void *context)
{
    struct totals *totals = context;

    totals->records++;
    totals->bytes += HEADER_SIZE + size;
}

/* The sample is from the Direct3D 11 sample program: two shaders and one pipeline. */
TEST(a_version_1_disk_cache_has_every_record)
{
    struct totals shaders = {0}, pipelines = {0};
    size_t size;
    void *sample = file_read(test_source_path("tests/released/v1/shader.cache"), MIB, &size);

    REQUIRE(sample && file_write("released.cache", sample, size));
    memory_free(sample);

    struct disk_cache *cache = disk_cache_open("released.cache", MIB);
    REQUIRE(cache);
    disk_cache_for_each(cache, KIND_SPIRV, add_record, &shaders);
    disk_cache_for_each(cache, KIND_PIPELINE_STATE, add_record, &pipelines);
    disk_cache_close(cache);
    CHECK_EQUAL(shaders.records, 2);
    CHECK_EQUAL(pipelines.records, 1);
    CHECK_EQUAL(shaders.bytes + pipelines.bytes, size);
}
