/* Long runs, and the end of a process. */
#include "programs/program.h"
#include "watch.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 10, EXIT_STATUS = 42, EXIT_TIMEOUT = 120000 };

static struct usage lowest_of(const struct usage *samples, unsigned count)
{
    struct usage lowest = *samples;

#define LOWER(member) lowest.member = MIN(lowest.member, sample->member)
    for (const struct usage *sample = samples; sample < samples + count; sample++) {
        LOWER(allocations);
        LOWER(bytes);
        LOWER(vulkan_objects);
        LOWER(vulkan_bytes);
        LOWER(handles);
        LOWER(threads);
        LOWER(resident_bytes);
    }
    return lowest;
}

static void print_usage(const char *when, struct usage now)
{
    printf("%s: %d allocations of %d KiB, %d Vulkan objects with %d MiB, %d handles, %d threads, %d MiB resident\n",
           when, (int)now.allocations, (int)(now.bytes / KIB), (int)now.vulkan_objects, (int)(now.vulkan_bytes / MIB),
           (int)now.handles, (int)now.threads, (int)(now.resident_bytes / MIB));
}

/*
 * Checks for leaks. Usage varies with the work in flight, so this compares the minima of the run's first and second
 * halves. With `is_at_rest`, nothing is in flight between steps, and the core's counts may not grow at all.
 */
static void check_flat(void (*step)(const struct program *, unsigned), const struct program *program, unsigned steps,
                       bool is_at_rest)
{
    struct usage samples[SAMPLES];
    int64_t slack = is_at_rest ? 0 : 1;

    for (unsigned i = 0, done = 0; i < SAMPLES; i++) {
        while (done < steps / SAMPLES * (i + 1))
            step(program, done++);
        samples[i] = process_usage();
        printf("#progress step %u\n", done);
        fflush(stdout);
    }

    struct usage early = lowest_of(samples + 1, SAMPLES / 2 - 1), late = lowest_of(samples + SAMPLES - 3, 3);
    printf("Of %u steps:\n", steps);
    print_usage("early", early);
    print_usage("late", late);
    CHECK(late.allocations <= early.allocations + 150 * slack);
    CHECK(late.bytes <= early.bytes + 2 * slack * MIB);
    CHECK(late.vulkan_objects <= early.vulkan_objects + 60 * slack);
    CHECK(late.vulkan_bytes <= early.vulkan_bytes + 16 * slack * MIB);
    CHECK(late.handles <= early.handles && late.threads <= early.threads);
    CHECK(late.resident_bytes <= early.resident_bytes + (is_full_run() ? 16 : 32) * MIB);
}

static void show_frame(const struct program *program, unsigned number)
{
    program->draw(colour_for(number));
    if (number % 100 == 99) {
        program->expect(colour_for(number));
        pump_messages();
    }
    program->present();
}

static void show_frames(const struct program *program)
{
    check_flat(show_frame, program, is_full_run() ? 100000 : 1000, false);
}

static void create_and_destroy(const struct program *program, unsigned number)
{
    CHECK_OK(attempt(program, one_frame));
    CHECK(!GetModuleHandleA(program->dll));
}

/*
 * The recorder flushes by itself periodically, which must bound the peak usage. Each draw creates two Vulkan objects.
 */
static void draw_for_ever(const struct program *program)
{
    unsigned count = is_full_run() ? 200000 : 60000;
    struct usage peak = {0};

    for (unsigned i = 0; i < count; i++) {
        program->draw(colour_for(i));

        struct usage now = core_usage();
        peak = now.vulkan_objects > peak.vulkan_objects ? now : peak;
        if (i % 10000 == 0)
            CHECK(printf("#progress draw %u\n", i) && !fflush(stdout));
    }
    program->expect(colour_for(count - 1));
    printf("Of %u draws:\n", count);
    print_usage("at most", peak);
    CHECK(peak.vulkan_objects < 20000 && peak.bytes + peak.vulkan_bytes < 256 * MIB);
}

/* Process exit */

static const struct program *const programs[] = {&program8, &program11, &program12};

static unsigned child_round;

