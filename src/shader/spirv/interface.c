/* Declares and accesses a stage's inputs and outputs. Each variable is declared when it is first used. */
#include "shader/spirv/writer.h"

static const struct {
    SpvBuiltIn builtin;
    SpvCapability capability;
    uint8_t length; /* for built-ins that are always arrays */
} builtins[IR_BUILTIN_COUNT] = {
    [IR_POSITION] = {SpvBuiltInPosition},
    [IR_POINT_SIZE] = {SpvBuiltInPointSize},
    [IR_CLIP_DISTANCE] = {SpvBuiltInClipDistance, SpvCapabilityClipDistance},
    [IR_CULL_DISTANCE] = {SpvBuiltInCullDistance, SpvCapabilityCullDistance},
    [IR_LAYER] = {SpvBuiltInLayer, SpvCapabilityGeometry},
    [IR_VIEWPORT] = {SpvBuiltInViewportIndex, SpvCapabilityMultiViewport},
    [IR_VERTEX_INDEX] = {SpvBuiltInVertexIndex},
    [IR_BASE_VERTEX] = {SpvBuiltInBaseVertex, SpvCapabilityDrawParameters},
    [IR_INSTANCE_INDEX] = {SpvBuiltInInstanceIndex},
    [IR_BASE_INSTANCE] = {SpvBuiltInBaseInstance, SpvCapabilityDrawParameters},
    [IR_PRIMITIVE_ID] = {SpvBuiltInPrimitiveId, SpvCapabilityGeometry},
    [IR_INVOCATION_ID] = {SpvBuiltInInvocationId},
    [IR_OUTER_FACTORS] = {SpvBuiltInTessLevelOuter, .length = 4},
    [IR_INNER_FACTORS] = {SpvBuiltInTessLevelInner, .length = 2},
    [IR_DOMAIN_POINT] = {SpvBuiltInTessCoord},
    [IR_FRAGMENT_POSITION] = {SpvBuiltInFragCoord},
    [IR_POINT_COORDINATES] = {SpvBuiltInPointCoord},
    [IR_FRONT_FACING] = {SpvBuiltInFrontFacing},
    [IR_SAMPLE_INDEX] = {SpvBuiltInSampleId, SpvCapabilitySampleRateShading},
    [IR_COVERAGE] = {SpvBuiltInSampleMask, .length = 1},
    [IR_FULLY_COVERED] = {SpvBuiltInFullyCoveredEXT, SpvCapabilityFragmentFullyCoveredEXT},
    [IR_DEPTH] = {SpvBuiltInFragDepth},
    [IR_STENCIL_REFERENCE] = {SpvBuiltInFragStencilRefEXT, SpvCapabilityStencilExportEXT},
    [IR_GLOBAL_THREAD] = {SpvBuiltInGlobalInvocationId},
    [IR_GROUP] = {SpvBuiltInWorkgroupId},
    [IR_LOCAL_THREAD] = {SpvBuiltInLocalInvocationId},
    [IR_LOCAL_THREAD_INDEX] = {SpvBuiltInLocalInvocationIndex},
    [IR_LANE] = {SpvBuiltInSubgroupLocalInvocationId, SpvCapabilityGroupNonUniform},
    [IR_LANE_COUNT] = {SpvBuiltInSubgroupSize, SpvCapabilityGroupNonUniform},
    [IR_BARYCENTRICS] = {SpvBuiltInBaryCoordKHR, SpvCapabilityFragmentBarycentricKHR},
    [IR_LINEAR_BARYCENTRICS] = {SpvBuiltInBaryCoordNoPerspKHR, SpvCapabilityFragmentBarycentricKHR},
};

static SpvStorageClass storage_of(const struct spirv_writer *w, struct ir_slot slot)
{
    bool is_output =
        slot.file == IR_OUTPUTS || (slot.file == IR_PATCH_CONSTANTS && w->module->info.stage == SHADER_HULL);

    return is_output ? SpvStorageClassOutput : SpvStorageClassInput;
}

static uint32_t vertex_count(const struct spirv_writer *w, struct ir_slot slot)
{
    const struct shader_info *info = &w->module->info;

    if (info->stage == SHADER_PIXEL)
        return 3;
    if (info->stage == SHADER_GEOMETRY)
        return ir_primitive_vertices(info->input_primitive);
    if (info->stage == SHADER_HULL && slot.file == IR_INPUTS)
        return MAX(info->input_control_points, 1);
    return MAX(info->tessellation.output_control_points, 1);
}

