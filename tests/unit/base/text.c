#include "base/files/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "harness/test.h"

#define BYTES(literal) literal, sizeof(literal) - 1

TEST(every_encoding_gives_utf8)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *text;
    } rows[] = {
        {BYTES(""), ""},
        {BYTES("a\xc3\xa9"), "a\u00e9"},
        {BYTES("\xef\xbb\xbfz\xc3\xa9"), "z\u00e9"},
        {BYTES("a\xe9\x80"), "a\u00e9\u20ac"},
        {BYTES("\xff\xfez\0\xe9\0\x3d\xd8\x00\xde"), "z\u00e9\U0001f600"},
        {BYTES("\xfe\xff\0z\0\xe9"), "z\u00e9"},
        {BYTES("z\0\xe9\0"), "z\u00e9"},
        {BYTES("\0z\0\xe9\0"), "z\u00e9"},
        {BYTES("\xff\xfe\x3d\xd8"), "\ufffd"},
        {BYTES("xy\0z"), "xyz"},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char *text = text_from_file(rows[i].bytes, rows[i].size);

        test_context("row %zu", i);
        CHECK_STRING(text, rows[i].text);
        memory_free(text);
    }
}

TEST(comparisons_ignore_letter_case)
{
    CHECK(text_equals("\u00c9t\u00e9.EXE", "\u00e9T\u00c9.exe"));
    CHECK(!text_equals("game", "game2"));
    CHECK(!text_equals("game2", "game"));
    CHECK(text_contains("AMD Radeon RX", "radeon"));
    CHECK(!text_contains("AMD", "AMD Radeon"));
    CHECK(text_list_contains("one, Two three", "two"));
    CHECK(!text_list_contains("one, twofold", "two"));
    CHECK_EQUAL(text_distance("Kitten", "sitting"), 3);
}

TEST(files_come_back_from_folders_that_did_not_exist)
{
    const char *path = "new folder/\u00e9/file";
    size_t size = 0;

    REQUIRE(file_write(path, "abc", 3));
    char *read = file_read(path, 3, &size);
    CHECK_STRING(read, "abc");
    CHECK_EQUAL(size, 3);
    CHECK(!file_read(path, 2, &size));
    CHECK(!file_read("new folder", KIB, &size));
    memory_free(read);
}
