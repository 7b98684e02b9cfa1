/* Draws the overlay on the CPU: lines of text, updated twice a second, above a graph of frame times. */
#include "dxgi/frame/frame.h"

#include "base/settings.h"

#include <stb/stb_easy_font.h>
#include <stdio.h>
#include <string.h>

enum {
    MARGIN = 4,
    LINE_HEIGHT = 11,
    LINES = 4,
    MAX_LINE_LENGTH = 64,
    GRAPH_TOP = MARGIN + LINES * LINE_HEIGHT + 2,
    GRAPH_BOTTOM = GPU_OVERLAY_HEIGHT - MARGIN,
    GRAPH_WIDTH = GPU_OVERLAY_WIDTH - 2 * MARGIN,
    TEXT_PERIOD = 500000000, /* nanoseconds */
};

static struct gpu_overlay overlay;

static struct {
    uint64_t start;
    uint32_t frames;
    uint64_t draws;
    float worst, average;
} period;

static float history[GRAPH_WIDTH]; /* milliseconds; the newest is last */

static void fill(int left, int top, int right, int bottom, enum gpu_overlay_colour ink)
{
    right = MIN(right, GPU_OVERLAY_WIDTH);
    for (int y = MAX(top, 0); y < MIN(bottom, GPU_OVERLAY_HEIGHT) && left >= 0 && left < right; y++)
        memset(&overlay.pixels[y][left], ink, right - left);
}

/* stb_easy_font outputs each glyph as a few rectangles. */
static void write_line(int line, char *text)
{
    enum { MAX_RECTANGLES = MAX_LINE_LENGTH * 12 };
    static struct corner {
        float x, y, z;
        uint8_t colour[4];
    } rectangles[MAX_RECTANGLES][4];

    for (char *letter = text; *letter; letter++)
        *letter = (char)(*letter >= ' ' && *letter <= '~' ? *letter : '?');
    int count =
        stb_easy_font_print(MARGIN, (float)(MARGIN + line * LINE_HEIGHT), text, NULL, rectangles, sizeof(rectangles));
    for (int i = 0; i < count; i++)
        fill((int)rectangles[i][0].x, (int)rectangles[i][0].y, MIN((int)rectangles[i][2].x, GPU_OVERLAY_WIDTH - MARGIN),
             (int)rectangles[i][2].y, GPU_OVERLAY_TEXT);
}

static void write_text(const struct frame_source *source)
{
    struct gpu_statistics statistics = gpu_device_statistics(source->gpu);
    double rate = period.average > 0 ? 1000 / period.average : 0;
    char lines[LINES][MAX_LINE_LENGTH];

    memset(&overlay, GPU_OVERLAY_NONE, sizeof(overlay));
    if (settings()->hud == HUD_FPS) {
        snprintf(lines[0], MAX_LINE_LENGTH, "%.0f fps", rate);
        fill(0, 0, stb_easy_font_width(lines[0]) + 2 * MARGIN, LINE_HEIGHT + MARGIN + 1, GPU_OVERLAY_BACKDROP);
        write_line(0, lines[0]);
        return;
    }
    snprintf(lines[0], MAX_LINE_LENGTH, "%.1f fps   %.1f ms   worst %.1f ms", rate, period.average, period.worst);
    snprintf(lines[1], MAX_LINE_LENGTH, "%u draws   %u MiB of video memory", (unsigned)(period.draws / period.frames),
             (unsigned)(adapter_memory(source->adapter, true).usage / MIB));
    snprintf(lines[2], MAX_LINE_LENGTH, "Compiles: %u optimised, %u waited for",
             (unsigned)statistics.optimised_pipelines, (unsigned)statistics.blocking_compiles);
    snprintf(lines[3], MAX_LINE_LENGTH, "%.15s on %.44s", source->api, adapter_name(source->adapter));
    fill(0, 0, GPU_OVERLAY_WIDTH, GRAPH_TOP, GPU_OVERLAY_BACKDROP);
    for (int i = 0; i < LINES; i++)
        write_line(i, lines[i]);
}

/* An average frame fills a third of the graph's height, and a frame over 1.5 times the average is highlighted. */
static void draw_graph(float milliseconds)
{
    const float height = GRAPH_BOTTOM - GRAPH_TOP;

    memmove(history, history + 1, sizeof(history) - sizeof(*history));
    history[GRAPH_WIDTH - 1] = milliseconds;
    fill(0, GRAPH_TOP, GPU_OVERLAY_WIDTH, GPU_OVERLAY_HEIGHT, GPU_OVERLAY_BACKDROP);
    for (int i = 0; i < GRAPH_WIDTH; i++) {
        float relative = period.average > 0 ? MIN(history[i] / period.average, 3) : history[i] > 0 ? 1 : 0;
        fill(MARGIN + i, GRAPH_BOTTOM - (int)(relative / 3 * height + 0.99f), MARGIN + i + 1, GRAPH_BOTTOM,
             relative > 1.5f ? GPU_OVERLAY_BAD : GPU_OVERLAY_GOOD);
    }
}

const struct gpu_overlay *frame_overlay(const struct frame_source *source, const struct frame_statistics *frame)
{
    period.frames++;
    period.draws += frame->draws;
    period.worst = MAX(period.worst, frame->milliseconds);
    if (!period.start || frame->now - period.start >= TEXT_PERIOD) {
        period.average = period.start ? (float)(frame->now - period.start) * 1e-6f / (float)period.frames : 0;
        write_text(source);
        period = (typeof(period)){.start = frame->now, .average = period.average};
    }
    if (settings()->hud == HUD_ON)
        draw_graph(frame->milliseconds);
    return &overlay;
}
