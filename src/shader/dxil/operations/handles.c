/* Reads the operations of DXIL that make handles. */
#include "shader/dxil/operations/call.h"

static struct ir_resource *declared_range(struct dxil_call *call)
{
    enum binding_field { BINDING_FIRST, BINDING_SPACE = 2, BINDING_CLASS };
    struct dxil_reader *reader = call->reader;
    const struct dxil_value *binding = dxil_raw_argument(call, 0);
    bool by_id = call->operation == DXIL_OP_CREATE_HANDLE;
    enum shader_class kind =
        dxil_class(reader, by_id ? dxil_number(reader, binding) : dxil_member_number(reader, binding, BINDING_CLASS));
    uint64_t key = by_id ? dxil_constant_argument(call, 1) : dxil_member_number(reader, binding, BINDING_FIRST);
    uint64_t space = by_id ? 0 : dxil_member_number(reader, binding, BINDING_SPACE);

    vector_for_each (range, &reader->ranges) {
        const struct shader_resource *info = &range->resource->info;

        if (info->kind == kind && (by_id ? range->id == key : info->first == key && info->space == space))
            return range->resource;
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "a handle names a resource that is not declared");
}

void dxil_call_handle(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct dxil_value *handle = &call->handle;

    handle->kind = DXIL_IS_HANDLE;
    handle->non_uniform = dxil_constant_argument(call, call->operation == DXIL_OP_CREATE_HANDLE ? 3 : 2);
    if (call->operation == DXIL_OP_HANDLE_FROM_HEAP) {
        handle->scalar = dxil_argument_as(call, 0, IR_I32);
        return;
    }
    handle->resource = declared_range(call);
    handle->scalar = IR(b, ISUB, dxil_argument_as(call, call->operation == DXIL_OP_CREATE_HANDLE ? 2 : 1, IR_I32),
                        ir_uint(b, handle->resource->info.first));
    if (handle->resource->info.count == 1)
        handle->scalar = ir_uint(b, 0);
}

/* Each distinct resource type that a shader reads from a descriptor heap becomes one unbounded range. */
static struct ir_resource *heap_range(struct dxil_reader *reader, uint32_t properties, uint32_t detail)
{
    enum {
        SHAPE_STRUCTURED = 12,
        SHAPE_CONSTANTS,
        SHAPE_SAMPLER,
        IS_UAV = 1 << 12,
        ORDERED = 1 << 13,
        COHERENT = 1 << 14
    };
    uint32_t shape = properties & 0xff;
    enum shader_class kind = properties & IS_UAV ? SHADER_UAV : SHADER_SRV;

    if (shape == SHAPE_CONSTANTS || shape == SHAPE_SAMPLER)
        kind = shape == SHAPE_SAMPLER ? SHADER_SAMPLER : SHADER_CBV;

    struct shader_resource info = dxil_describe(reader, kind, shape, shape < SHAPE_STRUCTURED ? detail & 0xff : detail);
    bool ordered = properties & ORDERED, coherent = properties & COHERENT;

    vector_for_each (entry, &reader->module->resources) {
        const struct ir_resource *known = *entry;

        if (known->info.space == SHADER_HEAP_SPACE && known->info.kind == kind &&
            known->info.dimension == info.dimension && known->info.scalar == info.scalar &&
            known->info.stride == info.stride && known->ordered == ordered && known->coherent == coherent)
            return *entry;
    }
    info.space = SHADER_HEAP_SPACE;
    info.count = UINT32_MAX;

    struct ir_resource *resource = ir_create_resource(reader->module, &info);

    resource->ordered = ordered;
    resource->coherent = coherent;
    return resource;
}

void dxil_call_annotate(struct dxil_call *call)
{
    struct dxil_reader *reader = call->reader;
    const struct dxil_value *properties = dxil_raw_argument(call, 1);

    call->handle = *call->arguments[0];
    dxil_require(reader, call->handle.kind == DXIL_IS_HANDLE, "what is annotated is not a handle");
    if (!call->handle.resource)
        call->handle.resource =
            heap_range(reader, dxil_member_number(reader, properties, 0), dxil_member_number(reader, properties, 1));
}

struct ir_value *dxil_handle_argument(const struct dxil_call *call, unsigned index, unsigned dimensions)
{
    const struct dxil_value *handle = dxil_raw_argument(call, index);

    dxil_require(call->reader,
                 handle->kind == DXIL_IS_HANDLE && handle->resource &&
                     dimensions >> handle->resource->info.dimension & 1,
                 "operation %u cannot take this kind of resource", call->operation);
    return ir_handle(call->b, handle->resource, handle->scalar, handle->non_uniform);
}

struct ir_value *dxil_writable_handle(const struct dxil_call *call, unsigned dimensions)
{
    struct ir_value *handle = dxil_handle_argument(call, 0, dimensions);

    dxil_require(call->reader, handle->resource->info.kind == SHADER_UAV, "only a UAV can be written");
    return handle;
}
