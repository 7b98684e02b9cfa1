/* Creates queries, and converts gpu/'s counters to their result structs. context/queries.c begins and ends them. */
#include "d3d11/resource/query.h"

#include "d3d11/device.h"

#include <math.h>
#include <string.h>

#define STREAM_QUERIES(index) \
    [D3D11_QUERY_SO_STATISTICS_STREAM## \
        index] = {GPU_QUERY_STREAM, 1 << (index), sizeof(D3D11_QUERY_DATA_SO_STATISTICS), LEVEL_11_0, false}, \
      [D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM## \
          index] = {GPU_QUERY_STREAM, 1 << (index), sizeof(BOOL), LEVEL_11_0, true}

static const struct query_type {
    enum gpu_query_kind kind;
    uint32_t streams, data_size;
    enum adapter_level level;
    bool is_predicate;
} types[] = {
    [D3D11_QUERY_EVENT] = {GPU_QUERY_EVENT, 0, sizeof(BOOL), LEVEL_9_1, false},
    [D3D11_QUERY_OCCLUSION] = {GPU_QUERY_OCCLUSION, 0, sizeof(UINT64), LEVEL_9_1, false},
    [D3D11_QUERY_TIMESTAMP] = {GPU_QUERY_TIMESTAMP, 0, sizeof(UINT64), LEVEL_9_1, false},
    [D3D11_QUERY_TIMESTAMP_DISJOINT] = {GPU_QUERY_EVENT, 0, sizeof(D3D11_QUERY_DATA_TIMESTAMP_DISJOINT), LEVEL_9_1,
                                        false},
    [D3D11_QUERY_PIPELINE_STATISTICS] = {GPU_QUERY_STATISTICS, 0, sizeof(D3D11_QUERY_DATA_PIPELINE_STATISTICS),
                                         LEVEL_10_0, false},
    [D3D11_QUERY_OCCLUSION_PREDICATE] = {GPU_QUERY_OCCLUSION, 0, sizeof(BOOL), LEVEL_10_0, true},
    [D3D11_QUERY_SO_STATISTICS] = {GPU_QUERY_STREAM, 1, sizeof(D3D11_QUERY_DATA_SO_STATISTICS), LEVEL_10_0, false},
    [D3D11_QUERY_SO_OVERFLOW_PREDICATE] = {GPU_QUERY_STREAM, 0xf, sizeof(BOOL), LEVEL_10_0, true},
    STREAM_QUERIES(0),
    STREAM_QUERIES(1),
    STREAM_QUERIES(2),
    STREAM_QUERIES(3),
};

bool d3d11_query_has_begin(const struct d3d11_query *query)
{
    return query->desc.Query != D3D11_QUERY_EVENT && query->desc.Query != D3D11_QUERY_TIMESTAMP;
}

static BOOL predicate_value(const struct query_type *type, const uint64_t values[GPU_QUERY_VALUES])
{
    if (type->kind == GPU_QUERY_OCCLUSION)
        return values[0] != 0;
    for_each_bit (stream, type->streams) {
        if (values[2 * stream + 1] > values[2 * stream])
            return TRUE;
    }
    return FALSE;
}

void d3d11_query_write_data(const struct d3d11_query *query, const uint64_t values[GPU_QUERY_VALUES], void *data)
{
    const struct query_type *type = &types[query->desc.Query];

    if (query->desc.Query == D3D11_QUERY_TIMESTAMP_DISJOINT) {
        double period = query->child.device->capabilities->properties.limits.timestampPeriod;

        *(D3D11_QUERY_DATA_TIMESTAMP_DISJOINT *)data =
            (D3D11_QUERY_DATA_TIMESTAMP_DISJOINT){llround(1e9 / period), FALSE};
    } else if (query->desc.Query == D3D11_QUERY_EVENT) {
        *(BOOL *)data = TRUE;
    } else if (type->is_predicate) {
        *(BOOL *)data = predicate_value(type, values);
    } else {
        memcpy(data, type->streams ? &values[2 * __builtin_ctz(type->streams)] : values, type->data_size);
    }
}

UINT STDMETHODCALLTYPE d3d11_query_GetDataSize(struct d3d11_query *query)
{
    return types[query->desc.Query].data_size;
}

static void STDMETHODCALLTYPE query_GetDesc(struct d3d11_query *query, D3D11_QUERY_DESC *desc)
{
    *desc = (D3D11_QUERY_DESC){query->desc.Query, query->desc.MiscFlags};
}

static void STDMETHODCALLTYPE query_GetDesc1(struct d3d11_query *query, D3D11_QUERY_DESC1 *desc)
{
    *desc = query->desc;
}

