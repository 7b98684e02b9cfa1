/* Parses vertex declarations and FVFs, and turns them into gpu/'s vertex layouts. */
#include "d3d8/state/shader.h"

#include "d3d8/state/access.h"

enum { MAX_TOKENS = 1 << 16, TEXTURE_COUNT_SHIFT = 8 };

static const struct {
    DXGI_FORMAT format;
    uint8_t size, length;
    bool scaled;
} types[] = {
    [D3DVSDT_FLOAT1] = {DXGI_FORMAT_R32_FLOAT, 4, 1, false},
    [D3DVSDT_FLOAT2] = {DXGI_FORMAT_R32G32_FLOAT, 8, 2, false},
    [D3DVSDT_FLOAT3] = {DXGI_FORMAT_R32G32B32_FLOAT, 12, 3, false},
    [D3DVSDT_FLOAT4] = {DXGI_FORMAT_R32G32B32A32_FLOAT, 16, 4, false},
    [D3DVSDT_D3DCOLOR] = {DXGI_FORMAT_B8G8R8A8_UNORM, 4, 4, false},
    [D3DVSDT_UBYTE4] = {DXGI_FORMAT_R8G8B8A8_UINT, 4, 4, true},
    [D3DVSDT_SHORT2] = {DXGI_FORMAT_R16G16_SINT, 4, 2, true},
    [D3DVSDT_SHORT4] = {DXGI_FORMAT_R16G16B16A16_SINT, 8, 4, true},
};

unsigned vertex_element_length(const struct vertex_element *element)
{
    return types[element->type].length;
}

static void add_element(struct vertex_format *format, unsigned stream, unsigned number, unsigned type)
{
    format->elements[number] = (struct vertex_element){stream, type, format->size};
    format->present |= 1u << number;
    format->streams |= 1u << stream;
    format->size += types[type].size;
}

static void add_betas(struct vertex_format *format, unsigned count, bool last_is_indices)
{
    unsigned weights = count - last_is_indices;

    if (weights)
        add_element(format, 0, D3DVSDE_BLENDWEIGHT, D3DVSDT_FLOAT1 + MIN(weights, 4) - 1);
    if (weights > 4 || last_is_indices)
        add_element(format, 0, D3DVSDE_BLENDINDICES, D3DVSDT_UBYTE4);
}

void fvf_read(DWORD fvf, struct vertex_format *format)
{
    static const uint8_t coordinate_types[] = {D3DVSDT_FLOAT2, D3DVSDT_FLOAT3, D3DVSDT_FLOAT4, D3DVSDT_FLOAT1};
    static const struct {
        DWORD flag;
        uint8_t number, type;
    } parts[] = {{D3DFVF_NORMAL, D3DVSDE_NORMAL, D3DVSDT_FLOAT3},
                 {D3DFVF_PSIZE, D3DVSDE_PSIZE, D3DVSDT_FLOAT1},
                 {D3DFVF_DIFFUSE, D3DVSDE_DIFFUSE, D3DVSDT_D3DCOLOR},
                 {D3DFVF_SPECULAR, D3DVSDE_SPECULAR, D3DVSDT_D3DCOLOR}};
    DWORD position = fvf & D3DFVF_POSITION_MASK;

    *format = (struct vertex_format){.is_transformed = position == D3DFVF_XYZRHW};
    if (position)
        add_element(format, 0, D3DVSDE_POSITION, format->is_transformed ? D3DVSDT_FLOAT4 : D3DVSDT_FLOAT3);
    if (position >= D3DFVF_XYZB1)
        add_betas(format, (position - D3DFVF_XYZB1) / 2 + 1, fvf & D3DFVF_LASTBETA_UBYTE4);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (fvf & parts[i].flag)
            add_element(format, 0, parts[i].number, parts[i].type);
    }
    for (unsigned i = 0; i < MIN((fvf & D3DFVF_TEXCOUNT_MASK) >> TEXTURE_COUNT_SHIFT, LEGACY_STAGES); i++)
        add_element(format, 0, D3DVSDE_TEXCOORD0 + i, coordinate_types[fvf >> (16 + 2 * i) & 3]);
}

#define PART(token, name) (((token) & D3DVSD_##name##MASK) >> D3DVSD_##name##SHIFT)

static unsigned token_length(DWORD token)
{
    if (PART(token, TOKENTYPE) == D3DVSD_TOKEN_CONSTMEM)
        return 1 + 4 * PART(token, CONSTCOUNT);
    return 1 + (PART(token, TOKENTYPE) == D3DVSD_TOKEN_EXT ? PART(token, EXTCOUNT) : 0);
}

