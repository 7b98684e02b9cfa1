/*
 * A random Direct3D 12 program. Its steps say how they use each resource, and d3d12_sync.c places the barriers and
 * fences that Direct3D requires for that, and no others.
 */
#pragma once

#include "api/d3d12/fixture.h"
#include "api/reliability/random/model.h"

enum { BUFFER_WORDS = 128, LISTS_PER_CALL = 3 };
enum engine { DIRECT, COMPUTE, COPY, ENGINE_COUNT }; /* each can do all that the later ones can */

enum use {
    UNUSED, /* the common state */
    AS_VERTICES,
    AS_CONSTANTS,
    AS_INDICES,
    AS_ARGUMENTS,
    AS_PREDICATE,
    AS_VERTEX_SRV,
    AS_PIXEL_SRV,
    AS_COMPUTE_SRV,
    AS_COPY_SOURCE,
    AS_TESTED_DEPTH,
    AS_TESTED_AND_SAMPLED_DEPTH,
    AS_COPY_DESTINATION,
    AS_QUERY_RESULTS,
    AS_TARGET,
    AS_WRITTEN_DEPTH,
    AS_PIXEL_UAV,
    AS_COMPUTE_UAV,
    AS_CLEARED_UAV,
    USE_COUNT
};

struct subresource {
    D3D12_RESOURCE_STATES state;
    bool is_promoted;
    D3D12_BARRIER_LAYOUT layout;
    enum use last_use; /* in this call of ExecuteCommandLists */
};

/* A resource and its expected contents. */
struct model {
    ID3D12Resource *resource;
    bool is_image;
    unsigned count; /* of subresources */
    unsigned first_descriptor;
    uint32_t words[IMAGE_WORDS];

    struct subresource subresources[SUBRESOURCES];
    enum engine owner;
    uint64_t fence_value; /* the owner's fence reaches this after the last use */
    bool is_split;        /* a split barrier has begun */
    D3D12_RESOURCE_BARRIER split;
    D3D12_TEXTURE_BARRIER enhanced_split;
};

#define ALL D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES

extern enum engine engine; /* which the steps record for, on the fixture's `list` */
extern bool is_enhanced;   /* the kind of barriers */

/* d3d12.c */
enum { BUFFERS = 6, IMAGES = 4, ROW_PITCH = 256, PLANE_BYTES = IMAGE_SIDE * ROW_PITCH, STAGING_SIZE = 2 * MIB };
/* The first buffer and the first image are placed. Each spare takes the place of one, in the memory of the other. */
enum { FIRST_IMAGE = BUFFERS, ARGUMENTS = FIRST_IMAGE + IMAGES, INDICES, DEPTH, SPARE_BUFFER, SPARE_IMAGE, MODELS };
enum { DESCRIPTORS_PER_MODEL = 2 * SUBRESOURCES, NULL_DESCRIPTOR = MODELS * DESCRIPTORS_PER_MODEL };
enum root { ROOT_CBV, ROOT_IMAGE, ROOT_WORDS, ROOT_DEPTH, ROOT_ADDED, ROOT_FIRST_UAV, ROOT_SECOND_UAV };
enum drawing { PLAIN, STORING, TESTING_DEPTH, WRITING_DEPTH, DRAWING_COUNT };

extern struct model models[MODELS];
extern ID3D12DescriptorHeap *views, *hidden_views, *rtvs, *dsvs;
extern ID3D12RootSignature *signature;
extern ID3D12PipelineState *draw_states[DRAWING_COUNT], *compute_state, *argument_state;
extern ID3D12CommandSignature *commands[D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH + 1];
extern ID3D12QueryHeap *queries;

static inline UINT srv_of(const struct model *model, unsigned part)
{
    return model->first_descriptor + part;
}

static inline UINT uav_of(const struct model *model, unsigned part)
{
    return model->first_descriptor + SUBRESOURCES + part;
}

/* d3d12_steps.c */
void create_staging_buffers(void);
void run_steps(unsigned seed);

/* d3d12_sync.c */
void create_engines(void);
void reset_engines(void);
void switch_engine(enum engine next);
void end_list(void);       /* and begins another for the same call */
void execute_engine(void); /* calls ExecuteCommandLists */
void wait_for_engines(void);

void need(struct model *model, unsigned subresource, enum use use);
void place_barriers(void); /* those that need() has collected, in one call */
void begin_split_barrier(struct model *model, unsigned subresource, enum use use);
/* The caller initialises each of `to` afterwards. */
void alias(struct model *const *from, struct model *const *to, size_t count);
