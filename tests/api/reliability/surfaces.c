/* What may happen to a window between two frames, or during one. */
#include "programs/program.h"
#include "watch.h"

#include <d3d8.h>
#include <vulkan/vulkan_core.h>

static void show(const struct program *program, uint32_t colour)
{
    for (unsigned i = 0; i < 3; i++) {
        program->draw(colour);
        program->expect(colour);
        program->present();
        pump_messages();
    }
}

static void check_shown(const struct program *program, uint32_t colour)
{
    show(program, colour);
    CHECK_EQUAL(window_colour(program_window(), SIDE / 2, SIDE / 2, colour & 0xffffff), colour & 0xffffff);
}

static void show_while_failing(const struct program *program, enum call call, VkResult result)
{
    layer->injected = 0;
    layer->failing_call = call;
    layer->result = result;
    layer->failing_number = layer->keeps_failing = 1;
    show(program, colour_for(0));
    layer->failing_number = 0;
    CHECK(layer->injected);
}

static void inject_surface_errors(const struct program *program)
{
    check_shown(program, colour_for(1));
    show_while_failing(program, CALL_AcquireNextImageKHR, VK_ERROR_SURFACE_LOST_KHR);
    check_shown(program, colour_for(2));
    show_while_failing(program, CALL_QueuePresentKHR, VK_ERROR_OUT_OF_DATE_KHR);
    check_shown(program, colour_for(3));

    /*
     * Minimising, like lose_window(), may crash an Xvfb that has the Composite extension, which ./dev stress turns off.
     */
    if (is_full_run())
        ShowWindow(program_window(), SW_MINIMIZE);
    layer->is_minimised = true;
    show(program, colour_for(4));
    layer->is_minimised = false;
    ShowWindow(program_window(), SW_RESTORE);
    check_shown(program, colour_for(5));
}

/* Milliseconds before the window is destroyed, varied to catch the presenting threads at different points. */
static unsigned delay;

static void lose_window(const struct program *program)
{
    one_frame(program);
    for (unsigned i = 0; i < 3; i++)
        program->present();
    Sleep(delay);
    DestroyWindow(program_window());
    show(program, colour_for(2));
}

static void check_windows(const struct program *program)
{
    watch();
    CHECK_OK(attempt(program, inject_surface_errors));
    for (delay = 0; delay < (is_full_run() ? 20 : 0); delay++) {
        HRESULT result = attempt(program, lose_window);
        CHECK_THAT(result == (program == &program8 ? D3DERR_INVALIDCALL : S_OK), "it gives %#lx", result);
    }
    CHECK_OK(attempt(program, one_frame));
}

#define WINDOW_TEST(version) \
    TEST(frames_return_after_surface_errors_in_direct3d_##version, .environment = WATCHED) \
    { \
        check_windows(&program##version); \
    }

/* clang-format off */
WINDOW_TEST(8) WINDOW_TEST(11) WINDOW_TEST(12)
