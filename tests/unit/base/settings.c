#include "base/log.h"
#include "base/settings/reader.h"
#include "harness/test.h"

#include <string.h>

static struct settings_reader reader;

static const struct settings *from(const char *file)
{
    if (reader.program)
        settings_reader_free(&reader);
    settings_reader_init(&reader, "C:\\Games\\\u00c9t\u00e9 2\\Game.exe");
    settings_read_file(&reader, file, strlen(file));
    return &reader.values;
}

static bool warns(const char *part)
{
    return strstr(text_string(&reader.warnings), part);
}

TEST(the_defaults_are_quiet)
{
    const struct settings *values = from("");

    CHECK_EQUAL(values->log_level, LOG_WARNING);
    CHECK(!values->log_file && !values->shader_dump && !values->adapter);
    CHECK_EQUAL(values->worker_thread, WORKER_THREAD_AUTO);
    CHECK(values->debug_layer);
    CHECK_STRING(text_string(&reader.warnings), "");
}

TEST(a_line_may_be_written_in_many_ways)
{
    static const char *const files[] = {
        "worker_thread=off",
        "  WORKER_THREAD\t=\tOff  \r\n",
        "# a comment\r; another\rworker_thread = \"off\" # why\r",
        "\xef\xbb\xbfworker_thread = 'off'",
        "worker_thread =\u00a0\u201coff\u201d",
        "version = 1\nworker_thread = false ; for now",
        "worker_thread = on\nworker_thread = 0\n\x1a",
    };

    for (size_t i = 0; i < COUNT_OF(files); i++) {
        test_context("file %zu", i);
        CHECK_EQUAL(from(files[i])->worker_thread, WORKER_THREAD_OFF);
        CHECK_STRING(text_string(&reader.warnings), "");
    }
}

TEST(only_the_programs_own_section_applies)
{
    const struct settings *values = from("adapter = all\nlog_level = info\n[ GAME.exe ] # ours\nadapter = ours\n"
                                         "[other.exe]\nadapter = theirs\nlog_level = debug\n[game]\ndebug_layer = no");

    CHECK_STRING(values->adapter, "ours");
    CHECK_EQUAL(values->log_level, LOG_INFO);
    CHECK(!values->debug_layer);
}

TEST(a_stray_byte_garbles_no_other_line)
{
    CHECK_STRING(from("# f\xfcr alle\r\nadapter = \u00e9t\u00e9\r\n")->adapter, "\u00e9t\u00e9");
}

TEST(a_no_break_space_matches_a_space)
{
    CHECK(text_contains("AMD Radeon RX 580", from("adapter = Radeon\u00a0RX")->adapter));
}

TEST(paths_start_at_the_program)
{
    CHECK_STRING(from("log_file = logs\\a#1.txt")->log_file, "C:\\Games\\\u00c9t\u00e9 2\\logs\\a#1.txt");
    CHECK_STRING(from("log_file = \"D:\\a #1;.txt\"")->log_file, "D:\\a #1;.txt");
    CHECK_STRING(from("log_file = a\nlog_file =")->log_file, NULL);
}

TEST(a_mistake_is_named_and_costs_only_its_line)
{
    const struct settings *values = from("adaptor = 1\r\n\r\nlog_level = debgu\r\nnonsense\r\nadapter = 2\r\n");

    CHECK(warns("line 1: there is no setting \"adaptor\". Did you mean \"adapter\"?"));
    CHECK(warns("line 3: log_level cannot be \"debgu\". Did you mean \"debug\"?"));
    CHECK(warns("line 4: \"nonsense\""));
    CHECK_EQUAL(values->log_level, LOG_WARNING);
    CHECK_STRING(values->adapter, "2");
}

TEST(a_newer_format_is_read_as_far_as_it_is_known)
{
    CHECK_STRING(from("version = 2\nadapter = 1")->adapter, "1");
    CHECK(warns("version 1 of the format"));
}

TEST(variables_win_over_the_file, .environment = "TRIPTYCH_ADAPTER=Radeon TRIPTYCH_DEBUG_LAYER=perhaps")
{
    const struct settings *values = from("adapter = 1\ndebug_layer = off");

    settings_read_variables(&reader);
    CHECK_STRING(values->adapter, "Radeon");
    CHECK(!values->debug_layer);
    CHECK(warns("TRIPTYCH_DEBUG_LAYER: debug_layer cannot be \"perhaps\""));
}
