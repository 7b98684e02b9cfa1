/* Queries and predicates. There are no performance counters, as on a Windows driver that has none of its own. */
#pragma once

#include "d3d11/child.h"
#include "gpu/resource/query.h"

enum d3d11_query_phase { QUERY_UNUSED, QUERY_BEGUN, QUERY_ENDED };

struct d3d11_query {
    struct d3d11_child child; /* `gpu` is a gpu_query */
    D3D11_QUERY_DESC1 desc;
    enum d3d11_query_phase phase; /* on the immediate context */
};

bool d3d11_query_has_begin(const struct d3d11_query *query);
/* Writes GetDataSize() bytes. */
void d3d11_query_write_data(const struct d3d11_query *query, const uint64_t values[GPU_QUERY_VALUES], void *data);

UINT STDMETHODCALLTYPE d3d11_query_GetDataSize(struct d3d11_query *query);

HRESULT STDMETHODCALLTYPE d3d11_CreateQuery(struct d3d11_device *device, const D3D11_QUERY_DESC *desc,
                                            struct d3d11_query **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateQuery1(struct d3d11_device *device, const D3D11_QUERY_DESC1 *desc,
                                             struct d3d11_query **out);
HRESULT STDMETHODCALLTYPE d3d11_CreatePredicate(struct d3d11_device *device, const D3D11_QUERY_DESC *desc,
                                                struct d3d11_query **out);

/* These also serve ID3D10Device, so they take any interface of the device. */
HRESULT STDMETHODCALLTYPE d3d11_CreateCounter(void *iface, const D3D11_COUNTER_DESC *desc, void **out);
void STDMETHODCALLTYPE d3d11_CheckCounterInfo(void *iface, D3D11_COUNTER_INFO *info);
HRESULT STDMETHODCALLTYPE d3d11_CheckCounter(void *iface, const D3D11_COUNTER_DESC *desc, D3D11_COUNTER_TYPE *type,
                                             UINT *active, char *name, UINT *name_size, char *units, UINT *units_size,
                                             char *description, UINT *description_size);
