/* triptych compare: parses the options, pairs the frames, and reports or accepts the results. */
#include "cli/compare/compare.h"

#include "base/capture.h"
#include "base/files/file.h"
#include "cli/os.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Parses comma-separated integers. Returns their count, or zero if the text is invalid. */
static size_t parse_list(const char *text, uint32_t *numbers, size_t maximum, uint32_t highest)
{
    for (size_t count = 0; count < maximum && *text >= '0' && *text <= '9'; text++) {
        char *end;
        unsigned long long number = strtoull(text, &end, 10);
        if (number > highest || (*end && *end != ','))
            return 0;
        numbers[count++] = number;
        if (!*(text = end))
            return count;
    }
    return 0;
}

static void parse_tolerance(const char *text, struct rules *rules)
{
    uint32_t numbers[3];
    size_t count = parse_list(text, numbers, 3, UINT8_MAX);

    if (count != 1 && count != 3)
        die("--tolerance cannot be \"%s\". It takes a number from 0 to 255, or three such as 2,2,4.", text);
    for (size_t i = 0; i < 3; i++)
        rules->tolerances[i] = numbers[i % count];
}

static void parse_mask(const char *text, struct rules *rules)
{
    const char *colon = strrchr(text, ':');
    uint32_t numbers[4];

    if (parse_list(colon ? colon + 1 : text, numbers, 4, UINT16_MAX) != 4 || !numbers[2] || !numbers[3])
        die("--mask cannot be \"%s\". It takes X,Y,WIDTH,HEIGHT, after the name of a frame and a colon if it is "
            "for only one.",
            text);
    checked_push(&rules->masks, (struct mask){colon ? format_string("%.*s", (int)(colon - text), text) : NULL,
                                              {numbers[0], numbers[1], numbers[2], numbers[3]}});
}

