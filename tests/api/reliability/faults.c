/*
 * Fault injection: runs a program that exercises the whole API once per fault, failing one call, or that call and all
 * later ones. Each run must end with Windows' error or with the right pixels, and must not leak. TEST_FIRST_FAULT=N
 * skips the runs before fault N.
 */
#include "programs/program.h"
#include "watch.h"

#include <d3d8.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

enum { QUICK_RUNS = 12, MAX_FAULTS = 8192 };

struct fault {
    const struct site *site; /* set for one of our allocations; NULL for a Vulkan call */
    enum call call;
    VkResult result;
    unsigned number;
    bool keeps_failing;
};

static struct fault faults[MAX_FAULTS];
static unsigned fault_count;

#define NAME_OF_CREATION(type) "vkCreate" #type,
#define NAME_OF_CALL(name) "vk" #name,
static const char *const call_names[] = {PLAIN_OBJECTS(NAME_OF_CREATION) OTHER_FALLIBLE_CALLS(NAME_OF_CALL)};

static void add(struct fault fault)
{
    REQUIRE(fault_count < MAX_FAULTS);
    faults[fault_count++] = fault;
}

static bool was_lost_in_time;

/* Draws once more at the end, since a loss in the last frame may come too late for the program to notice. */
static void tour_and_verify(const struct program *program)
{
    whole_tour(program);
    was_lost_in_time = layer->is_lost;
    program->draw(colour_for(0));
    program->expect(colour_for(0));
}

/* Returns the program's result, or S_FALSE if the fault was never reached. */
static HRESULT run_with(const struct program *program, const struct fault *fault)
{
    for (enum call call = 0; call < CALL_COUNT; call++)
        layer->calls[call] = 0;
    layer->injected = 0;
    layer->failing_call = fault->call;
    layer->result = fault->result;
    layer->keeps_failing = fault->keeps_failing;
    layer->failing_number = fault->site ? 0 : (int)fault->number;
    if (fault->site)
        allocations_begin((struct allocation_fault){fault->site->hash, fault->number, fault->keeps_failing});

    HRESULT result = attempt(program, tour_and_verify);
    bool was_injected = fault->site ? allocations_end() : layer->injected;
    layer->failing_number = layer->is_lost = 0;
    return was_injected || FAILED(result) ? result : S_FALSE;
}

static bool is_surface_result(VkResult result)
{
    return result == VK_ERROR_SURFACE_LOST_KHR || result == VK_ERROR_OUT_OF_DATE_KHR || result > 0;
}

static bool is_allowed(const struct program *program, const struct fault *fault, HRESULT result)
{
    HRESULT loss = program == &program8 ? D3DERR_DEVICELOST : DXGI_ERROR_DEVICE_REMOVED;

    if (is_surface_result(fault->result))
        return SUCCEEDED(result);
    if (fault->result == VK_ERROR_DEVICE_LOST)
        return result == loss || (SUCCEEDED(result) && !was_lost_in_time);
    return SUCCEEDED(result) || result == loss || result == E_OUTOFMEMORY ||
           (program == &program8 && result == D3DERR_OUTOFVIDEOMEMORY);
}

static bool has_grown(struct usage before)
{
    struct usage now = core_usage();

    return now.allocations > before.allocations || now.vulkan_objects > before.vulkan_objects;
}

static HRESULT try_fault(const struct program *program, const struct fault *fault)
{
    struct usage before = core_usage();
    HRESULT result = run_with(program, fault);
    bool is_fine = CHECK_THAT(is_allowed(program, fault, result), "the program got %#lx", result);

    /* Process-lifetime allocations, such as the log's, grow only once, so a leak must repeat in a second run. */
    if (has_grown(before)) {
        before = core_usage();
        run_with(program, fault);
        is_fine &= CHECK_THAT(!has_grown(before), "%d allocations and %d Vulkan objects are left",
                              (int)(core_usage().allocations - before.allocations),
                              (int)(core_usage().vulkan_objects - before.vulkan_objects));
    }
    if (!is_fine && fault->site)
        print_site(fault->site);
    return result;
}

