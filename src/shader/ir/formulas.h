/* Direct3D operations that more than one reader needs, and that take several instructions. */
#pragma once

#include "shader/ir/builder.h"

/* Sets of the values of shader_dimension. */
#define IR_SHAPE(name) (1u << SHADER_##name)

enum {
    IR_BUFFERS = IR_SHAPE(RAW_BUFFER) | IR_SHAPE(TYPED_BUFFER),
    IR_MULTISAMPLED = IR_SHAPE(2D_MULTISAMPLED) | IR_SHAPE(2D_MULTISAMPLED_ARRAY),
    IR_CUBES = IR_SHAPE(CUBE) | IR_SHAPE(CUBE_ARRAY),
    IR_PLANES = IR_SHAPE(2D) | IR_SHAPE(2D_ARRAY),
    IR_LOADABLE = IR_SHAPE(1D) | IR_SHAPE(1D_ARRAY) | IR_PLANES | IR_SHAPE(3D),
};

struct ir_value *ir_dot(struct ir_builder *b, unsigned count, struct ir_value *const *x, struct ir_value *const *y);

/* The type of the texels of an image or a typed buffer. */
enum ir_type ir_texel_type(const struct ir_resource *resource);
struct ir_value *ir_image_operation(struct ir_builder *b, enum ir_op op, uint64_t literal,
                                    struct ir_value *const operands[IR_IMAGE_OPERANDS]);
/* Whether the tiles that `read` touched are mapped. Vulkan cannot tell for buffers, so those always are. */
struct ir_value *ir_residency(struct ir_builder *b, struct ir_value *read);

/* The extents, then zeros, then the number of levels. The extents of a level that does not exist are zero. */
void ir_image_dimensions(struct ir_builder *b, struct ir_value *image, struct ir_value *level,
                         struct ir_value *dimensions[4]);
/* The offset of a byte within a structure of a buffer. One that is out of range stays so, however large its index. */
struct ir_value *ir_structure_offset(struct ir_builder *b, struct ir_value *index, uint32_t stride,
                                     struct ir_value *within);
/* Bytes, structures or texels. */
struct ir_value *ir_buffer_length(struct ir_builder *b, struct ir_value *buffer);
/* Two floats, from the pixel's centre; zero where there is no such sample. */
struct ir_value *ir_sample_position(struct ir_builder *b, struct ir_value *sample_count, struct ir_value *sample);
/* Two floats, from two signed four-bit counts of sixteenths of a pixel. */
struct ir_value *ir_snapped_offset(struct ir_builder *b, struct ir_value *x, struct ir_value *y);

/* The stage of a program type, as the version of DXBC or DXIL has it; false if there is none. */
bool ir_stage_of(uint32_t program_type, enum shader_stage *stage);
/* The ir_interpolation flags for a D3D_INTERPOLATION_MODE. */
uint8_t ir_interpolation_of(unsigned mode);
/* The control-point phase of a hull shader that has none of its own. */
void ir_pass_control_point(struct ir_builder *b);
/* Opens the `if` in which one invocation of a hull shader computes the patch constants, from all control points. */
void ir_begin_patch_constants(struct ir_builder *b);
/* Copies each register of `signature` from one input vertex to the outputs. */
void ir_copy_vertex(struct ir_builder *b, const struct shader_signature *signature, struct ir_value *vertex);
