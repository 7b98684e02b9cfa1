/*
 * bench.exe list
 * bench.exe API/SCENE SEED verify|instructions|pacing|SECONDS [draws|resources|pipelines]
 *
 * The last argument multiplies the number of draws, resources or pipelines by ten.
 */
#include "bench.h"

#include <math.h>
#include <psapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LISTS = 4, TOLERANCE = 3, LOADING_SCREEN_MS = 3000, PACED_FRAMES = 180, IDLE_MS = 3000, STEPPED_DRAWS = 256 };

const struct vertex quad[4] = {
    {0, 0, 0.5f, ~0u, 0, 1}, {0, 1, 0.5f, ~0u, 0, 0}, {1, 0, 0.5f, ~0u, 1, 1}, {1, 1, 0.5f, ~0u, 1, 0}};
const uint16_t quad_indices[6] = {0, 1, 2, 2, 1, 3};
uint32_t seed;
unsigned draw_count = DRAWS, texture_count = TEXTURES, mesh_count = MESHES, material_count = MATERIALS;

static struct draw lists[LISTS][DRAWS];
static uint32_t pixels[HEIGHT][WIDTH];
static const struct api *api;
static const struct scene *scene;
static unsigned repeats = 1; /* how often each frame draws the scene */

void check(HRESULT result, const char *call)
{
    if (FAILED(result)) {
        printf("error %#lx from %s\n", result, call);
        exit(1);
    }
}

void *entry_point(const char *dll, const char *name)
{
    void *function = (void *)GetProcAddress(LoadLibraryA(dll), name);
    check(function ? S_OK : E_NOINTERFACE, name);
    return function;
}

uint32_t scramble(uint32_t value)
{
    value = (value + seed * 0x9e3779b9u) * 0x85ebca6bu;
    value = (value ^ value >> 15) * 0xc2b2ae35u;
    return value ^ value >> 16;
}

uint32_t texture_colour(unsigned texture)
{
    return scramble(texture) | 0xffc0c0c0;
}

uint32_t modulate(uint32_t a, uint32_t b)
{
    uint32_t product = 0;
    for (int shift = 0; shift < 32; shift += 8)
        product |= ((a >> shift & 255) * (b >> shift & 255) + 127) / 255 << shift;
    return product;
}

void unpack(uint32_t colour, float rgba[4])
{
    static const int shifts[4] = {16, 8, 0, 24};
    for (int i = 0; i < 4; i++)
        rgba[i] = (float)(colour >> shifts[i] & 255) * (1.0f / 255);
}

static struct {
    HANDLE start, done;
    void (*record)(unsigned half, const struct draw *draws);
    const struct draw *draws;
} helper;

static DWORD WINAPI help(void *unused)
{
    while (!WaitForSingleObject(helper.start, INFINITE)) {
        helper.record(1, helper.draws);
        SetEvent(helper.done);
    }
    return 0;
}

void on_two_threads(void (*record)(unsigned half, const struct draw *draws), const struct draw *draws)
{
    if (!helper.start) {
        helper.start = CreateEventA(NULL, FALSE, FALSE, NULL);
        helper.done = CreateEventA(NULL, FALSE, FALSE, NULL);
        CloseHandle(CreateThread(NULL, 0, help, NULL, 0, NULL));
    }
    helper.record = record;
    helper.draws = draws;
    SetEvent(helper.start);
    record(0, draws);
    WaitForSingleObject(helper.done, INFINITE);
}

static void plan_draws(void)
{
    for (unsigned n = 0; n < LISTS * DRAWS; n++) {
        unsigned cell = n % DRAWS;
        struct draw *draw = &lists[n / DRAWS][cell];
        draw->x = -1 + (float)(cell % COLUMNS) * CELL_WIDTH;
        unsigned row = cell / COLUMNS;
        draw->y = 1 - (float)(row + 1) * CELL_HEIGHT;
        draw->tint = scramble(n * 8) | 0xff404040;
        draw->mesh = scramble(n * 8 + 1) % mesh_count;
        draw->material = scramble(n / 4 * 8 + 2) % material_count;
        for (unsigned i = 0; i < 4; i++)
            draw->texture[i] = scramble(n * 8 + 3 + i) % texture_count;
    }
}

