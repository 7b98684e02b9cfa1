/*
 * Serialises and parses root signatures. The serialised form is the RTS0 part of a DXBC container: a header, a row for
 * each parameter, the parameters' payloads, and the static samplers. Offsets are relative to the part. Ranges and
 * samplers have the layout of their C structs.
 */
#include "d3d12/pipeline/root_desc.h"

#include "base/containers/vector.h"
#include "d3d12/blob.h"
#include "shader/container.h"

#include <string.h>

struct header {
    uint32_t version, parameter_count, parameter_offset, sampler_count, sampler_offset, flags;
};

struct row {
    uint32_t type, visibility, offset;
};

struct table_payload {
    uint32_t count, offset;
};

static size_t range_size(uint32_t version)
{
    return version == D3D_ROOT_SIGNATURE_VERSION_1_0 ? sizeof(D3D12_DESCRIPTOR_RANGE) : sizeof(D3D12_DESCRIPTOR_RANGE1);
}

/* The payload size of root constants or a root descriptor. */
static size_t payload_size(uint32_t version, uint32_t type)
{
    bool is_short = version == D3D_ROOT_SIGNATURE_VERSION_1_0 && type != D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS;

    return is_short ? sizeof(D3D12_ROOT_DESCRIPTOR) : sizeof(D3D12_ROOT_DESCRIPTOR1);
}

/* With NULL `bytes`, the writer only measures. */
struct writer {
    uint8_t *bytes;
    uint32_t size;
};

static void write_bytes(struct writer *writer, const void *data, size_t size)
{
    if (writer->bytes && size)
        memcpy(writer->bytes + writer->size, data, size);
    writer->size += size;
}

static uint32_t write_part(const root_desc *versioned, uint8_t *bytes)
{
    const D3D12_ROOT_SIGNATURE_DESC2 *desc = &versioned->Desc_1_2;
    struct writer rows = {bytes, sizeof(struct header)},
                  payloads = {bytes, rows.size + desc->NumParameters * sizeof(struct row)};

    for (UINT i = 0; i < desc->NumParameters; i++) {
        const D3D12_ROOT_PARAMETER1 *parameter = &desc->pParameters[i];
        const D3D12_ROOT_DESCRIPTOR_TABLE1 *table = &parameter->DescriptorTable;
        write_bytes(&rows, &(struct row){parameter->ParameterType, parameter->ShaderVisibility, payloads.size},
                    sizeof(struct row));
        if (parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE) {
            struct table_payload ranges = {table->NumDescriptorRanges, payloads.size + sizeof(ranges)};
            write_bytes(&payloads, &ranges, sizeof(ranges));
            write_bytes(&payloads, table->pDescriptorRanges, ranges.count * range_size(versioned->Version));
        } else {
            write_bytes(&payloads, &parameter->Descriptor, payload_size(versioned->Version, parameter->ParameterType));
        }
    }
    struct header header = {versioned->Version,      desc->NumParameters, sizeof(header),
                            desc->NumStaticSamplers, payloads.size,       desc->Flags};
    write_bytes(&(struct writer){bytes, 0}, &header, sizeof(header));
    write_bytes(&payloads, desc->pStaticSamplers,
                desc->NumStaticSamplers * d3d12_static_sampler_size(versioned->Version));
    return payloads.size;
}

struct container_prefix {
    char magic[4];
    uint8_t checksum[CONTAINER_CHECKSUM_SIZE];
    uint32_t version, size, part_count, part_offset;
    char tag[4];
    uint32_t part_size;
};

HRESULT d3d12_root_desc_write(const root_desc *desc, ID3DBlob **blob)
{
    uint32_t part_size = write_part(desc, NULL), size = sizeof(struct container_prefix) + part_size;
    struct container_prefix *container = memory_uninitialised(size);

    if (!container)
        return E_OUTOFMEMORY;
    *container = (struct container_prefix){
        {'D', 'X', 'B', 'C'}, {0}, 1, size, 1, offsetof(struct container_prefix, tag), {'R', 'T', 'S', '0'}, part_size};
    write_part(desc, (uint8_t *)(container + 1));
    container_checksum(container, size, container->checksum);

    HRESULT result = d3d12_blob_create(container, size, blob);
    memory_free(container);
    return result;
}