static DWORD WINAPI exit_soon(void *milliseconds)
{
    Sleep((uintptr_t)milliseconds);
    ExitProcess(EXIT_STATUS);
}

/*
 * Releases everything at DLL_PROCESS_DETACH, after the other threads were killed, as a game's DLL does. The registry
 * call takes the heap lock of Linux's C library, and would hang if a killed thread held it.
 */
static void NTAPI release_at_exit(void *module, DWORD reason, void *reserved)
{
    if (reason != DLL_PROCESS_DETACH)
        return;
    release_down_to(0);
    RegCreateKeyA(HKEY_CURRENT_USER, "Software", &(HKEY){0});
}

__attribute__((section(".CRT$XLY"), used)) static const PIMAGE_TLS_CALLBACK at_exit = release_at_exit;

static void draw_and_exit(const struct program *program)
{
    uintptr_t round = child_round;

    one_frame(program); /* the meta shaders then compile in the background */
    if (round % 3 == 0)
        ExitProcess(EXIT_STATUS);
    CreateThread(NULL, 0, exit_soon, (void *)(round * 3), 0, NULL); /* NOLINT(performance-no-int-to-ptr) */
    for (unsigned i = 0;; i++)
        round % 3 == 1 ? show_frame(program, i) : whole_tour(program);
}

static DWORD run_child(unsigned program, unsigned round)
{
    char line[MAX_PATH + 64], path[MAX_PATH], number[16];
    PROCESS_INFORMATION child;
    DWORD status = STILL_ACTIVE;

    GetModuleFileNameA(NULL, path, sizeof(path));
    snprintf(line, sizeof(line), "\"%s\" a_process_may_end_with_everything_alive", path);
    snprintf(number, sizeof(number), "%u", round * (unsigned)COUNT_OF(programs) + program);
    SetEnvironmentVariableA("TEST_EXIT_ROUND", number);
    REQUIRE(CreateProcessA(NULL, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL,
                           &(STARTUPINFOA){.cb = sizeof(STARTUPINFOA), .dwFlags = STARTF_USESTDHANDLES}, &child));
    if (WaitForSingleObject(child.hProcess, EXIT_TIMEOUT))
        TerminateProcess(child.hProcess, STILL_ACTIVE);
    GetExitCodeProcess(child.hProcess, &status);
    CloseHandle(child.hProcess);
    CloseHandle(child.hThread);
    return status;
}

/* Exits from the drawing thread, and from another thread in the middle of frames or of resource creation. */
TEST(a_process_may_end_with_everything_alive, .environment = WATCHED " MESA_SHADER_CACHE_DISABLE=true", .alone = true)
{
    const char *round = getenv("TEST_EXIT_ROUND");

    child_round = round ? strtoul(round, NULL, 10) / COUNT_OF(programs) : 0;
    if (round)
        REQUIRE_OK(attempt(programs[strtoul(round, NULL, 10) % COUNT_OF(programs)], draw_and_exit));
    for (unsigned i = 0; !round && i < (is_full_run() ? 45 : 9); i++) {
        test_context("%s, round %u", programs[i % 3]->name, i / 3);
        CHECK_EQUAL(run_child(i % 3, i / 3), EXIT_STATUS);
    }
}

#define LONG_RUNS(version) \
    TEST(frames_with_churn_stay_flat_in_direct3d_##version, .environment = WATCHED) \
    { \
        watch(); \
        CHECK_OK(attempt(&program##version, show_frames)); \
    } \
    TEST(creating_and_unloading_stays_flat_in_direct3d_##version, .environment = WATCHED) \
    { \
        watch(); \
        check_flat(create_and_destroy, &program##version, is_full_run() ? 1000 : 10, true); \
    }

#define NEVER_PRESENTING(version) \
    TEST(never_presenting_stays_bounded_in_direct3d_##version, .environment = WATCHED) \
    { \
        watch(); \
        CHECK_OK(attempt(&program##version, draw_for_ever)); \
    }

/* clang-format off */
LONG_RUNS(8) LONG_RUNS(11) LONG_RUNS(12)
NEVER_PRESENTING(8) NEVER_PRESENTING(11) /* in Direct3D 12, the program controls submission */
