#include "dxgi/display/pace.h"

#include "base/settings.h"
#include "base/thread.h"

#include <windows.h>

enum { MILLISECOND = 1000000, SLEEP_ERROR = 2 * MILLISECOND };

void pace_frame(struct pace *pace)
{
    if (settings()->frame_limit < 1)
        return;

    uint64_t period = (uint64_t)(1e9 / settings()->frame_limit), now = clock_nanoseconds();

    /* A frame that is a little late is made up for; after a long one, the count starts anew. */
    pace->next_frame = MAX(pace->next_frame + period, now - MIN(now, period / 2));
    for (; now < pace->next_frame; now = clock_nanoseconds())
        Sleep(pace->next_frame - now > SLEEP_ERROR ? (pace->next_frame - now - SLEEP_ERROR) / MILLISECOND : 0);
}