static void sweep(const struct program *program)
{
    const char *first = getenv("TEST_FIRST_FAULT");
    unsigned step = is_full_run() ? 1 : divide_up(fault_count, QUICK_RUNS) | 1, recoveries = 0, errors = 0, missed = 0;
    struct usage before = process_usage();

    for (unsigned i = first ? strtoul(first, NULL, 10) : 0; i < fault_count; i += step) {
        const struct fault *fault = &faults[i];

        test_context("fault %u", i);
        printf("#progress fault %u: call %u to %s%s, with %d\n", i, fault->number,
               fault->site ? "allocate" : call_names[fault->call], fault->keeps_failing ? " and on" : "",
               fault->result);
        if (first && fault->site && i == strtoul(first, NULL, 10))
            print_site(fault->site);
        fflush(stdout);

        HRESULT result = try_fault(program, fault);
        ++*(result == S_FALSE ? &missed : FAILED(result) ? &errors : &recoveries);
    }
    test_context("afterwards");
    CHECK_OK(attempt(program, whole_tour));
    CHECK_EQUAL(process_usage().handles, before.handles);
    CHECK(recoveries + errors > missed);
    printf("Of %u faults, %u ended in an error, %u were recovered from, and %u were not reached.\n", fault_count,
           errors, recoveries, missed);
}

/* Counts the calls that can fail. A warm-up run first creates the objects that exist once per process. */
static void survey(const struct program *program)
{
    watch();
    fault_count = 0;
    REQUIRE_OK(attempt(program, whole_tour));
    allocations_begin((struct allocation_fault){0});
    REQUIRE(run_with(program, &(struct fault){0}) == S_FALSE);
    allocations_end();
    REQUIRE(layer->calls[CALL_QueuePresentKHR]);
}

static void sweep_allocations(const struct program *program)
{
    static struct site sites[MAX_FAULTS];

    survey(program);
    for (size_t i = 0, count = allocation_sites(sites, COUNT_OF(sites)); i < count; i++) {
        for (unsigned number = 1; number <= sites[i].calls; number++)
            add((struct fault){&sites[i], .number = number});
        add((struct fault){&sites[i], .number = 1, .keeps_failing = true});
    }
    sweep(program);
}

/* The number of polls and waits varies between runs, so only the first few are failed. */
static void add_calls(enum call call, VkResult result, bool may_keep_failing)
{
    bool polls = call == CALL_GetSemaphoreCounterValue || call == CALL_WaitSemaphores;

    for (unsigned number = 1; number <= (unsigned)MIN(layer->calls[call], polls ? 8 : INT32_MAX); number++) {
        add((struct fault){.call = call, .result = result, .number = number});
        if (may_keep_failing && number <= 3)
            add((struct fault){.call = call, .result = result, .number = number, .keeps_failing = true});
    }
}

static void sweep_vulkan(const struct program *program)
{
    survey(program);
    for (enum call call = 0; call < CALL_COUNT; call++)
        add_calls(call, call == CALL_AllocateMemory ? VK_ERROR_OUT_OF_DEVICE_MEMORY : VK_ERROR_OUT_OF_HOST_MEMORY,
                  true);
    sweep(program);
}

static void sweep_losses(const struct program *program)
{
    static const enum call calls[] = {CALL_QueueSubmit,         CALL_WaitSemaphores,      CALL_GetSemaphoreCounterValue,
                                      CALL_GetQueryPoolResults, CALL_AcquireNextImageKHR, CALL_QueuePresentKHR};

    survey(program);
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        add_calls(calls[i], VK_ERROR_DEVICE_LOST, false);
    sweep(program);
}

