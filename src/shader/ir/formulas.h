/* Direct3D operations that take several IR instructions, and that more than one reader needs. */
#pragma once

#include "shader/ir/builder.h"

/* Bit masks of shader_dimension values. */
#define IR_SHAPE(name) (1u << SHADER_##name)

enum {
    IR_BUFFERS = IR_SHAPE(RAW_BUFFER) | IR_SHAPE(TYPED_BUFFER),
    IR_MULTISAMPLED = IR_SHAPE(2D_MULTISAMPLED) | IR_SHAPE(2D_MULTISAMPLED_ARRAY),
    IR_CUBES = IR_SHAPE(CUBE) | IR_SHAPE(CUBE_ARRAY),
    IR_2D_SHAPES = IR_SHAPE(2D) | IR_SHAPE(2D_ARRAY),
    IR_LOADABLE = IR_SHAPE(1D) | IR_SHAPE(1D_ARRAY) | IR_2D_SHAPES | IR_SHAPE(3D),
};

struct ir_value *ir_dot(struct ir_builder *b, unsigned count, struct ir_value *const *x, struct ir_value *const *y);

/* The type of the texels of an image or a typed buffer. */
enum ir_type ir_texel_type(const struct ir_resource *resource);
struct ir_value *ir_image_operation(struct ir_builder *b, enum ir_op op, uint64_t literal,
                                    struct ir_value *const operands[IR_IMAGE_OPERANDS]);
/*
 * Whether the tiles that `read` touched are mapped. Vulkan reports no residency for buffers, so they count as mapped.
 */
struct ir_value *ir_residency(struct ir_builder *b, struct ir_value *read);

/*
 * Implements resinfo: the extents, padded with zeros, then the mip count. A level that does not exist has zero extents.
 */
void ir_image_dimensions(struct ir_builder *b, struct ir_value *image, struct ir_value *level,
                         struct ir_value *dimensions[4]);
/* The byte offset index * stride + within. The index is clamped, so an out-of-range offset cannot wrap into range. */
struct ir_value *ir_structure_offset(struct ir_builder *b, struct ir_value *index, uint32_t stride,
                                     struct ir_value *within);
/* A buffer's length: in bytes if it is raw, in structures if structured, in texels if typed. */
struct ir_value *ir_buffer_length(struct ir_builder *b, struct ir_value *buffer);
/* A sample's standard position, as a float2 relative to the pixel's centre. Zero if the sample does not exist. */
struct ir_value *ir_sample_position(struct ir_builder *b, struct ir_value *sample_count, struct ir_value *sample);
/* Converts EvaluateAttributeSnapped's offsets, which are signed 4-bit sixteenths of a pixel, to a float2. */
struct ir_value *ir_snapped_offset(struct ir_builder *b, struct ir_value *x, struct ir_value *y);

/* Maps the program type in a DXBC or DXIL version token to a stage. Returns false for any other type. */
bool ir_stage_of(uint32_t program_type, enum shader_stage *stage);
/* The ir_interpolation flags for a D3D_INTERPOLATION_MODE. */
uint8_t ir_interpolation_of(unsigned mode);
/* Emits the pass-through control-point phase of a hull shader that declares none. */
void ir_pass_through_control_point(struct ir_builder *b);
/* Opens the `if` in which one invocation of a hull shader computes the patch constants, from all control points. */
void ir_begin_patch_constants(struct ir_builder *b);
/* Copies each register of `signature` from one input vertex to the outputs. */
void ir_copy_vertex(struct ir_builder *b, const struct shader_signature *signature, struct ir_value *vertex);