static uint32_t declare(struct spirv_writer *w, struct ir_slot slot, uint32_t type, uint32_t length)
{
    const struct shader_stream_output *stream_output = w->target->stream_output;
    uint32_t variable = spirv_variable(w, storage_of(w, slot), length ? spirv_array_type(w, type, length) : type, 0);

    if (slot.file == IR_OUTPUTS && stream_output && stream_output->rasterised_stream - 1 < IR_STREAMS)
        DECORATE(w, variable, SpvDecorationStream, stream_output->rasterised_stream);
    return variable;
}

static void decorate_interpolation(struct spirv_writer *w, uint32_t variable, unsigned flags)
{
    static const SpvDecoration decorations[] = {SpvDecorationFlat, SpvDecorationNoPerspective, SpvDecorationCentroid,
                                                SpvDecorationSample};

    for_each_bit (bit, flags)
        DECORATE(w, variable, decorations[bit]);
    if (flags & IR_PER_SAMPLE)
        spirv_require(w, SpvCapabilitySampleRateShading);
}

static uint32_t varying(struct spirv_writer *w, struct ir_slot slot, uint32_t type, bool per_vertex)
{
    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_VARYING, slot.file, slot.first));
    bool is_pixel = w->module->info.stage == SHADER_PIXEL;
    bool is_second_source = is_pixel && slot.file == IR_OUTPUTS && slot.first && w->target->variant.dual_source;

    if (*variable)
        return *variable;
    *variable = declare(w, slot, type, per_vertex ? vertex_count(w, slot) : 0);
    DECORATE(w, *variable, SpvDecorationLocation, is_second_source ? 0 : slot.first);
    if (is_second_source)
        DECORATE(w, *variable, SpvDecorationIndex, 1);
    if (slot.file == IR_PATCH_CONSTANTS)
        DECORATE(w, *variable, SpvDecorationPatch);
    if (is_pixel && per_vertex) {
        spirv_require(w, SpvCapabilityFragmentBarycentricKHR);
        DECORATE(w, *variable, SpvDecorationPerVertexKHR);
    } else if (is_pixel && slot.file == IR_INPUTS) {
        decorate_interpolation(w, *variable, w->module->interpolation[slot.first]);
    }
    return *variable;
}

static void require_builtin(struct spirv_writer *w, enum ir_builtin builtin)
{
    enum shader_stage stage = w->module->info.stage;

    if ((builtin == IR_LAYER || builtin == IR_VIEWPORT) && stage != SHADER_GEOMETRY && stage != SHADER_PIXEL)
        spirv_require(w, builtin == IR_LAYER ? SpvCapabilityShaderLayer : SpvCapabilityShaderViewportIndex);
    else if (builtins[builtin].capability)
        spirv_require(w, builtins[builtin].capability);
    if (builtin == IR_POINT_SIZE && stage != SHADER_VERTEX)
        spirv_require(w,
                      stage == SHADER_GEOMETRY ? SpvCapabilityGeometryPointSize : SpvCapabilityTessellationPointSize);
    if (builtin == IR_STENCIL_REFERENCE)
        MODE(w, SpvExecutionModeStencilRefReplacingEXT);
    if (builtin == IR_DEPTH)
        MODE(w, SpvExecutionModeDepthReplacing);
    if (builtin == IR_DEPTH && w->module->depth_mode)
        MODE(w, w->module->depth_mode == IR_DEPTH_GREATER ? SpvExecutionModeDepthGreater : SpvExecutionModeDepthLess);
}

