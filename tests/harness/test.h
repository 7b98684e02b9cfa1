/*
 * Tests in C, for Linux and for Windows. A program is any number of files of these, and ./dev test runs it:
 *
 *     TEST(adds_up) { CHECK_EQUAL(1 + 1, 2); }
 *     TEST(hides_things, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object") { ... }
 *
 * A test fails if a check does, if it makes none, or if Vulkan's validation says anything while it runs.
 */
#pragma once

#include "base/util.h"

struct test {
    const char *name;
    void (*run)(void);
    struct test *next;

    /* Tests that agree on these share a process. */
    const char *environment; /* NAME=VALUE, apart by spaces */
    const char *chip;        /* run on this pretend Radeon, which executes nothing, instead of lavapipe */
    bool alone;              /* in a process of its own */

    bool x86;                     /* run it as a 32-bit program too, which is slow where that must be emulated */
    const char *expected_message; /* the output must have this in it, and may have messages of the validation */
};

#define TEST(test_name, ...) \
    static void test_##test_name(void); \
    __attribute__((constructor)) static void add_##test_name(void) \
    { \
        static struct test test = {.name = #test_name, .run = test_##test_name, __VA_ARGS__}; \
        test_add(&test); \
    } \
    static void test_##test_name(void)

/* Each gives whether it held. Any thread may check. */
#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)
#define CHECK_THAT(condition, ...) \
    ({ \
        bool held = (condition); \
        test_check(held, __FILE__, __LINE__, __VA_ARGS__); \
        held; \
    })
#define CHECK_EQUAL(value, expected) test_equal((uint64_t)(value), (uint64_t)(expected), __FILE__, __LINE__, #value)
#define CHECK_RESULT(call, expected) test_equal((uint32_t)(call), (uint32_t)(expected), __FILE__, __LINE__, #call)
#define CHECK_OK(call) test_equal((uint32_t)(call), 0, __FILE__, __LINE__, #call)
#define CHECK_NEAR(value, expected, tolerance) test_near(value, expected, tolerance, __FILE__, __LINE__, #value)
#define CHECK_STRING(value, expected) test_string(value, expected, __FILE__, __LINE__, #value)
/* Four channels of eight bits, each within the tolerance. */
#define CHECK_COLOUR(value, expected, tolerance) test_colour(value, expected, tolerance, __FILE__, __LINE__, #value)

/* These end the test, from any depth of its own thread, if they do not hold. */
#define REQUIRE(condition) (CHECK(condition) ? (void)0 : test_stop())
#define REQUIRE_OK(call) (CHECK_OK(call) ? (void)0 : test_stop())

/* Named in every failure until the next call, or the end of the test: for the rows of a table. */
void test_context(const char *format, ...) PRINTF_LIKE(1, 2);
_Noreturn void test_skip(const char *reason);
/* The path of a file of the project. It lasts until the next call. */
const char *test_source_path(const char *relative);

/* With TEST_WHOLE in the environment the long tests run whole, and without it their quick share. */
bool runs_whole(void);

/* For the macros. */
void test_add(struct test *test);
_Noreturn void test_stop(void);
bool test_check(bool held, const char *file, int line, const char *format, ...) PRINTF_LIKE(4, 5);
bool test_equal(uint64_t value, uint64_t expected, const char *file, int line, const char *what);
bool test_near(double value, double expected, double tolerance, const char *file, int line, const char *what);
bool test_string(const char *value, const char *expected, const char *file, int line, const char *what);
bool test_colour(uint32_t value, uint32_t expected, unsigned tolerance, const char *file, int line, const char *what);
