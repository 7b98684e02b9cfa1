/* What the shader model 1 reader and the fixed-function ubershaders share: vec4 helpers, and the stages' epilogues. */
#pragma once

#include "shader/ir/flow.h"
#include "shader/ir/formulas.h"
#include "shader/legacy.h"
#include "shader/sm1/reader.h"

struct vector {
    struct ir_value *c[4];
};

/* Four IR variables, for a vector that is assigned under control flow. */
struct vector_variable {
    struct ir_variable *c[4];
};

struct legacy_builder {
    struct ir_builder builder;
    struct ir_resource *buffers[LEGACY_VERTEX_SLOTS], *srvs[LEGACY_SRV_SLOTS], *samplers[LEGACY_STAGES];
    bool only_2d;
};

static inline struct legacy_builder *legacy_of(struct ir_builder *b)
{
    return CONTAINER_OF(b, struct legacy_builder, builder);
}

/* The vector whose component `i` is `formula`. */
#define EACH(formula) \
    ({ \
        struct vector each; \
        for (unsigned i = 0; i < 4; i++) \
            each.c[i] = (formula); \
        each; \
    })

/* vectors.c */
struct vector vector_of(struct ir_builder *b, float x, float y, float z, float w);
struct vector vector_split(struct ir_builder *b, struct ir_value *whole);
struct vector vector_normalise(struct ir_builder *b, struct vector v); /* xyz only; zero stays zero */
struct vector vector_select(struct ir_builder *b, struct ir_value *condition, struct vector yes, struct vector no);
struct ir_value *vector_dot3(struct ir_builder *b, struct vector x, struct vector y);
struct ir_value *scalar_mix(struct ir_builder *b, struct ir_value *from, struct ir_value *to, struct ir_value *factor);
struct ir_value *scalar_power(struct ir_builder *b, struct ir_value *base,
                              struct ir_value *exponent); /* 0 for base <= 0 */
struct vector_variable vector_variable(struct ir_builder *b, struct vector initial);
struct vector vector_load(struct ir_builder *b, struct vector_variable variable);
void vector_store(struct ir_builder *b, struct vector_variable variable, struct vector value);

/* stages.c */
struct ir_value *legacy_field(struct ir_builder *b, struct legacy_field field);
struct ir_value *legacy_is(struct ir_builder *b, struct legacy_field field, uint32_t value);
struct ir_value *legacy_has(struct ir_builder *b, struct legacy_field field);
struct vector legacy_row_at(struct ir_builder *b, unsigned slot, struct ir_value *row);
struct vector legacy_input(struct ir_builder *b, unsigned location);
struct ir_value *legacy_fog(struct ir_builder *b, struct legacy_field mode, struct vector fog,
                            struct ir_value *distance);

#define ROW_OF(type, member) (offsetof(struct type, member) / sizeof(legacy_row))
#define CONSTANTS(b, slot, type, member) legacy_row_at(b, slot, ir_uint(b, ROW_OF(type, member)))

struct legacy_vertex {
    struct vector position, colours[2], coordinates[LEGACY_STAGES];
    struct ir_value *fog, *point_size;
};

void legacy_end_vertex(struct ir_builder *b, const struct legacy_vertex *vertex, unsigned stages);

struct vector legacy_colour(struct ir_builder *b, unsigned index);
struct vector legacy_coordinates(struct ir_builder *b, unsigned stage);
/* Divides by w if the stage has D3DTTFF_PROJECTED. */
struct vector legacy_project(struct ir_builder *b, unsigned stage, struct vector coordinates);
struct vector legacy_sample(struct ir_builder *b, unsigned stage, struct vector coordinates);
struct vector legacy_bump(struct ir_builder *b, unsigned stage, struct vector coordinates, struct vector slope);
struct ir_value *legacy_luminance(struct ir_builder *b, unsigned stage, struct vector slope);
void legacy_end_pixel(struct ir_builder *b, struct vector colour);

/* fixed_vertex.c, fixed_pixel.c */
void fixed_vertex_ubershader(struct ir_builder *b, bool is_small);
void fixed_pixel_ubershader(struct ir_builder *b, bool is_small);
