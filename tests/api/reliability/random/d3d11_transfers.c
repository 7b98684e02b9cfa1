/* The steps of a random Direct3D 11 program that update, copy, map and clear. */
#include "api/reliability/random/d3d11.h"

static D3D11_BOX box_of_words(uint32_t first, uint32_t count)
{
    return (D3D11_BOX){first * 4, 0, 0, (first + count) * 4, 1, 1};
}

static D3D11_BOX box_of_texels(struct box box)
{
    return (D3D11_BOX){box.left, box.top, 0, box.right, box.bottom, 1};
}

void update_whole(struct model *model)
{
    last_uploaded[model->kind] = model;
    if (model->kind == ARGUMENTS)
        make_arguments(model->words, pick(UINT32_MAX));
    else
        randomise(model->words, model->count);
    ON_CONTEXT(UpdateSubresource, model->resource, 0, NULL, model->words, 0, 0);
}

void update_buffer(void)
{
    struct model *to = any(pick(4) ? BUFFER : ARGUMENTS);
    uint32_t first = pick(to->count), count = 1 + pick(to->count - first);
    D3D11_BOX box = box_of_words(first, count);

    if (to->kind == ARGUMENTS || !pick(3)) {
        update_whole(to);
        return;
    }
    last_uploaded[BUFFER] = to;
    randomise(to->words + first, count);
    ON_CONTEXT(UpdateSubresource, to->resource, 0, &box, to->words + first, 0, 0);
}

void update_image(void)
{
    struct model *to = any(IMAGE);
    unsigned part = pick(SUBRESOURCES);
    struct plane plane = plane_of(to->words, part);
    D3D11_BOX box = box_of_texels(any_box(plane.side));

    last_uploaded[IMAGE] = to;
    FOR_TEXELS (box)
        *texel(plane, x, y) = pick(UINT32_MAX);
    ON_CONTEXT(UpdateSubresource, to->resource, part, &box, texel(plane, box.left, box.top), plane.side * 4, 0);
}

/* Source and destination may be the same buffer, and may overlap. */
void copy_words(void)
{
    struct model *to = pick(5) ? any(BUFFER) : models[CONSTANTS], *from = any_to_read(NULL);
    uint32_t count = 1 + pick(MIN(to->count, from->count)), at = pick(to->count - count + 1),
             first = pick(from->count - count + 1);
    D3D11_BOX box = box_of_words(first, count);

    memmove(to->words + at, from->words + first, count * 4);
    note_read(from, first + count);
    ON_CONTEXT(CopySubresourceRegion, to->resource, 0, at * 4, 0, 0, from->resource, 0, &box);
}

void copy_texels(void)
{
    struct model *to = any(IMAGE), *from = any(IMAGE);
    unsigned to_part = pick(SUBRESOURCES), from_part = pick(SUBRESOURCES);

    if (to != from && !pick(4)) {
        memcpy(to->words, from->words, to->count * 4);
        ON_CONTEXT(CopyResource, to->resource, from->resource);
        return;
    }

    struct texel_copy copy = model_any_copy(plane_of(to->words, to_part), plane_of(from->words, from_part));
    D3D11_BOX box = box_of_texels(copy.box);
    ON_CONTEXT(CopySubresourceRegion, to->resource, to_part, copy.left, copy.top, 0, from->resource, from_part, &box);
}

void discard(struct model *model)
{
    randomise(model->words, model->count);
    write_dynamic(model->resource, model->words, model->count * 4);
    model->fresh_from = context == immediate ? 0 : model->count;
}

void map(void)
{
    struct model *model = any(DYNAMIC);
    uint32_t first = model->fresh_from;
    D3D11_MAPPED_SUBRESOURCE mapped;

    if (first == model->count || context != immediate || pick(2)) {
        discard(model);
        return;
    }
    randomise(model->words + first, model->count - first);
    REQUIRE_OK(ON_CONTEXT(Map, model->resource, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped));
    memcpy((uint32_t *)mapped.pData + first, model->words + first, (model->count - first) * 4);
    ON_CONTEXT(Unmap, model->resource, 0);
}

void clear_uav(void)
{
    struct model *model = any_with(pick(2) ? BUFFER : IMAGE, BIND(UNORDERED_ACCESS));
    bool is_image = model->kind == IMAGE;
    uint32_t value = pick(UINT32_MAX), part = is_image ? pick(SUBRESOURCES) : 0;

    for (uint32_t i = 0; i < (is_image ? SUBRESOURCE_WORDS : model->count); i++)
        model->words[part * SUBRESOURCE_WORDS + i] = value;
    ON_CONTEXT(ClearUnorderedAccessViewUint, model->uavs[part], (UINT[4]){value});
}

void clear_target(void)
{
    struct model *image = any_with(IMAGE, BIND(RENDER_TARGET));
    uint32_t value = pick(1 << 20), part = pick(SUBRESOURCES);
    struct box box = any_box(side_of(part));

    model_fill(plane_of(image->words, part), box, value);
    if (is_whole(box, side_of(part)))
        ON_CONTEXT(ClearRenderTargetView, image->rtvs[part], (float[4]){value});
    else
        ON_CONTEXT(ClearView, (void *)image->rtvs[part], (float[4]){value}, &RECT_OF(box), 1);
}
