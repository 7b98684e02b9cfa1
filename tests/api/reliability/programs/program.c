#include "program.h"

#include <setjmp.h>

static const struct program *running;
static bool is_open;
static void *objects[128];
static unsigned count;
static jmp_buf escape;
static HRESULT failure;

void fail_attempt(HRESULT result)
{
    failure = result;
    longjmp(escape, 1);
}

HRESULT try_result(HRESULT result)
{
    if (FAILED(result))
        fail_attempt(result);
    return result;
}

void expect_word(uint32_t value, uint32_t expected, const char *file, int line)
{
    if (value != expected && is_open)
        try_result(running->status());
    if (!test_equal(value, expected, file, line, "With no error, what is read back"))
        try_result(E_ABORT);
}

void *hold(void *unknown)
{
    REQUIRE(count < COUNT_OF(objects));
    return objects[count++] = unknown;
}

unsigned held_count(void)
{
    return count;
}

void release_down_to(unsigned wanted)
{
    while (count > wanted)
        release(objects[--count]);
}

HWND program_window(void)
{
    static HWND window;

    return window = IsWindow(window) ? window : create_window(SIDE, SIDE);
}

HRESULT attempt(const struct program *program, void (*steps)(const struct program *program))
{
    HMODULE dll = LoadLibraryA(program->dll);

    REQUIRE(dll);
    running = program;
    is_open = false;
    failure = S_OK;
    if (!setjmp(escape)) {
        program->open(dll, program_window());
        is_open = true;
        steps(program);
        try_result(program->status());
    }
    release_down_to(0);
    check_no_builtin_direct3d();
    FreeLibrary(dll);
    pump_messages();
    return failure;
}

void one_frame(const struct program *program)
{
    program->draw(colour_for(1));
    program->expect(colour_for(1));
    program->present();
}

void whole_tour(const struct program *program)
{
    one_frame(program);
    program->tour();
    one_frame(program);
}
