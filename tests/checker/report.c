/* The checker's messages. Each begins with a line that fails the test: see tools/devtools/checker.py. */
#include "checker/checker.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { REPORTS_PER_SUBMISSION = 4, DEPENDENCIES_SHOWN = 6 };

struct name {
    uint64_t bit;
    const char *text;
};

#define S(name) {STAGE(name), #name}
#define A(name) {ACCESS(name), #name}

static unsigned report_count;

PRINTF_LIKE(2, 3) static void append(struct text *text, const char *format, ...)
{
    size_t length = strlen(text->chars);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text->chars + length, sizeof(text->chars) - length, format, arguments);
    va_end(arguments);
}

struct text name_mask(enum mask mask, uint64_t bits)
{
    /* clang-format off */
    const struct name stages[] = {
        S(TOP_OF_PIPE), S(DRAW_INDIRECT), S(VERTEX_INPUT), S(INDEX_INPUT), S(VERTEX_ATTRIBUTE_INPUT), S(VERTEX_SHADER),
        S(TESSELLATION_CONTROL_SHADER), S(TESSELLATION_EVALUATION_SHADER), S(GEOMETRY_SHADER),
        S(PRE_RASTERIZATION_SHADERS), S(EARLY_FRAGMENT_TESTS), S(FRAGMENT_SHADER), S(LATE_FRAGMENT_TESTS),
        S(COLOR_ATTACHMENT_OUTPUT), S(COMPUTE_SHADER), S(ALL_TRANSFER), S(COPY), S(RESOLVE), S(BLIT), S(CLEAR),
        S(BOTTOM_OF_PIPE), S(HOST), S(ALL_GRAPHICS), S(ALL_COMMANDS), {TRANSITION_STAGE, "LAYOUT_TRANSITION"},
        {STAGE_EXT(TRANSFORM_FEEDBACK), "TRANSFORM_FEEDBACK"},
        {STAGE_EXT(CONDITIONAL_RENDERING), "CONDITIONAL_RENDERING"},
        {STAGE_EXT(COMMAND_PREPROCESS), "COMMAND_PREPROCESS"}, {0},
    }, accesses[] = {
        A(INDIRECT_COMMAND_READ), A(INDEX_READ), A(VERTEX_ATTRIBUTE_READ), A(UNIFORM_READ), A(SHADER_READ),
        A(SHADER_WRITE), A(SHADER_SAMPLED_READ), A(SHADER_STORAGE_READ), A(SHADER_STORAGE_WRITE),
        A(COLOR_ATTACHMENT_READ), A(COLOR_ATTACHMENT_WRITE), A(DEPTH_STENCIL_ATTACHMENT_READ),
        A(DEPTH_STENCIL_ATTACHMENT_WRITE), A(TRANSFER_READ), A(TRANSFER_WRITE), A(HOST_READ), A(HOST_WRITE),
        A(MEMORY_READ), A(MEMORY_WRITE), {ACCESS_EXT(TRANSFORM_FEEDBACK_WRITE), "TRANSFORM_FEEDBACK_WRITE"},
        {ACCESS_EXT(TRANSFORM_FEEDBACK_COUNTER_READ), "COUNTER_READ"},
        {ACCESS_EXT(TRANSFORM_FEEDBACK_COUNTER_WRITE), "COUNTER_WRITE"},
        {ACCESS_EXT(CONDITIONAL_RENDERING_READ), "CONDITIONAL_RENDERING_READ"}, {0},
    };
    /* clang-format on */
    struct text text = {0};

    for (const struct name *name = mask <= DESTINATION_STAGES ? stages : accesses; name->bit; name++) {
        if (bits & name->bit)
            append(&text, "%s%s", *text.chars ? "|" : "", name->text);
        bits &= ~name->bit;
    }
    if (bits)
        append(&text, "%s%#" PRIx64, *text.chars ? "|" : "", bits);
    if (!*text.chars)
        append(&text, "NONE");
    return text;
}

static struct text name_region(const struct region *region)
{
    static const char *const axes[AXIS_COUNT] = {"planes", "mips", "layers", "x", "y", "z"};
    const struct image *image = region->image;
    struct text text = {0};