static uint32_t builtin(struct spirv_writer *w, struct ir_slot slot, enum ir_type type, bool indexed)
{
    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_BUILTIN, slot.file, slot.first));
    uint32_t length = builtins[slot.first].length;

    if (*variable)
        return *variable;
    if (slot.first == IR_CLIP_DISTANCE || slot.first == IR_CULL_DISTANCE)
        length = slot.first == IR_CLIP_DISTANCE ? w->module->clip_distances : w->module->cull_distances;
    else if (indexed && !length)
        length = vertex_count(w, slot);
    require_builtin(w, slot.first);
    *variable = declare(w, slot, spirv_type(w, type), length);
    DECORATE(w, *variable, SpvDecorationBuiltIn, builtins[slot.first].builtin);
    if (slot.first == IR_OUTER_FACTORS || slot.first == IR_INNER_FACTORS)
        DECORATE(w, *variable, SpvDecorationPatch);
    /* Games draw the same geometry with several shaders and an EQUAL depth test, so positions must be invariant. */
    if (slot.first == IR_POSITION && slot.file == IR_OUTPUTS)
        DECORATE(w, *variable, SpvDecorationInvariant);
    if (w->module->info.stage == SHADER_PIXEL && slot.file == IR_INPUTS && ir_is_integer(type))
        DECORATE(w, *variable, SpvDecorationFlat);
    if (slot.first >= IR_BARYCENTRICS)
        decorate_interpolation(w, *variable, w->module->barycentric_interpolation[slot.first - IR_BARYCENTRICS]);
    return *variable;
}

static uint32_t capture(struct spirv_writer *w, struct ir_slot slot, enum ir_type type)
{
    const struct shader_stream_output *stream_output = w->target->stream_output;
    const struct shader_stream_element *element = &stream_output->elements[slot.element];
    uint32_t *variable = spirv_find(w, WORDS(SPIRV_KEY_CAPTURE, slot.element));

    if (*variable)
        return *variable;
    *variable = spirv_variable(w, SpvStorageClassOutput, spirv_type(w, type), 0);
    DECORATE(w, *variable, SpvDecorationLocation, slot.first);
    DECORATE(w, *variable, SpvDecorationComponent, slot.component);
    DECORATE(w, *variable, SpvDecorationXfbBuffer, element->buffer);
    DECORATE(w, *variable, SpvDecorationXfbStride, stream_output->strides[element->buffer]);
    DECORATE(w, *variable, SpvDecorationOffset, element->offset);
    if (element->stream) {
        spirv_require(w, SpvCapabilityGeometryStreams);
        DECORATE(w, *variable, SpvDecorationStream, element->stream);
    }
    return *variable;
}

static uint32_t interpolate(struct spirv_writer *w, const struct ir_value *load, uint32_t pointer)
{
    static const uint32_t functions[] = {[IR_AT_CENTROID] = GLSLstd450InterpolateAtCentroid,
                                         [IR_AT_SAMPLE] = GLSLstd450InterpolateAtSample,
                                         [IR_AT_OFFSET] = GLSLstd450InterpolateAtOffset};
    const struct ir_value *where = load->operands[1];
    const uint32_t words[] = {SPIRV_GLSL_ID, functions[load->slot.evaluation], pointer, where ? spirv_id(w, where) : 0};

    spirv_require(w, SpvCapabilityInterpolationFunction);
    return spirv_compute(w, SpvOpExtInst, spirv_type(w, load->type), (struct spirv_words){words, where ? 4 : 3});
}

uint32_t spirv_write_interface(struct spirv_writer *w, const struct ir_value *value)
{
    struct ir_slot slot = value->slot;
    const struct ir_value *index = value->operands[0];

    if (value->op == IR_CAPTURE) {
        EMIT(w, SpvOpStore, capture(w, slot, value->operands[0]->type), spirv_id(w, value->operands[0]));
        return 0;
    }

    const struct ir_value *data = value->type == IR_VOID ? value->operands[1] : value;
    uint32_t type = slot.is_signed ? spirv_signed_type(w, data->type) : spirv_type(w, data->type);
    uint32_t pointer = value->op == IR_LOAD_BUILTIN || value->op == IR_STORE_BUILTIN
                           ? builtin(w, slot, data->type, index)
                           : varying(w, slot, type, index);

    if (index)
        pointer = spirv_access_chain(w, storage_of(w, slot), type, WORDS(pointer, spirv_id(w, index)));
    if (data != value) {
        uint32_t stored = spirv_id(w, data);

        EMIT(w, SpvOpStore, pointer, slot.is_signed ? COMPUTE(w, SpvOpBitcast, type, stored) : stored);
        return 0;
    }
    if (slot.evaluation)
        return interpolate(w, value, pointer);

    uint32_t loaded = COMPUTE(w, SpvOpLoad, type, pointer);

    return slot.is_signed ? COMPUTE(w, SpvOpBitcast, spirv_type(w, value->type), loaded) : loaded;
}
