/* Whatever happens to its files, the cache returns a record intact or not at all, and keeps working. */
#include "base/files/disk_cache.h"

#include "base/files/file.h"
#include "base/memory.h"
#include "harness/test.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { KIND = 7, LONGEST = 300, COUNT = 20 };

static const char path[] = "folder/test.cache", old_path[] = "folder/test.cache.old";

static size_t fill(uint64_t number, uint8_t data[LONGEST])
{
    size_t size = 1 + number * 37 % (LONGEST - 1);

    for (size_t i = 0; i < size; i++)
        data[i] = number * 7 + i;
    return size;
}

static struct disk_cache *open_cache(uint32_t limit)
{
    struct disk_cache *cache = disk_cache_open(path, limit);

    REQUIRE(cache);
    return cache;
}

static void store(uint32_t limit, uint64_t first, uint64_t count)
{
    struct disk_cache *cache = open_cache(limit);
    uint8_t data[LONGEST];

    for (uint64_t number = first; number < first + count; number++)
        disk_cache_store(cache, KIND, (uint64_t[]){number, ~number}, data, fill(number, data));
    disk_cache_close(cache);
}

/* Returns how many of the records can be loaded, and checks their contents. */
static unsigned found(uint32_t limit, uint64_t first, uint64_t count)
{
    struct disk_cache *cache = open_cache(limit);
    unsigned total = 0;

    for (uint64_t number = first; number < first + count; number++) {
        uint8_t expected[LONGEST];
        size_t size, expected_size = fill(number, expected);
        void *data = disk_cache_load(cache, KIND, (uint64_t[]){number, ~number}, &size);

        total += data && CHECK(size == expected_size && !memcmp(data, expected, size));
        memory_free(data);
    }
    disk_cache_close(cache);
    return total;
}

static void start_afresh(void)
{
    remove(path);
    remove(old_path);
}

static size_t size_of(const char *file)
{
    struct stat facts;

    return stat(file, &facts) ? 0 : facts.st_size;
}

static uint8_t *whole_file(size_t *size)
{
    start_afresh();
    store(MIB, 0, COUNT);

    uint8_t *bytes = file_read(path, MIB, size);

    REQUIRE(bytes);
    return bytes;
}

static void count_record(const uint64_t key[2], const void *data, size_t size, void *count)
{
    ++*(unsigned *)count;
}

TEST(cache_keeps_each_record_once)
{
    size_t size;
    unsigned count = 0;

    memory_free(whole_file(&size));
    store(MIB, 0, COUNT);
    CHECK_EQUAL(size_of(path), size);
    CHECK_EQUAL(found(MIB, 0, 2 * COUNT), COUNT);

    struct disk_cache *cache = open_cache(MIB);
    disk_cache_for_each(cache, KIND, count_record, &count);
    disk_cache_for_each(cache, KIND + 1, count_record, &count);
    CHECK_EQUAL(count, COUNT);
    disk_cache_close(cache);
}

/* A kill truncates the last write, and the next run appends after the truncated record. */
TEST(cache_survives_a_write_that_was_cut)
{
    size_t size;
    uint8_t *bytes = whole_file(&size);

    for (size_t cut = 1; cut < 300; cut += 7) {
        REQUIRE(file_write(path, bytes, size - cut));
        unsigned before = found(MIB, 0, COUNT);
        CHECK(before >= COUNT - 3 && before < COUNT);
        store(MIB, COUNT, COUNT);
        CHECK_EQUAL(found(MIB, 0, 2 * COUNT), before + COUNT);
        store(MIB, 0, COUNT);
        CHECK_EQUAL(found(MIB, 0, 2 * COUNT), 2 * COUNT);
    }
    memory_free(bytes);
}

TEST(cache_loses_one_record_to_a_flipped_bit)
{
    size_t size;
    uint8_t *bytes = whole_file(&size);

    for (size_t at = 0; at < size; at += 5) {
        bytes[at] ^= 1 << at % 8;
        REQUIRE(file_write(path, bytes, size));
        bytes[at] ^= 1 << at % 8;
        CHECK_EQUAL(found(MIB, 0, COUNT), COUNT - 1);
        store(MIB, 0, COUNT);
        CHECK_EQUAL(found(MIB, 0, COUNT), COUNT);
    }
    memory_free(bytes);
}

static pid_t start_child(void)
{
    fflush(stdout);
    pid_t child = fork();

    REQUIRE(child >= 0);
    return child;
}

static void finish_child(pid_t child)
{
    int status;

    if (!child)
        _exit(0);
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && !WEXITSTATUS(status));
}

TEST(cache_takes_two_processes_at_once)
{
    enum { MANY = 3000 };

    start_afresh();
    pid_t child = start_child();
    store(16 * MIB, child ? 0 : MANY / 2, MANY);
    finish_child(child);
    CHECK_EQUAL(found(16 * MIB, 0, 2 * MANY), MANY / 2 + MANY);
}

TEST(cache_survives_a_kill)
{
    enum { MANY = 2000 };

    for (unsigned round = 1; round <= 5; round++) {
        start_afresh();
        pid_t child = start_child();
        if (!child) {
            store(64 * MIB, 0, 100 * MANY);
            _exit(0);
        }
        while (size_of(path) < round * 10 * KIB)
            usleep(100);
        CHECK(!kill(child, SIGKILL) && waitpid(child, NULL, 0) == child);
        CHECK(found(64 * MIB, 0, MANY));
        store(64 * MIB, 0, MANY);
        CHECK_EQUAL(found(64 * MIB, 0, MANY), MANY);
    }
}

TEST(cache_survives_a_full_disk)
{
    start_afresh();
    pid_t child = start_child();
    if (!child) {
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000});
        store(MIB, 0, COUNT);
    }
    finish_child(child);
    CHECK_EQUAL(size_of(path), 1000);
    unsigned kept = found(MIB, 0, COUNT);
    CHECK(kept && kept < COUNT);
    store(MIB, 0, COUNT);
    CHECK_EQUAL(found(MIB, 0, COUNT), COUNT);
}

/* Permissions do not stop root, so a folder in the file's place makes it unwritable. */
TEST(cache_is_read_where_it_cannot_be_written)
{
    start_afresh();
    store(MIB, 0, COUNT);
    REQUIRE(!rename(path, old_path) && !mkdir(path, 0500));
    store(MIB, COUNT, COUNT);
    CHECK_EQUAL(found(MIB, 0, 2 * COUNT), COUNT);
}

TEST(cache_stays_within_its_limit_and_keeps_what_is_used)
{
    enum { LIMIT = 32 * KIB, ROUNDS = 30 };

    start_afresh();
    for (uint64_t round = 0; round < ROUNDS; round++) {
        store(LIMIT, round * COUNT, COUNT);
        CHECK_EQUAL(found(LIMIT, 0, 1), 1);
        CHECK(size_of(path) + size_of(old_path) <= LIMIT);
    }
    CHECK_EQUAL(found(LIMIT, 1, COUNT), 0);
    CHECK(found(LIMIT, (uint64_t)(ROUNDS - 3) * COUNT, (uint64_t)3 * COUNT) >= 2 * COUNT);
    store(LIMIT / 8, 0, COUNT);
    CHECK(size_of(path) + size_of(old_path) <= LIMIT / 8);
}