static const ID3D11Query1Vtbl vtable = {
    D3D11_CHILD_METHODS,
    .GetDataSize = COM_METHOD(d3d11_query_GetDataSize),
    .GetDesc = COM_METHOD(query_GetDesc),
    .GetDesc1 = COM_METHOD(query_GetDesc1),
};

static const struct d3d11_class query_class =
    D3D11_CLASS(KIND_QUERY, &vtable, d3d11_child_free_with_gpu, {&IID_ID3D11Asynchronous, 0}, {&IID_ID3D11Query, 0},
                {&IID_ID3D11Query1, 0});
static const struct d3d11_class predicate_class =
    D3D11_CLASS(KIND_PREDICATE, &vtable, d3d11_child_free_with_gpu, {&IID_ID3D11Asynchronous, 0}, {&IID_ID3D11Query, 0},
                {&IID_ID3D11Query1, 0}, {&IID_ID3D11Predicate, 0});

HRESULT STDMETHODCALLTYPE d3d11_CreateQuery1(struct d3d11_device *device, const D3D11_QUERY_DESC1 *desc,
                                             struct d3d11_query **out)
{
    d3d11_clear_output(out);
    if (!desc)
        return reject(device, DESC_MISSING);
    if ((UINT)desc->Query >= COUNT_OF(types) || (UINT)device->limits->level < types[desc->Query].level)
        return reject_with(device, QUERY_TYPE_INVALID, "%u", desc->Query);
    if (desc->MiscFlags &&
        (desc->MiscFlags != D3D11_QUERY_MISC_PREDICATEHINT || desc->Query != D3D11_QUERY_OCCLUSION_PREDICATE))
        return reject_with(device, QUERY_FLAGS_INVALID, "%#x", desc->MiscFlags);
    if (!out)
        return S_FALSE;

    const struct query_type *type = &types[desc->Query];
    struct d3d11_query *query =
        d3d11_child_create(device, type->is_predicate ? &predicate_class : &query_class, sizeof(*query));
    if (!query)
        return reject(device, OUT_OF_MEMORY);
    query->desc = *desc;
    query->child.gpu = gpu_query_create(device->gpu, type->kind, type->streams);
    return d3d11_finish_creation(&query->child, query->child.gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY, out);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateQuery(struct d3d11_device *device, const D3D11_QUERY_DESC *desc,
                                            struct d3d11_query **out)
{
    if (!desc)
        return d3d11_CreateQuery1(device, NULL, out);
    return d3d11_CreateQuery1(device, &(D3D11_QUERY_DESC1){desc->Query, desc->MiscFlags, D3D11_CONTEXT_TYPE_ALL}, out);
}

/* On Windows, the per-stream overflow predicates can be created only through CreateQuery. */
HRESULT STDMETHODCALLTYPE d3d11_CreatePredicate(struct d3d11_device *device, const D3D11_QUERY_DESC *desc,
                                                struct d3d11_query **out)
{
    d3d11_clear_output(out);
    if (desc && desc->Query != D3D11_QUERY_OCCLUSION_PREDICATE && desc->Query != D3D11_QUERY_SO_OVERFLOW_PREDICATE)
        return reject_with(device, QUERY_TYPE_INVALID, "%u is no predicate", desc->Query);
    return d3d11_CreateQuery(device, desc, out);
}

static HRESULT reject_counter(void *iface, const D3D11_COUNTER_DESC *desc)
{
    struct d3d11_device *device = (struct d3d11_device *)com_object_of(iface);

    if (!desc)
        return reject(device, DESC_MISSING);
    return reject(device, desc->Counter >= D3D11_COUNTER_DEVICE_DEPENDENT_0 ? COUNTER_OUT_OF_RANGE : COUNTER_ABSENT);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateCounter(void *iface, const D3D11_COUNTER_DESC *desc, void **out)
{
    d3d11_clear_output(out);
    return reject_counter(iface, desc);
}

void STDMETHODCALLTYPE d3d11_CheckCounterInfo(void *iface, D3D11_COUNTER_INFO *info)
{
    *info = (D3D11_COUNTER_INFO){0};
}

HRESULT STDMETHODCALLTYPE d3d11_CheckCounter(void *iface, const D3D11_COUNTER_DESC *desc, D3D11_COUNTER_TYPE *type,
                                             UINT *active, char *name, UINT *name_size, char *units, UINT *units_size,
                                             char *description, UINT *description_size)
{
    return reject_counter(iface, desc);
}
