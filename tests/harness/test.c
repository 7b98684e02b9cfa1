/* The main function of a test program. Its arguments are the tests to run (none for all), or --list. */
#include "harness/test.h"

#ifdef _WIN32
#include "harness/windows.h"
#endif

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FAILURES_SHOWN = 20, STATUS_FAILED = 2 };

static struct test *tests, **tests_end = &tests;
static atomic_uint checks, failures;
static bool skipped;
static char context[256];
static jmp_buf stop;

void test_add(struct test *test)
{
    *tests_end = test;
    tests_end = &test->next;
}

void test_stop(void)
{
    longjmp(stop, 1);
}

void test_skip(const char *reason)
{
    printf("%s\n", reason);
    skipped = true;
    test_stop();
}

void test_context(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(context, sizeof(context), format, arguments);
    va_end(arguments);
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

const char *test_source_path(const char *relative)
{
    static char path[4096];
    const char *source = getenv("TEST_SOURCE");

    snprintf(path, sizeof(path), "%s/%s", source ? source : ".", relative);
    return path;
}

bool is_full_run(void)
{
    return getenv("TEST_WHOLE");
}

bool test_check(bool held, const char *file, int line, const char *format, ...)
{
    char message[1024];
    va_list arguments;

    checks++;
    if (held || ++failures > FAILURES_SHOWN)
        return held;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    printf("%s:%d: %s%s%s\n", file + strspn(file, "./"), line, context, *context ? ": " : "", message);
    fflush(stdout);
    return false;
}

bool test_equal(uint64_t value, uint64_t expected, const char *file, int line, const char *what)
{
    return test_check(value == expected, file, line, "%s is %lld (%#llx), not %lld (%#llx)", what, (long long)value,
                      (unsigned long long)value, (long long)expected, (unsigned long long)expected);
}

bool test_near(double value, double expected, double tolerance, const char *file, int line, const char *what)
{
    return test_check(fabs(value - expected) <= tolerance, file, line, "%s is %.9g, not %.9g", what, value, expected);
}

bool test_string(const char *value, const char *expected, const char *file, int line, const char *what)
{
    bool same = value && expected ? !strcmp(value, expected) : value == expected;

    return test_check(same, file, line, "%s is \"%s\", not \"%s\"", what, or_empty(value), or_empty(expected));
}

bool test_colour(uint32_t value, uint32_t expected, unsigned tolerance, const char *file, int line, const char *what)
{
    bool close = true;

    for (unsigned shift = 0; shift < 32; shift += 8)
        close &= abs((int)(value >> shift & 0xff) - (int)(expected >> shift & 0xff)) <= (int)tolerance;
    return test_check(close, file, line, "%s is 0x%08x, not 0x%08x", what, value, expected);
}

static bool run(const struct test *test)
{
    checks = failures = 0;
    skipped = false;
    *context = 0;
    printf("#begin %s\n", test->name);
    fflush(stdout);
    if (!setjmp(stop))
        test->run();
    if (!checks && !skipped)
        CHECK_THAT(false, "The test checks nothing.");
#ifdef _WIN32
    check_no_builtin_direct3d();
#endif
    printf("\n#end %s\n", failures ? "failed" : skipped ? "skipped" : "passed");
    fflush(stdout);
    return !failures;
}

static const struct test *find(const char *name)
{
    const struct test *test = tests;

    while (test && strcmp(test->name, name) != 0)
        test = test->next;
    return test;
}

static int list(void)
{
    for (const struct test *test = tests; test; test = test->next) {
        if (find(test->name) != test) {
            printf("Two tests are named %s.\n", test->name);
            return EXIT_FAILURE;
        }
        printf("#case %s\t%s %s\t%s\t%s\t%s\n", test->name, test->alone ? "alone" : "", test->x86 ? "x86" : "",
               or_empty(test->environment), or_empty(test->chip), or_empty(test->expected_message));
    }
    return EXIT_SUCCESS;
}

int main(int count, char **arguments)
{
    bool passed = true;

    if (count == 2 && !strcmp(arguments[1], "--list"))
        return list();
#ifdef _WIN32
    report_crashes();
#endif
    for (const struct test *test = tests; count == 1 && test; test = test->next)
        passed &= run(test);
    for (int i = 1; i < count; i++) {
        const struct test *test = find(arguments[i]);

        if (!test) {
            printf("There is no test %s.\n", arguments[i]);
            return EXIT_FAILURE;
        }
        passed &= run(test);
    }
    return passed ? EXIT_SUCCESS : STATUS_FAILED;
}
