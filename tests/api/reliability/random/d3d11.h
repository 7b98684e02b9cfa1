/* The resources of a random Direct3D 11 program, and its steps. */
#pragma once

#include "api/d3d11/fixture.h"
#include "api/reliability/random/model.h"

enum { EACH = 4, MAX_WORDS = 20000 };
/* The first of a kind has every bind flag and is not dynamic. The others' flags vary, and so does the core's path. */
enum kind { BUFFER, IMAGE, DYNAMIC, CONSTANTS, ARGUMENTS, KIND_COUNT };

/* A resource and its expected contents. */
struct model {
    ID3D11Resource *resource;
    enum kind kind;
    UINT bind;
    bool is_dynamic;
    ID3D11ShaderResourceView *srvs[SUBRESOURCES];
    ID3D11UnorderedAccessView *uavs[SUBRESOURCES];
    ID3D11RenderTargetView *rtvs[SUBRESOURCES];
    uint32_t fresh_from; /* dynamic buffers: the first word not read since the last discard */
    uint32_t count, words[MAX_WORDS];
};

extern struct model models[KIND_COUNT][EACH];
extern struct model
    *last_uploaded[KIND_COUNT]; /* choices favour these, so that the barriers after uploads are needed */
extern uint32_t depths[SUBRESOURCE_WORDS];

/* d3d11.c */
struct model *any_with(enum kind kind, UINT bind);
struct model *any(enum kind kind);
struct model *any_other(enum kind kind, const struct model *taken);
struct model *any_to_read(const struct model *taken); /* a BUFFER or a DYNAMIC */
void note_read(struct model *model, uint32_t end);

/* d3d11_transfers.c */
void discard(struct model *model);
void update_whole(struct model *model);
void update_buffer(void);
void update_image(void);
void copy_words(void);
void copy_texels(void);
void map(void);
void clear_uav(void);
void clear_target(void);

/* d3d11_shaders.c */
void create_pipelines(void);
void reset_pipelines(void);
void clear_depth(void);
void draw(void);
void stream_out(void);
void dispatch(void);
void compute_arguments(void);
void predicated(void);
