#include "cli/formats/exe.h"

#include "base/stamp.h"

#include <string.h>

/*
 * PE offsets, one enum for each base: the file, the signature, PE32's optional header, a section header, the CLR
 * header.
 */
enum { SIGNATURE_POINTER = 0x3c, WINE_MARK = 0x40 };
enum { MACHINE = 4, SECTION_COUNT = 6, OPTIONAL_SIZE = 20, CHARACTERISTICS = 22, OPTIONAL_HEADER = 24 };
enum { DIRECTORY_COUNT = 92, DIRECTORIES = 96, MANAGED_DIRECTORY = 14 };
enum { SECTION_ADDRESS = 12, SECTION_SIZE = 16, SECTION_OFFSET = 20, SECTION_ROW = 40 };
enum { MANAGED_FLAGS = 16 };

enum { MACHINE_X86 = 0x14c, MACHINE_X64 = 0x8664, IS_DLL = 0x2000, ONLY_MANAGED = 1, NEEDS_32_BITS = 2 };

struct file {
    const uint8_t *bytes;
    size_t size;
};

/* Reads a little-endian number. Returns zero outside the file. */
static uint32_t number_at(struct file file, uint64_t offset, size_t size)
{
    uint32_t number = 0;

    if (range_fits(offset, size, file.size))
        memcpy(&number, file.bytes + offset, size);
    return number;
}

static uint8_t lower(uint8_t letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter;
}

/* Matches `text` at `offset`, ignoring case, with characters of `width` bytes. */
static bool has_at(struct file file, uint64_t offset, const char *text, size_t width)
{
    for (; *text; text++, offset += width) {
        uint32_t letter = number_at(file, offset, width);
        if (letter > UINT8_MAX || lower(letter) != lower(*text))
            return false;
    }
    return true;
}

/* A .NET AnyCPU program is marked as x86, but runs as a 64-bit process. */
static bool is_any_cpu(struct file file, uint64_t header)
{
    uint64_t optional = header + OPTIONAL_HEADER, row = optional + number_at(file, header + OPTIONAL_SIZE, 2);
    uint32_t address = number_at(file, optional + DIRECTORIES + MANAGED_DIRECTORY * 8, 4);

    if (!address || number_at(file, optional + DIRECTORY_COUNT, 4) <= MANAGED_DIRECTORY)
        return false;
    for (uint32_t left = number_at(file, header + SECTION_COUNT, 2); left; left--, row += SECTION_ROW) {
        uint32_t within = address - number_at(file, row + SECTION_ADDRESS, 4);
        uint64_t flags = (uint64_t)number_at(file, row + SECTION_OFFSET, 4) + within + MANAGED_FLAGS;
        if (within < number_at(file, row + SECTION_SIZE, 4))
            return (number_at(file, flags, 4) & (ONLY_MANAGED | NEEDS_32_BITS)) == ONLY_MANAGED;
    }
    return false;
}

/*
 * Strings to search the file for. Most engines load Direct3D with LoadLibrary, so the import table alone would miss it.
 */
static const struct {
    const char *text;
    unsigned apis;
    const char *layer;
} markers[] = {
    {"d3d8.dll", .apis = API_8},           {"Direct3DCreate8", .apis = API_8},    {"d3d9.dll", .apis = API_9},
    {"Direct3DCreate9", .apis = API_9},    {"d3d10.dll", .apis = API_10},         {"d3d10_1.dll", .apis = API_10},
    {"D3D10CreateDevice", .apis = API_10}, {"d3d11.dll", .apis = API_11},         {"D3D11CreateDevice", .apis = API_11},
    {"d3d12.dll", .apis = API_12},         {"D3D12CreateDevice", .apis = API_12}, {"DXVK_LOG_LEVEL", .layer = "DXVK"},
    {"VKD3D_CONFIG", .layer = "vkd3d"},    {"ReShade.ini", .layer = "ReShade"},
};

static void read_version(struct file file, size_t offset, struct exe *exe)
{
    size_t length = 0;

    for (uint32_t letter; length + 1 < sizeof(exe->version); exe->version[length++] = (char)letter) {
        letter = number_at(file, offset + length, 1);
        if (letter <= ' ' || letter > '~')
            break;
    }
    exe->version[length] = 0;
}

static void find_markers(struct file file, struct exe *exe)
{
    bool starts_marker[UINT8_MAX + 1] = {0};

    starts_marker[lower(STAMP_START[0])] = true;
    for (size_t i = 0; i < COUNT_OF(markers); i++)
        starts_marker[lower(markers[i].text[0])] = true;
    for (size_t at = 0; at < file.size; at++) {
        if (!starts_marker[lower(file.bytes[at])])
            continue;
        size_t width = number_at(file, at + 1, 1) ? 1 : 2;
        for (size_t i = 0; i < COUNT_OF(markers); i++) {
            if (has_at(file, at, markers[i].text, width)) {
                exe->apis |= markers[i].apis;
                exe->layer = exe->layer ?: markers[i].layer;
            }
        }
        if (!exe->version[0] && has_at(file, at, STAMP_START, 1))
            read_version(file, at + strlen(STAMP_START), exe);
    }
}

bool exe_parse(const void *bytes, size_t size, struct exe *exe)
{
    struct file file = {bytes, size};
    uint64_t header = number_at(file, SIGNATURE_POINTER, 4);
    uint32_t machine = number_at(file, header + MACHINE, 2);

    *exe = (struct exe){0};
    if (!range_fits(header, OPTIONAL_HEADER, size) || memcmp(bytes, "MZ", 2) != 0 ||
        memcmp(file.bytes + header, "PE\0", 4) != 0)
        return false;
    if (machine == MACHINE_X64 || machine == MACHINE_X86)
        exe->architecture = machine == MACHINE_X64 || is_any_cpu(file, header) ? "x64" : "x86";
    exe->is_dll = number_at(file, header + CHARACTERISTICS, 2) & IS_DLL;
    exe->layer = has_at(file, WINE_MARK, "Wine ", 1) ? "Wine" : NULL;
    find_markers(file, exe);
    return true;
}