static bool read_bytes(struct span bytes, uint64_t offset, void *data, uint64_t size)
{
    if (!range_fits(offset, size, bytes.size))
        return false;
    if (data && size)
        memcpy(data, bytes.data + offset, size);
    return true;
}

static HRESULT find_part(struct span container, struct span *part)
{
    struct container_prefix prefix;

    if (!container.data || !read_bytes(container, 0, &prefix, CONTAINER_HEADER_SIZE) ||
        memcmp(prefix.magic, "DXBC", 4) != 0)
        return E_INVALIDARG;
    for (uint64_t i = 0; i < prefix.part_count; i++) {
        if (!read_bytes(container, CONTAINER_HEADER_SIZE + i * 4, &prefix.part_offset, 4) ||
            !read_bytes(container, prefix.part_offset, prefix.tag, 4) ||
            !read_bytes(container, prefix.part_offset + 4ull, &prefix.part_size, 4) ||
            !read_bytes(container, prefix.part_offset + 8ull, NULL, prefix.part_size))
            return E_INVALIDARG;
        *part = (struct span){container.data + prefix.part_offset + 8, prefix.part_size};
        if (!memcmp(prefix.tag, "RTS0", 4))
            return S_OK;
    }
    return E_FAIL;
}

/* With NULL `parameters`, only validates and counts the ranges. */
static bool read_parameters(struct span part, const struct header *header, D3D12_ROOT_PARAMETER1 *parameters,
                            D3D12_DESCRIPTOR_RANGE1 *ranges, size_t *range_count)
{
    *range_count = 0;
    for (uint64_t i = 0; i < header->parameter_count; i++) {
        struct table_payload table;
        struct row row;
        if (!read_bytes(part, header->parameter_offset + i * sizeof(row), &row, sizeof(row)))
            return false;

        D3D12_ROOT_PARAMETER1 parameter = {.ParameterType = row.type, .ShaderVisibility = row.visibility};
        D3D12_DESCRIPTOR_RANGE1 *next_range = ranges ? ranges + *range_count : NULL;
        if (row.type != D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE) {
            if (!read_bytes(part, row.offset, &parameter.Descriptor, payload_size(header->version, row.type)))
                return false;
        } else if (read_bytes(part, row.offset, &table, sizeof(table)) &&
                   read_bytes(part, table.offset, next_range, (uint64_t)table.count * range_size(header->version)) &&
                   *range_count + table.count <= part.size) {
            parameter.DescriptorTable = (D3D12_ROOT_DESCRIPTOR_TABLE1){table.count, next_range};
            *range_count += table.count;
        } else {
            return false;
        }
        if (parameters)
            parameters[i] = parameter;
    }
    return true;
}

HRESULT d3d12_root_desc_read(const void *data, size_t size, root_desc **read)
{
    struct header header;
    struct span part;
    size_t range_count;
    void *ranges;

    *read = NULL;
    HRESULT result = find_part((struct span){data, size}, &part);
    if (FAILED(result))
        return result;
    if (!read_bytes(part, 0, &header, sizeof(header)) || !d3d12_is_root_version(header.version))
        return E_INVALIDARG;
    uint64_t samplers_size = (uint64_t)header.sampler_count * d3d12_static_sampler_size(header.version);
    if (!read_parameters(part, &header, NULL, NULL, &range_count) ||
        (samplers_size && !read_bytes(part, header.sampler_offset, NULL, samplers_size)))
        return E_INVALIDARG;

    root_desc *desc =
        d3d12_root_desc_allocate(header.version, header.parameter_count, range_count, header.sampler_count, &ranges);
    if (!desc)
        return E_OUTOFMEMORY;
    desc->Desc_1_2.Flags = header.flags;
    read_parameters(part, &header, (D3D12_ROOT_PARAMETER1 *)desc->Desc_1_2.pParameters, ranges, &range_count);
    read_bytes(part, header.sampler_offset, (void *)desc->Desc_1_2.pStaticSamplers, samplers_size);
    *read = desc;
    return S_OK;
}