    if (!image) {
        append(&text, "bytes [%" PRIu64 ", %" PRIu64 ") of %smemory %u", region->begin, region->end,
               region->memory->mapped ? "mapped " : "", region->memory->number);
        return text;
    }
    append(&text, "image %u (%ux%ux%u, VkFormat %d)", image->number, image->info.extent.width,
           image->info.extent.height, image->info.extent.depth, image->info.format);
    for (enum axis axis = 0; axis < AXIS_COUNT; axis++) {
        struct span span = region->spans[axis];
        if (span.end != UINT32_MAX)
            append(&text, " %s [%u, %u)", axes[axis], span.begin, span.end);
        else if (span.begin)
            append(&text, " %s from %u", axes[axis], span.begin);
    }
    return text;
}

static void append_access(struct text *text, const struct access *access)
{
    const uint64_t general = ACCESS(MEMORY_READ) | ACCESS(MEMORY_WRITE) | ACCESS(SHADER_READ) | ACCESS(SHADER_WRITE);

    append(text, "%s", access->command);
    if (access->usage.stage != STAGE(HOST))
        append(text, " #%" PRIu64 " on queue %u", access->position, access->queue);
    append(text, " (%s, %s)", name_mask(SOURCE_STAGES, access->usage.stage).chars,
           name_mask(SOURCE_ACCESS, access->usage.access & ~general).chars);
}

static const char *kind_of(const struct conflict *conflict)
{
    if (conflict->later.usage.stage == STAGE(HOST))
        return "HOST-READ";
    if (!conflict->earlier.usage.writes)
        return "WRITE-AFTER-READ";
    return conflict->later.usage.writes ? "WRITE-AFTER-WRITE" : "READ-AFTER-WRITE";
}

static void print_dependency(const struct dependency *dependency)
{
    const uint64_t *masks = dependency->masks;

    if (dependency->waits_for) {
        fprintf(stderr, "    #%" PRIu64 " waits for a semaphore at %s\n", dependency->position,
                name_mask(DESTINATION_STAGES, masks[DESTINATION_STAGES]).chars);
        return;
    }
    fprintf(stderr, "    #%" PRIu64 " %s, %s -> %s, %s on %s\n", dependency->position,
            name_mask(SOURCE_STAGES, masks[SOURCE_STAGES]).chars, name_mask(SOURCE_ACCESS, masks[SOURCE_ACCESS]).chars,
            name_mask(DESTINATION_STAGES, masks[DESTINATION_STAGES]).chars,
            name_mask(DESTINATION_ACCESS, masks[DESTINATION_ACCESS]).chars,
            dependency->region.memory ? name_region(&dependency->region).chars : "all memory");
}

void report_conflict(const struct conflict *conflict, enum verdict verdict, const struct dependency *since,
                     size_t count)
{
    static const char *const faults[] = {
        [NOT_ORDERED] = "does not wait for",
        [NOT_AVAILABLE] = "waits, but no source access scope has the write of",
        [NOT_VISIBLE] = "waits, but is in no destination access scope for the write of",
    };
    struct text text = {0};

    if (report_count++ >= REPORTS_PER_SUBMISSION)
        return;
    append_access(&text, &conflict->later);
    append(&text, " %s ", faults[verdict]);
    append_access(&text, &conflict->earlier);
    fprintf(stderr, "Barrier checker: [ UNORDERED-%s ] %s, in %s%s. Barriers and waits between them: %zu\n",
            kind_of(conflict), text.chars, name_region(&conflict->later.region).chars,
            conflict->earlier.region.image == conflict->later.region.image ? "" : ", through an alias", count);
    for (size_t i = 0; i < MIN(count, DEPENDENCIES_SHOWN); i++)
        print_dependency(&since[i]);
}

void report_layout(const struct access *access, VkImageLayout actual)
{
    struct text text = {0};

    if (report_count++ >= REPORTS_PER_SUBMISSION)
        return;
    append_access(&text, access);
    fprintf(stderr, "Barrier checker: [ WRONG-LAYOUT ] %s expects VkImageLayout %d, but finds %d in %s.\n", text.chars,
            access->layout, actual, name_region(&access->region).chars);
}

void reset_report_limit(void)
{
    report_count = 0;
}
