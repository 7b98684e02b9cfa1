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

    /* Tests with the same `environment` and `chip` share a process. */
    const char *environment; /* NAME=VALUE, separated by spaces */
    const char *chip;        /* run on RADV or ANV on drm-shim as this chip, which executes nothing */
    bool alone;              /* in a process of its own */

    bool x86; /* run it as a 32-bit program too, which is slow where that must be emulated */
    /*
     * The output must contain this text. If it is the identifier of a validation message, that one message is
     * excused, and any other still fails the test.
     */
    const char *expected_message;
};

#define TEST(test_name, ...) \
    static void test_##test_name(void); \
    __attribute__((constructor)) static void add_##test_name(void) \
    { \
        static struct test test = {.name = #test_name, .run = test_##test_name, __VA_ARGS__}; \
        test_add(&test); \
    } \
    static void test_##test_name(void)

/* Each check evaluates to whether it passed. Any thread may check. */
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

/* On failure these end the test, by longjmp(). Use them only on the test's own thread. */
#define REQUIRE(condition) (CHECK(condition) ? (void)0 : test_stop())
#define REQUIRE_OK(call) (CHECK_OK(call) ? (void)0 : test_stop())

/* Sets a prefix for failure messages, such as the row of a table, until the next call or the end of the test. */
void test_context(const char *format, ...) PRINTF_LIKE(1, 2);
_Noreturn void test_skip(const char *reason);
/* Returns the full path of a file in the source tree, valid until the next call. */
const char *test_source_path(const char *relative);

/* Whether TEST_WHOLE is set, which makes the long tests run in full instead of a quick sample. */
bool is_full_run(void);

/* For the macros. */
void test_add(struct test *test);
_Noreturn void test_stop(void);
bool test_check(bool held, const char *file, int line, const char *format, ...) PRINTF_LIKE(4, 5);
bool test_equal(uint64_t value, uint64_t expected, const char *file, int line, const char *what);
bool test_near(double value, double expected, double tolerance, const char *file, int line, const char *what);
bool test_string(const char *value, const char *expected, const char *file, int line, const char *what);
bool test_colour(uint32_t value, uint32_t expected, unsigned tolerance, const char *file, int line, const char *what);
