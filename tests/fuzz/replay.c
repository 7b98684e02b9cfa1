/* Runs a fuzzer on every file of a folder, without libFuzzer. */
#include "fuzz/fuzz.h"

#include <glob.h>

static void replay(const char *path)
{
    static uint8_t bytes[MIB];
    FILE *file = fopen(path, "rb");
    size_t size = file ? fread(bytes, 1, sizeof(bytes), file) : 0;
    uint8_t *exact = malloc(MAX(size, 1)); /* so that the sanitizer sees a read past the end */

    FUZZ_ASSERT(file && !fclose(file) && exact, "%s cannot be read", path);
    memcpy(exact, bytes, size);
    fprintf(stderr, "Running: %s\n", path);
    LLVMFuzzerTestOneInput(exact, size);
    free(exact);
}

int main(int count, char **arguments)
{
    char pattern[1024];
    glob_t found;

    FUZZ_ASSERT(count == 2, "it takes a folder");
    snprintf(pattern, sizeof(pattern), "%s/*", arguments[1]);
    FUZZ_ASSERT(!glob(pattern, 0, NULL, &found), "the corpus is empty");
    for (size_t i = 0; i < found.gl_pathc; i++)
        replay(found.gl_pathv[i]);
    globfree(&found);
    return 0;
}
