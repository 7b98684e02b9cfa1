/* Writes the execution modes of each stage. */
#include "shader/spirv/writer.h"

/* A domain shader's bytecode lacks the spacing and winding, which shader objects need there. The variant has them. */
static void write_tessellation(struct spirv_writer *w)
{
    static const SpvExecutionMode domains[] = {SpvExecutionModeTriangles, SpvExecutionModeIsolines,
                                               SpvExecutionModeTriangles, SpvExecutionModeQuads};
    static const SpvExecutionMode spacings[] = {SpvExecutionModeSpacingEqual, SpvExecutionModeSpacingEqual,
                                                SpvExecutionModeSpacingEqual, SpvExecutionModeSpacingFractionalOdd,
                                                SpvExecutionModeSpacingFractionalEven};
    const struct shader_info *info = &w->module->info;
    struct shader_tessellation tessellation = info->tessellation;

    if (info->stage == SHADER_DOMAIN && w->target->variant.tessellation.domain)
        tessellation = w->target->variant.tessellation;
    spirv_require(w, SpvCapabilityTessellation);
    MODE(w, domains[tessellation.domain % COUNT_OF(domains)]);
    MODE(w, SpvExecutionModeOutputVertices, MAX(tessellation.output_control_points, 1));
    if (!tessellation.partitioning)
        return;
    MODE(w, spacings[tessellation.partitioning % COUNT_OF(spacings)]);
    MODE(w, tessellation.output_primitive == SHADER_TESSELLATE_COUNTER_CLOCKWISE ? SpvExecutionModeVertexOrderCcw
                                                                                 : SpvExecutionModeVertexOrderCw);
    if (tessellation.output_primitive == SHADER_TESSELLATE_POINTS)
        MODE(w, SpvExecutionModePointMode);
}

static void write_geometry(struct spirv_writer *w)
{
    static const SpvExecutionMode inputs[] = {[1] = SpvExecutionModeInputPoints,
                                              [2] = SpvExecutionModeInputLines,
                                              [3] = SpvExecutionModeTriangles,
                                              [4] = SpvExecutionModeInputLinesAdjacency,
                                              [6] = SpvExecutionModeInputTrianglesAdjacency};
    static const SpvExecutionMode outputs[] = {SpvExecutionModeOutputPoints, SpvExecutionModeOutputLineStrip,
                                               SpvExecutionModeOutputTriangleStrip};
    const struct shader_info *info = &w->module->info;

    if (info->input_primitive >= SHADER_FIRST_PATCH)
        arena_fail(w->arena, SHADER_UNSUPPORTED, "Vulkan has no geometry shaders that take patches");
    spirv_require(w, SpvCapabilityGeometry);
    MODE(w, inputs[ir_primitive_vertices(info->input_primitive)]);
    MODE(w, outputs[info->output_topology / 2]);
    MODE(w, SpvExecutionModeOutputVertices, MAX(w->module->output_vertices, 1));
    MODE(w, SpvExecutionModeInvocations, w->module->invocations);
    if (w->target->stream_output) {
        spirv_require(w, SpvCapabilityTransformFeedback);
        MODE(w, SpvExecutionModeXfb);
        if (w->target->stream_output->rasterised_stream - 1 < IR_STREAMS)
            spirv_require(w, SpvCapabilityGeometryStreams);
    }
}

static void write_pixel(struct spirv_writer *w)
{
    bool per_sample = w->module->per_sample;

    MODE(w, SpvExecutionModeOriginUpperLeft);
    if (w->module->early_tests)
        MODE(w, SpvExecutionModeEarlyFragmentTests);
    if (w->module->interlocked) {
        spirv_require(w, per_sample ? SpvCapabilityFragmentShaderSampleInterlockEXT
                                    : SpvCapabilityFragmentShaderPixelInterlockEXT);
        MODE(w, per_sample ? SpvExecutionModeSampleInterlockOrderedEXT : SpvExecutionModePixelInterlockOrderedEXT);
    }
}

static void write_compute(struct spirv_writer *w)
{
    const uint32_t *size = w->module->info.group_size;

    MODE(w, SpvExecutionModeLocalSize, size[0], size[1], size[2]);
    if (w->module->has_quads && size[0] * size[1] * size[2] % 4 == 0) {
        spirv_require(w, SpvCapabilityComputeDerivativeGroupLinearKHR);
        MODE(w, SpvExecutionModeDerivativeGroupLinearKHR);
    }
}

static void preserve_denormals(struct spirv_writer *w, unsigned bits)
{
    spirv_require(w, SpvCapabilityDenormPreserve);
    MODE(w, SpvExecutionModeDenormPreserve, bits);
}

static void write_float_controls(struct spirv_writer *w)
{
    const struct shader_features *features = &w->target->features;
    bool preserves_denormals = w->module->denormals == IR_DENORMALS_PRESERVED;

    if (features->preserves_inf_nan_32) {
        spirv_require(w, SpvCapabilitySignedZeroInfNanPreserve);
        MODE(w, SpvExecutionModeSignedZeroInfNanPreserve, 32);
    }
    if (features->flushes_denormals_32 && !preserves_denormals) {
        spirv_require(w, SpvCapabilityDenormFlushToZero);
        MODE(w, SpvExecutionModeDenormFlushToZero, 32);
    }
    if (features->preserves_denormals_16 && w->types[IR_F16])
        preserve_denormals(w, 16);
    if (features->preserves_denormals_32 && preserves_denormals)
        preserve_denormals(w, 32);
    if (features->preserves_denormals_64 && w->types[IR_F64])
        preserve_denormals(w, 64);
}

/* Without this mode, Vulkan does not guarantee that diverged lanes reconverge at their construct's merge block. */
static void write_reconvergence(struct spirv_writer *w)
{
    if (w->target->features.maximal_reconvergence &&
        (w->module->has_quads || spirv_requires(w, SpvCapabilityGroupNonUniform))) {
        spirv_use_extension(w, "SPV_KHR_maximal_reconvergence");
        MODE(w, SpvExecutionModeMaximallyReconvergesKHR);
    }
}

SpvExecutionModel spirv_write_modes(struct spirv_writer *w)
{
    const struct shader_info *info = &w->module->info;

    write_float_controls(w);
    write_reconvergence(w);
    switch (info->stage) {
    case SHADER_HULL:
    case SHADER_DOMAIN:
        write_tessellation(w);
        return info->stage == SHADER_HULL ? SpvExecutionModelTessellationControl
                                          : SpvExecutionModelTessellationEvaluation;
    case SHADER_GEOMETRY:
        write_geometry(w);
        return SpvExecutionModelGeometry;
    case SHADER_PIXEL:
        write_pixel(w);
        return SpvExecutionModelFragment;
    case SHADER_COMPUTE:
        write_compute(w);
        return SpvExecutionModelGLCompute;
    default:
        return SpvExecutionModelVertex;
    }
}