static double now(void)
{
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

static double cpu_time(void)
{
    FILETIME created, exited;
    ULARGE_INTEGER kernel, user;
    GetProcessTimes(GetCurrentProcess(), &created, &exited, (FILETIME *)&kernel, (FILETIME *)&user);
    return (double)(kernel.QuadPart + user.QuadPart) * 1e-7;
}

static void run_frame(unsigned number, bool wait)
{
    MSG message;
    while (PeekMessageA(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageA(&message);
    api->begin();
    for (unsigned i = repeats; i--;)
        scene->frame(lists[(number + i) % LISTS], number);
    if (wait)
        api->read_back(pixels);
    api->present();
}

static bool close_enough(uint32_t a, uint32_t b)
{
    for (int shift = 0; shift < 24; shift += 8)
        if (abs((int)(a >> shift & 255) - (int)(b >> shift & 255)) > TOLERANCE)
            return false;
    return true;
}

static int verify(void)
{
    unsigned last = scene->first_use ? FIRST_USES : 2, wrong = 0;
    for (unsigned number = 0; number <= last; number++)
        run_frame(number, number == last);
    for (unsigned cell = 0; cell < (scene->first_use ? COLUMNS : DRAWS); cell++) {
        uint32_t got = pixels[cell / COLUMNS * 2][cell % COLUMNS * 2],
                 want = scene->expected(lists[last % LISTS], cell);
        if (!close_enough(got, want) && !wrong++)
            printf("draw %u painted %06x, not %06x\n", cell, got & 0xffffff, want & 0xffffff);
    }
    printf("result wrong=%u\n", wrong);
    return wrong != 0;
}

static void time_draws(double seconds)
{
    unsigned number = 0;
    for (double end = now() + seconds; now() < end || number < 2 * LISTS; number++)
        run_frame(number, false);
    run_frame(number++, true);

    unsigned first = number;
    double start = now(), start_cpu = cpu_time();
    while (now() < start + seconds)
        run_frame(number++, false);
    run_frame(number++, true);
    double scale = 1e9 / DRAWS / repeats / (number - first);
    printf("result ns=%.1f cpu_ns=%.1f", (now() - start) * scale, (cpu_time() - start_cpu) * scale);
}

static void time_first_uses(void)
{
    double total = 0, worst = 0;
    run_frame(0, true);
    Sleep(LOADING_SCREEN_MS);
    for (unsigned number = 1; number <= FIRST_USES; number++) {
        double start = now();
        run_frame(number, true);
        double time = now() - start;
        total += time;
        worst = time > worst ? time : worst;
        Sleep(16);
    }
    printf("result mean_ms=%.2f worst_ms=%.2f", total * 1e3 / FIRST_USES, worst * 1e3);
}

static void stepped_frame(void)
{
    run_frame(0, false);
}

/* Subtracts a short frame's count from a long frame's, which cancels the fixed cost of a frame. */
static void step_through_draws(void)
{
    const void *core = GetModuleHandleA("triptych.dll");
    uint64_t counts[2];

    check(core ? S_OK : E_NOINTERFACE, "triptych.dll");
    for (unsigned i = 0; i < 2; i++) {
        draw_count = STEPPED_DRAWS << i;
        for (double end = now() + 3; now() < end;)
            run_frame(0, true);
        counts[i] = count_instructions(core, stepped_frame);
    }
    printf("result instructions=%.0f", ((double)counts[1] - (double)counts[0]) / STEPPED_DRAWS);
}

/* Times short frames under the frame rate limiter, and then measures the idle CPU load. */
static void time_pacing(void)
{
    double sum = 0, squares = 0;

    draw_count = COLUMNS;
    for (unsigned number = 0; number < PACED_FRAMES / 3; number++)
        run_frame(number, false);

    double start_cpu = cpu_time(), last = now();
    for (unsigned number = 0; number < PACED_FRAMES; number++) {
        run_frame(number, false);
        double time = now() - last;
        last += time;
        sum += time;
        squares += time * time;
    }
    double mean = sum / PACED_FRAMES, busy = (cpu_time() - start_cpu) / sum;
    Sleep(LOADING_SCREEN_MS / 10);
    start_cpu = cpu_time();
    Sleep(IDLE_MS);
    printf("result frame_ms=%.3f deviation_ms=%.3f busy_percent=%.1f idle_percent=%.1f", mean * 1e3,
           sqrt(fmax(squares / PACED_FRAMES - mean * mean, 0)) * 1e3, busy * 100,
           (cpu_time() - start_cpu) * 1e5 / IDLE_MS);
}

static bool find_scene(const char *wanted)
{
    const struct api *apis[] = {&vulkan_api, &d3d8_api, &d3d11_api, &d3d12_api};
    for (unsigned i = 0; i < ARRAYSIZE(apis); i++) {
        for (api = apis[i], scene = api->scenes; scene->name; scene++) {
            char name[64];
            snprintf(name, sizeof(name), "%s/%s", api->name, scene->name);
            if (!wanted)
                puts(name);
            else if (!strcmp(name, wanted))
                return true;
        }
    }
    return false;
}

static void scale_up(const char *what)
{
    if (!strcmp(what, "draws")) {
        repeats = SCALE;
    } else if (!strcmp(what, "resources")) {
        texture_count = MAX_TEXTURES;
        mesh_count = MAX_MESHES;
    } else {
        check(strcmp(what, "pipelines") != 0 ? E_INVALIDARG : S_OK, what);
        material_count = MAX_MATERIALS;
    }
}

int main(int argc, char **argv)
{
    if (!find_scene(argc >= 4 ? argv[1] : NULL))
        return argc != 2;
    seed = strtoul(argv[2], NULL, 0);
    if (argc > 4)
        scale_up(argv[4]);
    plan_draws();
    HWND window = CreateWindowA("static", "bench", WS_POPUP | WS_VISIBLE, 0, 0, WIDTH, HEIGHT, NULL, NULL, NULL, NULL);

    double start = now();
    api->open(window);
    api->begin();
    api->read_back(pixels);
    api->present();
    double startup = now() - start;

    scene->load();
    if (!strcmp(argv[3], "verify"))
        return verify();
    if (scene->first_use)
        time_first_uses();
    else if (!strcmp(argv[3], "instructions"))
        step_through_draws();
    else if (!strcmp(argv[3], "pacing"))
        time_pacing();
    else
        time_draws(strtod(argv[3], NULL));

    PROCESS_MEMORY_COUNTERS memory;
    GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory));
    printf(" startup_ms=%.1f peak_mb=%.1f\n", startup * 1e3, (double)memory.PeakWorkingSetSize / (1 << 20));
    return 0;
}
