/* The settings. Each is a key in triptych.conf, beside the program, and a TRIPTYCH_* variable, which wins over it. */
#pragma once

#include "base/util.h"

/*
 * To add a setting, add a row here, and regenerate the table in docs/settings.md with "triptych config --markdown".
 *
 * CHOICE(key, default, words, meaning) is an unsigned: the index of the chosen word.
 * SWITCH(key, default, meaning) is a bool.
 * NUMBER(key, default, lowest, highest, meaning) is a double.
 * TEXT(key, meaning) and PATH(key, meaning) are strings, NULL unless set; a path is relative to the program.
 */
#define SETTINGS(CHOICE, SWITCH, NUMBER, TEXT, PATH) \
    CHOICE(hud, "off", "off on fps", "The overlay: all of it, or only the frame rate.") \
    PATH(frame_times, "A CSV file that gets a line for every frame.") \
    CHOICE(vsync, "auto", "auto off on", "Whether frames wait for the vertical blank; auto leaves it to the program.") \
    NUMBER(frame_limit, "0", 0, 1000, "The most frames a second, for games whose speed follows them; 0 is no limit.") \
    NUMBER(frame_latency, "0", 0, 16, "The most frames that the program may be ahead; 0 leaves it to the program.") \
    TEXT(adapter, "The one adapter that the program sees: its index from 0, or a part of its name.") \
    NUMBER(vendor_id, "0", 0, 65535, "The PCI vendor to report, such as 0x10de; 0 is the GPU's own.") \
    NUMBER(device_id, "0", 0, 65535, "The PCI device to report, such as 0x2484; 0 is the GPU's own.") \
    CHOICE(feature_level, "12_1", "9_1 9_2 9_3 10_0 10_1 11_0 11_1 12_0 12_1", "The highest feature level to offer.") \
    NUMBER(video_memory, "0", 0, 1048576, \
           "The most video memory to report in MiB, for games that miscount; 0 is all.") \
    NUMBER(anisotropy, "0", 0, 16, "Direct3D 8: anisotropic filtering in place of linear; 0 leaves it to the game.") \
    SWITCH(borderless, "off", "Direct3D 8: full screen keeps the desktop's mode, and scales the picture to it.") \
    SWITCH(relax_pure_device, "off", "Direct3D 8: a pure device answers the Get methods all the same.") \
    SWITCH(debug_layer, "on", "Whether programs may ask for a debug layer; off is like Windows without the SDK.") \
    TEXT(capture_frames, "The frames to save as PNG, such as 1,60,100-110.") \
    PATH(capture_folder, "The folder for captured frames; without it, \"captures\" beside the program.") \
    CHOICE(log_level, "warning", "none error warning info debug", "How much the log says.") \
    PATH(log_file, "A file to which the log is appended, instead of standard error.") \
    PATH(shader_dump, "A folder in which every shader is saved, as bytecode and as SPIR-V, for a bug report.") \
    SWITCH(declare_accesses, "off", "Whether SPIR-V says what each shader reads and writes, for a Vulkan layer.") \
    SWITCH(shader_cache, "on", "Whether translated shaders and the pipelines seen are kept on disk.") \
    PATH(shader_cache_folder, "Where they are kept, instead of \"triptych\" in %LOCALAPPDATA%.") \
    NUMBER(shader_cache_size, "256", 1, 2000, "The most that is kept for one program, in MiB.") \
    TEXT(hide_extensions, "Vulkan extensions to do without, separated by commas, to work around a driver.") \
    CHOICE(worker_thread, "auto", "auto on off", "Whether a second thread turns draws into Vulkan calls.") \
    CHOICE(image_layouts, "auto", "auto general optimal", "Which Vulkan layouts render targets have.") \
    CHOICE(optimise_pipelines, "auto", "auto always never", "When optimised pipelines replace shader objects.") \
    CHOICE(queues, "auto", "auto all one", "Whether work uses all of the GPU's queues, or only its graphics queue.")

/* The values of the choices, in the order of their words. log_level is an enum log_level. */
enum { WORKER_THREAD_AUTO, WORKER_THREAD_ON, WORKER_THREAD_OFF };
enum { QUEUES_AUTO, QUEUES_ALL, QUEUES_ONE };
enum { IMAGE_LAYOUTS_AUTO, IMAGE_LAYOUTS_GENERAL, IMAGE_LAYOUTS_OPTIMAL };
enum { VSYNC_AUTO, VSYNC_OFF, VSYNC_ON };
enum { HUD_OFF, HUD_ON, HUD_FPS };
enum { OPTIMISE_PIPELINES_AUTO, OPTIMISE_PIPELINES_ALWAYS, OPTIMISE_PIPELINES_NEVER };

#define SETTING_AS_UNSIGNED(key, ...) unsigned key;
#define SETTING_AS_BOOL(key, ...) bool key;
#define SETTING_AS_DOUBLE(key, ...) double key;
#define SETTING_AS_STRING(key, ...) char *key;

struct settings { /* NOLINT(clang-analyzer-optin.performance.Padding): there is only one */
    SETTINGS(SETTING_AS_UNSIGNED, SETTING_AS_BOOL, SETTING_AS_DOUBLE, SETTING_AS_STRING, SETTING_AS_STRING)
};

/* This process's settings, read on the first call and fixed from then on. Any thread may call. */
const struct settings *settings(void);
