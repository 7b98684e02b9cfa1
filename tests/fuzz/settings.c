/* Fuzzes triptych.conf, in any encoding, and the frame list of its capture_frames setting. */
#include "base/capture.h"
#include "base/settings/reader.h"
#include "fuzz/fuzz.h"

#define IGNORED(...)
#define IN_RANGE(key, initial, lowest, highest, ...) FUZZ_ASSERT(values->key >= lowest && values->key <= highest, #key);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings_reader reader;
    const struct settings *values = &reader.values;

    settings_reader_init(&reader, "C:\\Games\\game.exe");
    settings_read_file(&reader, data, size);
    SETTINGS(IGNORED, IGNORED, IN_RANGE, IGNORED, IGNORED)
    if (values->capture_frames && frame_list_is_valid(values->capture_frames))
        FUZZ_ASSERT(!frame_list_has(values->capture_frames, 0), "frames count from 1");
    settings_reader_free(&reader);
    return 0;
}