static bool read_data(DWORD token, unsigned stream, struct vertex_format *format)
{
    if (token & D3DVSD_DATALOADTYPEMASK)
        format->size += PART(token, SKIPCOUNT) * sizeof(DWORD);
    else if (stream < STREAMS && PART(token, VERTEXREG) < VERTEX_REGISTERS && PART(token, DATATYPE) < COUNT_OF(types))
        add_element(format, stream, PART(token, VERTEXREG), PART(token, DATATYPE));
    else
        return false;
    return format->size <= MAX_VERTEX_STRIDE;
}

bool declaration_read(const DWORD *tokens, struct vertex_format *format)
{
    unsigned stream = STREAMS, at = 0;

    *format = (struct vertex_format){0};
    for (; at < MAX_TOKENS && PART(tokens[at], TOKENTYPE) != D3DVSD_TOKEN_END; at += token_length(tokens[at])) {
        DWORD token = tokens[at];

        if (PART(token, TOKENTYPE) == D3DVSD_TOKEN_STREAM) {
            stream = token & D3DVSD_STREAMTESSMASK ? STREAMS : PART(token, STREAMNUMBER);
            format->size = 0;
        } else if (PART(token, TOKENTYPE) == D3DVSD_TOKEN_STREAMDATA && !read_data(token, stream, format)) {
            return false;
        }
    }
    format->token_count = at + 1;
    return at < MAX_TOKENS;
}

HRESULT declaration_set_constants(struct device *device, const DWORD *tokens)
{
    HRESULT result = D3D_OK;

    for (; PART(*tokens, TOKENTYPE) != D3DVSD_TOKEN_END; tokens += token_length(*tokens)) {
        for (unsigned i = 0; PART(*tokens, TOKENTYPE) == D3DVSD_TOKEN_CONSTMEM && i < PART(*tokens, CONSTCOUNT); i++)
            result = state_set(device, STATE_VERTEX_REGISTER, PART(*tokens, CONSTADDRESS) + i, tokens + 1 + 4 * i);
    }
    return result;
}

static struct gpu_attribute attribute_for(const struct vertex_format *format, unsigned number,
                                          enum default_value missing)
{
    if (number >= VERTEX_REGISTERS || !(format->present >> number & 1))
        return (struct gpu_attribute){DXGI_FORMAT_R32G32B32A32_FLOAT, DEFAULTS_SLOT, missing * sizeof(row), false};

    const struct vertex_element *element = &format->elements[number];
    return (struct gpu_attribute){types[element->type].format, element->stream, element->offset,
                                  types[element->type].scaled};
}

/* `sets` has three bits per texture stage: the index of the texture coordinate set that the stage reads. */
static void describe_fixed(const struct vertex_format *format, unsigned stages, uint32_t sets, bool tweens,
                           struct gpu_vertex_desc *desc)
{
    for (unsigned i = 0; i < LEGACY_COORDINATES; i++)
        desc->attributes[i] = attribute_for(format, i,
                                            i == LEGACY_DIFFUSE    ? DEFAULT_WHITE
                                            : i == LEGACY_SPECULAR ? DEFAULT_ZERO
                                                                   : DEFAULT_ORIGIN);
    for (unsigned i = 0; i < stages; i++)
        desc->attributes[LEGACY_COORDINATES + i] =
            attribute_for(format, D3DVSDE_TEXCOORD0 + (sets >> 3 * i & 7), DEFAULT_ORIGIN);
    if (tweens) {
        desc->attributes[LEGACY_POSITION_2] = attribute_for(format, D3DVSDE_POSITION2, DEFAULT_ORIGIN);
        desc->attributes[LEGACY_NORMAL_2] = attribute_for(format, D3DVSDE_NORMAL2, DEFAULT_ORIGIN);
    }
}

const struct gpu_vertex_layout *vertex_layout_for(struct device *device, struct shader *shader, unsigned stages,
                                                  bool tweens)
{
    uint32_t sets = 0;

    for (unsigned i = 0; i < stages; i++)
        sets |= (device->state.stages[i][D3DTSS_TEXCOORDINDEX] & 7) << 3 * i;

    uint32_t key = sets | stages << 24 | (uint32_t)tweens << 31;
    for (unsigned i = 0; i < CACHED_LAYOUTS; i++) {
        if (shader->layouts[i].key == key && shader->layouts[i].layout)
            return shader->layouts[i].layout;
    }

    struct gpu_vertex_desc desc = {0};
    if (shader->gpu) {
        for_each_bit (i, shader->info->input_locations)
            desc.attributes[i] = attribute_for(&shader->format, i, DEFAULT_ZERO);
    } else {
        describe_fixed(&shader->format, stages, sets, tweens, &desc);
    }
    memmove(shader->layouts + 1, shader->layouts, sizeof(shader->layouts) - sizeof(*shader->layouts));
    shader->layouts[0] = (struct cached_layout){key, gpu_vertex_layout(device->gpu, &desc)};
    return shader->layouts[0].layout;
}
