/*
 * One program for each API, written like a careful game: it checks every result, and releases everything at the first
 * failure. Whatever it reads back must be right, unless the device reports that it is lost.
 */
#pragma once

#include "harness/windows.h"

enum { SIDE = 16 }; /* of the window */

struct program {
    const char *name, *dll;
    void (*open)(HMODULE dll, HWND window);
    void (*draw)(uint32_t colour); /* creates a texture and a buffer, fills the back buffer with them, releases them */
    void (*expect)(uint32_t colour); /* reads the back buffer */
    void (*present)(void);
    void (*tour)(void); /* exercises the rest of the API */
    HRESULT (*status)(void);
};

extern const struct program program8, program11, program12;

/* Opens the program, runs `steps`, and releases everything. Returns the first failure, or else the device's status. */
HRESULT attempt(const struct program *program, void (*steps)(const struct program *program));
void one_frame(const struct program *program);
void whole_tour(const struct program *program);
HWND program_window(void); /* recreated if it has been destroyed */

/* Returns an opaque colour with equal red and blue, which reads the same as RGBA and as BGRA. */
static inline uint32_t colour_for(uint32_t number)
{
    return 0xff000000 | (number * 37 & 0xff) * 0x10001 | ((number + 1) * 91 & 0xff) << 8;
}

/* For the programs */

#define TRY(...) try_result(CALL(__VA_ARGS__))
#define EXPECT(value, expected) expect_word(value, expected, __FILE__, __LINE__)

/* Calls a method whose last argument receives an object, and holds the object. A failed call must leave it NULL. */
#define MAKE(object, method, ...) \
    ({ \
        void *made = NULL; \
        HRESULT made_result = CALL(object, method __VA_OPT__(, ) __VA_ARGS__, (void *)&made); \
        CHECK_THAT(SUCCEEDED(made_result) == !!made, #method " gives %#lx and %p", made_result, made); \
        try_result(made_result); \
        hold(made); \
    })

_Noreturn void fail_attempt(HRESULT result);
HRESULT try_result(HRESULT result); /* a failure ends the attempt */
void expect_word(uint32_t value, uint32_t expected, const char *file, int line);
void *hold(void *unknown);
unsigned held_count(void);
void release_down_to(unsigned count);

struct code {
    const void *bytes;
    SIZE_T size;
};

/* Compiles HLSL once per call site. */
#define CODE(profile, source) \
    ({ \
        static ID3DBlob *blob; \
        blob = blob ? blob : compile_hlsl(source, profile); \
        (struct code){CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize)}; \
    })