static void sweep_surfaces(const struct program *program)
{
    static const enum call calls[] = {CALL_AcquireNextImageKHR, CALL_QueuePresentKHR, CALL_CreateSwapchainKHR,
                                      CALL_GetPhysicalDeviceSurfaceCapabilitiesKHR,
                                      CALL_GetPhysicalDeviceSurfaceFormatsKHR};

    survey(program);
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        add_calls(calls[i], VK_ERROR_SURFACE_LOST_KHR, true);
        if (calls[i] == CALL_AcquireNextImageKHR || calls[i] == CALL_QueuePresentKHR) {
            add_calls(calls[i], VK_ERROR_OUT_OF_DATE_KHR, true);
            add_calls(calls[i], VK_SUBOPTIMAL_KHR, false);
        }
    }
    add_calls(CALL_AcquireNextImageKHR, VK_TIMEOUT, false);
    sweep(program);
}

#define SWEEP(name, kind, version, ...) \
    TEST(name##_in_direct3d_##version, .environment = WATCHED __VA_ARGS__) \
    { \
        sweep_##kind(&program##version); \
    }
#define SWEEPS(name, kind, ...) \
    SWEEP(name, kind, 8, __VA_ARGS__) SWEEP(name, kind, 11, __VA_ARGS__) SWEEP(name, kind, 12, __VA_ARGS__)

/* clang-format off */
SWEEPS(our_allocations_fail, allocations)
SWEEPS(vulkan_calls_fail, vulkan)
SWEEPS(the_device_is_lost, losses)
SWEEPS(the_surface_fails, surfaces)
SWEEP(the_fallbacks_vulkan_calls_fail, vulkan, 11, " TEST_HIDE=VK_EXT_shader_object,VK_EXT_descriptor_buffer")
SWEEP(the_fallbacks_vulkan_calls_fail, vulkan, 12, " TEST_HIDE=VK_EXT_shader_object,VK_EXT_descriptor_buffer")
SWEEP(vulkan_calls_fail_with_three_queues, vulkan, 12, " TEST_QUEUE_FAMILIES=3")
SWEEP(the_device_is_lost_with_three_queues, losses, 12, " TEST_QUEUE_FAMILIES=3")
/* clang-format on */

/* Loads a renamed copy of triptych.dll, which has not yet read the settings or initialised Vulkan. */
static HRESULT start_copy(struct allocation_fault fault)
{
    HMODULE copy = LoadLibraryA("triptych-copy.dll");
    HRESULT(WINAPI * create)(void *, D3D_FEATURE_LEVEL, REFIID, void **);

    REQUIRE(copy && (create = (void *)GetProcAddress(copy, "triptych_D3D12CreateDevice")));
    watch_copy(copy);
    allocations_begin(fault);

    HRESULT result = create(NULL, D3D_FEATURE_LEVEL_11_0, &IID_IUnknown, NULL);
    CHECK(allocations_end() == !!fault.site);
    FreeLibrary(copy);
    return result;
}

TEST(the_first_allocations_of_a_process_fail, .environment = WATCHED, .alone = true)
{
    static struct site sites[256];

    REQUIRE(CopyFileA("triptych.dll", "triptych-copy.dll", FALSE));
    REQUIRE(start_copy((struct allocation_fault){0}) == S_FALSE);
    for (size_t i = 0, count = allocation_sites(sites, COUNT_OF(sites)); i < count; i += is_full_run() ? 1 : 4) {
        for (unsigned keeps_failing = 0; keeps_failing < 2; keeps_failing++) {
            HRESULT result = start_copy((struct allocation_fault){sites[i].hash, 1, keeps_failing});
            if (!CHECK_THAT(result == S_FALSE || result == E_OUTOFMEMORY || result == DXGI_ERROR_UNSUPPORTED ||
                                result == DXGI_ERROR_NOT_FOUND,
                            "it gives %#lx", result))
                print_site(&sites[i]);
        }
    }
}
