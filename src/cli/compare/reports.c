/* Writes the two reports: JUnit XML for the CI system, and a self-contained HTML page. */
#include "cli/compare/compare.h"

#include <string.h>

static const char page_start[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<style>\n"
    ":root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }\n"
    "body { max-width: 90rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }\n"
    "th, td { padding: 0.1rem 1.5rem 0.1rem 0; text-align: left; vertical-align: top; }\n"
    "section { margin-top: 2rem; border-top: 1px solid #888; }\n"
    ".different, .unreadable { color: #d6336c; } .same { color: #2f9e44; }\n"
    ".frames { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem; }\n"
    "figure { margin: 0; } img { display: block; width: 100%; image-rendering: pixelated; }\n"
    ".stack { position: relative; } .stack > .over { position: absolute; left: 0; top: 0; }\n"
    ".box { position: absolute; outline: 2px solid #ffd43b; outline-offset: 2px; }\n"
    ".slider { margin-top: 1rem; max-width: 60rem; } .slider input { width: 100%; margin: 0.5rem 0; }\n"
    "</style>\n";

/* The slider clones the two images, so that the page embeds each only once. */
static const char page_end[] =
    "<script>\n"
    "for (const slider of document.querySelectorAll('.slider')) {\n"
    "  const [reference, fresh] = slider.closest('section').querySelectorAll('.frames img');\n"
    "  const over = reference.cloneNode(), input = slider.querySelector('input');\n"
    "  over.className = 'over';\n"
    "  slider.querySelector('.stack').append(fresh.cloneNode(), over);\n"
    "  input.oninput = () => { over.style.clipPath = `inset(0 ${100 - input.value}% 0 0)`; };\n"
    "  input.oninput();\n"
    "}\n"
    "</script>\n</html>\n";

static const char *const kinds[] = {"same", "different", "unreadable"};

/* The length of the UTF-8 sequence at `text`, or zero if it is invalid or XML forbids the character. */
static size_t length_of_character(const uint8_t *text)
{
    static const uint32_t lowest[] = {0, ' ', 0x80, 0x800, 0x10000};
    size_t length = *text < 0x80 ? 1 : __builtin_clz(~((uint32_t)*text << 24));
    uint32_t code = length == 1 ? *text : *text & 0xff >> (length + 1);

    if (length >= COUNT_OF(lowest) || (*text & 0xc0) == 0x80)
        return 0;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool is_excluded = code >> 11 == 0xd800 >> 11 || code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return code >= lowest[length] && !is_excluded ? length : 0;
}

/* Escapes text for XML and HTML, in content and in attributes. */
static const char *escaped(const char *text)
{
    struct text result = {0};

    while (*text) {
        size_t length = length_of_character((const uint8_t *)text);
        if (!length)
            text_append(&result, "\uFFFD");
        else if (strchr("<>&\"'", *text))
            text_append(&result, "&#%d;", *text);
        else
            text_append(&result, "%.*s", (int)length, text);
        text += MAX(length, 1);
    }
    return text_string(&result);
}

void write_junit(const struct comparison *comparison, struct text *xml)
{
    const char *suite = escaped(comparison->reference);

    text_append(xml,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
                "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n",
                suite, comparison->verdicts.count, comparison->counts[FRAME_DIFFERENT],
                comparison->counts[FRAME_UNREADABLE]);
    vector_for_each (verdict, &comparison->verdicts) {
        text_append(xml, "    <testcase classname=\"%s\" name=\"%s\">", suite, escaped(verdict->name));
        if (verdict->kind != FRAME_SAME)
            text_append(xml, "<%s message=\"%s\"/>", verdict->kind == FRAME_DIFFERENT ? "failure" : "error",
                        escaped(verdict->message));
        text_append(xml, "</testcase>\n");
    }
    text_append(xml, "  </testsuite>\n</testsuites>\n");
}

static void append_base64(struct text *html, struct bytes bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = check_alloc(memory_zeroed((bytes.size + 2) / 3 * 4 + 1)), *out = text;
    const uint8_t *in = bytes.data;

    for (size_t i = 0; i < bytes.size; i += 3) {
        size_t count = MIN(bytes.size - i, 3);
        uint32_t group = in[i] << 16 | (count > 1 ? in[i + 1] << 8 : 0) | (count > 2 ? in[i + 2] : 0);
        for (size_t j = 0; j < 4; j++)
            *out++ = (char)(j <= count ? digits[group >> (18 - 6 * j) & 63] : '=');
    }
    text_append(html, "%s", text);
    memory_free(text);
}

static void append_figure(struct text *html, const char *caption, struct bytes png, const char *on_top)
{
    if (!png.data)
        return;
    text_append(html, "<figure><figcaption>%s</figcaption><div class=\"stack\">", caption);
    text_append(html, "<img alt=\"%s\" src=\"data:image/png;base64,", caption);
    append_base64(html, png);
    text_append(html, "\">%s</div></figure>\n", on_top);
}

static const char *outline_of(const struct verdict *verdict)
{
    double across = 100.0 / MAX(verdict->width, 1), down = 100.0 / MAX(verdict->height, 1);
    struct box box = verdict->changed;

    return format_string("<div class=\"box\" style=\"left:%.3f%%;top:%.3f%%;width:%.3f%%;height:%.3f%%\"></div>",
                         box.x * across, box.y * down, box.width * across, box.height * down);
}

static void append_frame(struct text *html, const struct verdict *verdict, size_t number)
{
    text_append(html, "<section id=\"frame-%zu\"><h2>%s</h2><p>%s</p>\n<div class=\"frames\">\n", number,
                escaped(verdict->name), escaped(verdict->message));
    append_figure(html, "Reference", verdict->reference, "");
    append_figure(html, "New", verdict->new, "");
    append_figure(html, "Difference: magenta differs, blue is masked", verdict->difference, outline_of(verdict));
    text_append(html, "</div>\n");
    if (verdict->difference.data)
        text_append(html, "<div class=\"slider\"><label>The reference on the left, and the new frame on the right"
                          "<input type=\"range\" step=\"0.1\"></label><div class=\"stack\"></div></div>\n");
    text_append(html, "</section>\n");
}

static void append_source(struct text *html, const char *heading, const char *path, const struct manifest *manifest)
{
    text_append(html, "<tr><th>%s<td>%s", heading, escaped(path));
    if (manifest->state == MANIFEST_READ)
        text_append(html, "<td>%s<td>%s<td>%s<td>Triptych %s", escaped(manifest->api), escaped(manifest->adapter),
                    escaped(manifest->driver), escaped(manifest->version));
    text_append(html, "\n");
}

void write_page(const struct comparison *comparison, struct text *html)
{
    const struct rules *rules = &comparison->rules;
    size_t count = comparison->verdicts.count;
    const char *title = format_string("%zu of %zu frames are the same", comparison->counts[FRAME_SAME], count);

    text_append(html, "%s<title>%s</title>\n<h1>%s</h1>\n<table>\n", page_start, title, title);
    append_source(html, "Reference", comparison->reference, &comparison->manifests[0]);
    append_source(html, "New", comparison->new, &comparison->manifests[1]);
    text_append(html, "</table>\n<p>In each frame, %g%% of the pixels may differ by more than %u,%u,%u.</p>\n<table>\n",
                rules->fraction * 100, rules->tolerances[0], rules->tolerances[1], rules->tolerances[2]);
    for (size_t i = 0; i < count; i++) {
        const struct verdict *verdict = &comparison->verdicts.items[i];
        const char *name = escaped(verdict->name);
        text_append(html, "<tr><td class=\"%s\">%s<td>%s<td>%s\n", kinds[verdict->kind], kinds[verdict->kind],
                    verdict->kind == FRAME_SAME ? name : format_string("<a href=\"#frame-%zu\">%s</a>", i, name),
                    escaped(verdict->message));
    }
    text_append(html, "</table>\n");
    for (size_t i = 0; i < count; i++) {
        if (comparison->verdicts.items[i].kind != FRAME_SAME)
            append_frame(html, &comparison->verdicts.items[i], i);
    }
    text_append(html, "%s", page_end);
}