static void add_frame(struct comparison *comparison, const char *file, const char *reference, const char *new)
{
    const char *name = format_string("%.*s", (int)strlen(file) - (path_has_suffix(file, ".png") ? 4 : 0), file);

    checked_push(&comparison->verdicts, (struct verdict){name, reference, .new_path = new});
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static struct manifest checked_manifest(const char *folder)
{
    struct manifest manifest = manifest_read(folder);

    if (manifest.state == MANIFEST_TOO_NEW)
        die("%s/" CAPTURE_MANIFEST " is from a later release. Use that release, or capture again.", folder);
    if (manifest.state == MANIFEST_DAMAGED)
        print_error("%s/" CAPTURE_MANIFEST " cannot be read. The frames are compared all the same.", folder);
    return manifest;
}

static void pair_folders(struct comparison *comparison)
{
    strings files = os_list_folder(comparison->reference), more = os_list_folder(comparison->new);

    vector_for_each (file, &more)
        checked_push(&files, *file);
    if (files.count)
        qsort((void *)files.items, files.count, sizeof(*files.items), by_name);
    for (size_t i = 0; i < files.count; i++) {
        const char *file = files.items[i];
        if (path_has_suffix(file, ".png") && (!i || strcmp(file, files.items[i - 1]) != 0))
            add_frame(comparison, file, format_string("%s/%s", comparison->reference, file),
                      format_string("%s/%s", comparison->new, file));
    }
    if (!comparison->verdicts.count)
        die("Neither %s nor %s has a PNG. Run \"triptych capture\" first.", comparison->reference, comparison->new);
    comparison->manifests[0] = checked_manifest(comparison->reference);
    comparison->manifests[1] = checked_manifest(comparison->new);
}

static void find_pairs(struct comparison *comparison, bool accepts)
{
    const char *reference = comparison->reference, *new = comparison->new;
    bool are_folders = os_is_folder(new);

    if (!are_folders && !os_is_file(new))
        die("There is no folder or file \"%s\". Run \"triptych capture\" first.", new);
    if (are_folders ? os_is_file(reference) : os_is_folder(reference))
        die("Of %s and %s, only one is a folder. Give two folders, or two PNG files.", reference, new);
    if (!accepts && !os_is_folder(reference) && !os_is_file(reference))
        die("There is no folder or file \"%s\". To make the first references, add --accept.", reference);
    if (are_folders)
        pair_folders(comparison);
    else
        add_frame(comparison, path_file_name(new), reference, new);
    vector_for_each (mask, &comparison->rules.masks) {
        bool is_used = !mask->name;
        vector_for_each (verdict, &comparison->verdicts)
            is_used = is_used || !strcmp(verdict->name, mask->name);
        if (!is_used)
            die("--mask names the frame \"%s\", and there is none. A name is that of the file, without .png.",
                mask->name);
    }
}

static void save(const char *path, const void *data, size_t size)
{
    if (!file_replace(path, data, size))
        die("%s cannot be written. Check the folder's permissions and free space.", path);
}

static void save_report(const struct comparison *comparison, const char *path,
                        void (*write)(const struct comparison *, struct text *))
{
    struct text report = {0};

    write(comparison, &report);
    save(path, text_string(&report), report.length);
    text_free(&report);
}

/* Implements --accept. References within the tolerance stay, so that small errors cannot add up. None is deleted. */
static int accept(const struct comparison *comparison)
{
    size_t count = 0, size;

    vector_for_each (verdict, &comparison->verdicts) {
        if (!verdict->new.data && verdict->kind == FRAME_UNREADABLE &&os_is_file(verdict->new_path))
            die("%s Nothing has been accepted.", verdict->message);
    }
    vector_for_each (verdict, &comparison->verdicts) {
        if (verdict->new.data)
            save(verdict->reference_path, verdict->new.data, verdict->new.size);
        else if (verdict->kind != FRAME_SAME)
            printf("%s has no new frame. Delete it if it is no longer wanted.\n", verdict->reference_path);
        count += verdict->new.data != NULL;
    }
    void *manifest = file_read(format_string("%s/" CAPTURE_MANIFEST, comparison->new), (size_t)64 * MIB, &size);
    if (count && manifest)
        save(format_string("%s/" CAPTURE_MANIFEST, comparison->reference), manifest, size);
    printf("Updated %zu of %zu references in %s\n", count, comparison->verdicts.count, comparison->reference);
    return STATUS_OK;
}

static int conclude(const struct comparison *comparison, const char *page)
{
    const struct manifest *old = &comparison->manifests[0], *new = &comparison->manifests[1];

    if (comparison->counts[FRAME_DIFFERENT] && old->state == MANIFEST_READ && new->state == MANIFEST_READ &&
        (strcmp(old->adapter, new->adapter) != 0 || strcmp(old->driver, new->driver) != 0))
        printf("The references are from %s with %s, and the new frames from %s with %s.\n", old->adapter, old->driver,
               new->adapter, new->driver);
    printf("%zu of %zu frames are the same. See %s\n", comparison->counts[FRAME_SAME], comparison->verdicts.count,
           page);
    if (comparison->counts[FRAME_UNREADABLE])
        return STATUS_ERROR;
    return comparison->counts[FRAME_DIFFERENT] ? STATUS_FAILED : STATUS_OK;
}

static int run_compare(const struct command *command, char **arguments)
{
    const char *tolerance = "0", *pixels = "0", *junit = NULL, *page = NULL;
    strings masks = {0};
    bool accepts = false;
    const struct option options[] = {
        {"tolerance", .value = &tolerance},
        {"pixels", .value = &pixels},
        {"mask", .values = &masks},
        {"junit", .value = &junit},
        {"html", .value = &page},
        {"accept", .flag = &accepts},
        {0},
    };
    strings paths = parse_options(command, arguments, options, false);

    if (paths.count != 2)
        die("compare needs two folders, or two PNG files: triptych compare REFERENCE NEW");
    struct comparison comparison = {.reference = paths.items[0], .new = paths.items[1]};
    parse_tolerance(tolerance, &comparison.rules);
    comparison.rules.fraction =
        parse_number("pixels", format_string("%.*s", (int)strcspn(pixels, "%"), pixels), 0, 100) / 100;
    vector_for_each (mask, &masks)
        parse_mask(*mask, &comparison.rules);
    find_pairs(&comparison, accepts);

    vector_for_each (verdict, &comparison.verdicts) {
        compare_frame(&comparison.rules, verdict);
        comparison.counts[verdict->kind]++;
        if (verdict->kind != FRAME_SAME || verdict->changed.width)
            printf("%s: %s%s\n", verdict->name, verdict->message, verdict->kind ? "" : " That is allowed.");
    }
    const char *beside = os_is_folder(comparison.new) ? format_string("%s/", comparison.new) : comparison.new;
    page = page ?: check_alloc(path_beside(beside, "report.html"));
    save_report(&comparison, page, write_page);
    save_report(&comparison, junit ?: check_alloc(path_beside(beside, "junit.xml")), write_junit);
    return accepts ? accept(&comparison) : conclude(&comparison, page);
}

const struct command compare_command = {
    .name = "compare",
    .summary = "compare captured frames with their references",
    .usage = "REFERENCE NEW [OPTION...]",
    .help = "Compares the PNG files of two folders by name, or two files, and writes two reports.\n"
            "\n"
            "  --tolerance N | R,G,B         how far each channel may differ, of 255 (0)\n"
            "  --pixels PERCENT              the share of a frame's pixels that may differ by more (0)\n"
            "  --mask [NAME:]X,Y,W,H         a region to leave out, of all frames or of one; may come several times\n"
            "  --html FILE                   the page with the pictures (NEW/report.html)\n"
            "  --junit FILE                  the report for a CI system (NEW/junit.xml)\n"
            "  --accept                      make the frames that differ the references\n"
            "\n"
            "Exit status: 0 the same, or accepted; 1 different; 2 could not compare.\n",
    .run = run_compare,
};
