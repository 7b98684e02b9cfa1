/* triptych capture. The DLL saves the frames; this starts the program, watches the manifest, and ends the program. */
#include "base/capture.h"
#include "base/files/file.h"
#include "base/system.h"
#include "base/thread.h"
#include "cli/launch.h"
#include "cli/formats/manifest.h"

#include <string.h>

enum { POLL_MILLISECONDS = 100, DEFAULT_TIMEOUT = 300 };

struct capture {
    const char *frames, *folder;
    struct launch launch;
    double timeout;
};

/* Removes the frames of an earlier capture, which could be mistaken for this run's. */
static void prepare_folder(const char *folder)
{
    const char *path = format_string("%s/" CAPTURE_MANIFEST, folder);
    struct manifest old = manifest_read(folder);

    if (strpbrk(os_absolute_path(folder), OS_IS_WINDOWS ? "\"" : "\"\\"))
        die("A Windows program cannot write in %s, whose path has a quote or a backslash. Give --out another folder.",
            folder);
    if (old.state != MANIFEST_ABSENT && old.state != MANIFEST_READ)
        die("%s is not a manifest of this release. Remove it, or give --out another folder.", path);
    if (!file_write(format_string("%s.new", path), "", 0) || !system_remove_file(format_string("%s.new", path)))
        die("Nothing can be written in %s. Give --out another folder.", folder);
    vector_for_each (file, &old.files)
        system_remove_file(format_string("%s/%s", folder, *file));
    system_remove_file(path);
}

/* The first requested frame that the manifest does not list yet, or zero if all are there. */
static uint32_t first_missing(const char *frames, const struct manifest *manifest)
{
    struct frame_range range;
    uint32_t first = 0;

    while (frames && frame_list_next(&frames, &range)) {
        char file[32];
        for (uint32_t frame = range.first; frame <= range.last && (!first || frame < first); frame++) {
            snprintf(file, sizeof(file), CAPTURE_FRAME_NAME ".png", frame);
            if (!manifest_lists(manifest, file))
                first = frame;
        }
    }
    return first;
}

static int report(const struct capture *capture, bool has_ended, int status)
{
    struct manifest manifest = manifest_read(capture->folder);
    uint32_t missing = first_missing(capture->frames, &manifest);
    const char *ending = has_ended ? format_string("ended with status %d", status)
                                   : format_string("was stopped after %g seconds (see --timeout)", capture->timeout);

    if (manifest.state != MANIFEST_READ)
        print_error(
            "The program %s, and has presented no frame through Triptych. Check that it uses Direct3D 8, 10, 11 "
            "or 12; TRIPTYCH_LOG_LEVEL=info says more.",
            ending);
    else if (missing)
        print_error("The program %s before frame %u was captured.", ending, missing);
    else if (!capture->frames && (!has_ended || status))
        print_error("The program %s. Without --frames, it must end by itself with status 0.", ending);
    else if (!manifest.files.count)
        print_error("The program has captured no frame by itself. Name some with --frames.");
    else if (capture->launch.clock_rate && !manifest.has_clock)
        print_error("The frames come from a process that lacks the virtual clock. Give the exe that draws, not a "
                    "launcher.");
    else
        return printf("Captured %zu frame%s of %s on %s in %s\n", manifest.files.count,
                      manifest.files.count == 1 ? "" : "s", manifest.api, manifest.adapter, capture->folder) < 0;
    return STATUS_FAILED;
}

static int watch(const struct capture *capture, struct process *process)
{
    uint64_t deadline = clock_nanoseconds() + (uint64_t)(capture->timeout * 1e9);
    int status = 0;

    while (!os_wait(process, POLL_MILLISECONDS, &status)) {
        struct manifest manifest = manifest_read(capture->folder);
        bool is_complete = capture->frames && !first_missing(capture->frames, &manifest);
        manifest_free(&manifest);
        if (is_complete || clock_nanoseconds() > deadline) {
            os_kill_process(process);
            return report(capture, false, 0);
        }
    }
    return report(capture, true, status);
}

static int run_capture(const struct command *command, char **arguments)
{
    struct capture capture = {.launch.is_unattended = true};
    const char *timeout = NULL;
    const struct option options[] = {
        {"frames", .value = &capture.frames},
        {"out", .value = &capture.folder},
        {"clock", .value = &capture.launch.clock_rate},
        {"timeout", .value = &timeout},
        {0},
    };

    capture.launch.command = parse_options(command, arguments, options, true);
    if (!capture.folder || !capture.launch.command.count)
        die("capture needs a folder and a program: triptych capture --frames 1,60 --out DIR -- GAME.exe");
    if (capture.frames && !frame_list_is_valid(capture.frames))
        die("--frames cannot be \"%s\". It takes numbers from 1 on, such as 1,60,100-110.", capture.frames);
    capture.timeout = timeout ? parse_number("timeout", timeout, 1, 1000000) : DEFAULT_TIMEOUT;

    check_launch(&capture.launch);
    prepare_folder(capture.folder);
    /* The settings parser needs the quotes to keep spaces and '#'. */
    os_set_variable("TRIPTYCH_CAPTURE_FOLDER", format_string("\"%s\"", os_absolute_path(capture.folder)));
    os_set_variable("TRIPTYCH_CAPTURE_FRAMES", capture.frames ?: "\"\"");
    /* An optimised pipeline may round differently from shader objects, and timing decides when it replaces them. */
    os_set_variable("TRIPTYCH_OPTIMISE_PIPELINES", system_variable("TRIPTYCH_OPTIMISE_PIPELINES") ?: "always");
    return watch(&capture, launch(&capture.launch));
}

const struct command capture_command = {
    .name = "capture",
    .summary = "save frames of a program as PNG, with no GPU or display",
    .usage = "--frames LIST --out DIR [OPTION...] -- GAME.exe [ARGUMENT...]",
    .help =
        "Runs the program on Triptych, saves the frames and a manifest, and ends it. On Linux it starts Wine.\n"
        "\n"
        "  --frames LIST      such as 1,60,100-110; the first frame is 1. Leave it out for a program that captures\n"
        "                     by itself through triptych.h, and then ends.\n"
        "  --out DIR          where they go; the frames of an earlier capture there are removed\n"
        "  --clock RATE       a virtual clock, which advances by 1/RATE seconds with each frame\n"
        "  --timeout SECONDS  how long the program may run (300)\n"
        "\n"
        "Exit status: 0 captured, 1 the program crashed, hung or never got there, 2 it could not be started.\n",
    .run = run_capture,
};
