/*
 * From version 2.38 on, glibc's headers redirect these functions to __isoc23_* versions that also parse binary numbers.
 * Defining those symbols here lets the command run on glibc 2.34, which ./dev package checks.
 */
#define KEEP_OLD(type, name) \
    type old_##name(const char *text, char **end, int base) __asm__(#name); \
    __attribute__((visibility("hidden"))) type __isoc23_##name(const char *text, char **end, int base) \
    { \
        return old_##name(text, end, base); \
    }

KEEP_OLD(long, strtol)
KEEP_OLD(unsigned long, strtoul)
KEEP_OLD(unsigned long long, strtoull)
