/* The rows of refusals.h for the methods of a context. */
#pragma once

#define D3D11_CONTEXT_REFUSALS(X) \
    /* Binding */ \
    X(SLOTS_INVALID, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER2), \
      "The slots must exist, and their arrays must not be NULL.") \
    X(SHADER_OF_ANOTHER_STAGE, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER1), \
      "SetShader: the shader must be of that stage.") \
    X(NOT_A_CONSTANT_BUFFER, E_INVALIDARG, MESSAGE(VSSETCONSTANTBUFFERS_INVALIDBUFFER), \
      "SetConstantBuffers: a buffer needs BIND_CONSTANT_BUFFER.") \
    X(CONSTANT_RANGE_INVALID, E_INVALIDARG, MESSAGE(VSSETCONSTANTBUFFERS_INVALIDBUFFEROFFSETORCOUNT), \
      "SetConstantBuffers1: pFirstConstant and pNumConstants come together, in multiples of 16, up to 4096 " \
      "constants.") \
    X(NOT_A_VERTEX_BUFFER, E_INVALIDARG, MESSAGE(IASETVERTEXBUFFERS_INVALIDBUFFER), \
      "IASetVertexBuffers: a buffer needs BIND_VERTEX_BUFFER.") \
    X(VERTEX_STRIDE_TOO_LARGE, E_INVALIDARG, MESSAGE(DEVICE_IASETVERTEXBUFFERS_STRIDE_TOO_LARGE), \
      "IASetVertexBuffers: a stride may be up to 2048.") \
    X(NOT_AN_INDEX_BUFFER, E_INVALIDARG, MESSAGE(IASETINDEXBUFFER_INVALIDBUFFER), \
      "IASetIndexBuffer: the buffer needs BIND_INDEX_BUFFER.") \
    X(INDEX_FORMAT_INVALID, E_INVALIDARG, MESSAGE(DEVICE_IASETINDEXBUFFER_FORMAT_INVALID), \
      "IASetIndexBuffer: Format must be R16_UINT or R32_UINT.") \
    X(TOPOLOGY_UNKNOWN, E_INVALIDARG, MESSAGE(DEVICE_IASETPRIMITIVETOPOLOGY_TOPOLOGY_UNRECOGNIZED), \
      "IASetPrimitiveTopology: Topology is unknown.") \
    X(VIEWPORT_INVALID, E_INVALIDARG, MESSAGE(DEVICE_RSSETVIEWPORTS_INVALIDVIEWPORT), \
      "RSSetViewports: a viewport must have no NaN, no negative size, and a corner of at least -32768.") \
    X(OUTPUTS_OVERLAP, E_INVALIDARG, MESSAGE(OMSETRENDERTARGETS_INVALIDVIEW), \
      "The outputs of one call must be views of the right kind that do not overlap.") \
    X(RTV_SAMPLE_COUNTS_DIFFER, E_INVALIDARG, MESSAGE(OMSETRENDERTARGETS_INVALIDVIEW), \
      "OMSetRenderTargets: all render targets must have the same sample count.") \
    X(RTV_AND_UAV_OVERLAP, E_INVALIDARG, MESSAGE(DEVICE_DRAW_UNORDEREDACCESSVIEW_RENDERTARGETVIEW_OVERLAP), \
      "An RTV and a UAV cannot share a slot or a subresource.") \
    X(SO_TARGET_INVALID, E_INVALIDARG, MESSAGE(SOSETTARGETS_INVALIDBUFFER), \
      "SOSetTargets: a buffer needs BIND_STREAM_OUTPUT, and an offset that is a multiple of 4.") \
    X(SRV_IS_OUTPUT, S_OK, MESSAGE(DEVICE_PSSETSHADERRESOURCES_HAZARD), \
      "SetShaderResources: the resource is still bound as an output, so NULL is bound.") \
    X(BUFFER_IS_OUTPUT, S_OK, MESSAGE(DEVICE_IASETVERTEXBUFFERS_HAZARD), \
      "The buffer is still bound as an output, so NULL is bound.") \
    X(OUTPUT_IS_INPUT, S_OK, MESSAGE(DEVICE_OMSETRENDERTARGETS_HAZARD), \
      "The new output is still bound as an input, which becomes NULL.") \
    /* Maps, copies and clears */ \
    X(MAP_SUBRESOURCE_INVALID, E_INVALIDARG, MESSAGE(RESOURCE_MAP_INVALIDSUBRESOURCE), \
      "Map: Subresource does not exist.") \
    X(MAP_KIND_NOT_ALLOWED, E_INVALIDARG, MESSAGE(RESOURCE_MAP_INVALIDMAPTYPE), \
      "Map: MapType must suit CPUAccessFlags; dynamic resources, and no others, take DISCARD, and buffers " \
      "NO_OVERWRITE.") \
    X(MAP_KIND_NOT_DEFERRABLE, E_INVALIDARG, MESSAGE(RESOURCE_MAP_INVALIDMAPTYPE), \
      "Map: a deferred context takes only WRITE_DISCARD and WRITE_NO_OVERWRITE.") \
    X(MAP_FLAGS_INVALID, E_INVALIDARG, MESSAGE(RESOURCE_MAP_INVALIDFLAGS), \
      "Map: MapFlags may only be DO_NOT_WAIT, with a MapType that can wait.") \
    X(MAP_WITHOUT_DISCARD, D3D11_ERROR_DEFERRED_CONTEXT_MAP_WITHOUT_INITIAL_DISCARD, \
      MESSAGE(RESOURCE_MAP_WITHOUT_INITIAL_DISCARD), \
      "Map: a command list must discard a buffer before it uses WRITE_NO_OVERWRITE.") \
    X(UNMAP_NOT_MAPPED, E_INVALIDARG, MESSAGE(RESOURCE_UNMAP_NOTMAPPED), \
      "Unmap: the subresource is not mapped on this context.") \
    X(DESTINATION_IMMUTABLE, E_INVALIDARG, MESSAGE(COPYRESOURCE_INVALIDDESTINATIONSTATE), \
      "pDstResource must not be immutable.") \
    X(UPDATE_NOT_ALLOWED, E_INVALIDARG, MESSAGE(UPDATESUBRESOURCE_INVALIDDESTINATIONSTATE), \
      "UpdateSubresource: it needs pSrcData, and a destination that is not multisampled or a staging buffer.") \
    X(UPDATE_BOX_INVALID, E_INVALIDARG, MESSAGE(UPDATESUBRESOURCE_INVALIDDESTINATIONBOX), \
      "UpdateSubresource: DstSubresource must exist, with pDstBox inside it, on whole blocks.") \
    X(COPY_KINDS_DIFFER, E_INVALIDARG, MESSAGE(COPYRESOURCE_INVALIDSOURCE), \
      "A copy's resources must be two buffers, or two textures with the same sample count.") \
    X(COPY_TO_DEPTH, E_INVALIDARG, MESSAGE(COPYRESOURCE_INVALIDDESTINATIONSTATE), \
      "Below level 10_1, a copy's destination must not have BIND_DEPTH_STENCIL.") \
    X(COPY_FORMATS_DIFFER, E_INVALIDARG, MESSAGE(COPYRESOURCE_INVALIDSOURCE), \
      "A copy's formats must be of one family, or a packed format and plain integers of its size.") \
    X(COPY_SIZES_DIFFER, E_INVALIDARG, MESSAGE(COPYRESOURCE_INVALIDSOURCE), \
      "CopyResource: the resources must be two different ones of the same dimension and size.") \
    X(COPY_SOURCE_INVALID, E_INVALIDARG, MESSAGE(COPYSUBRESOURCEREGION_INVALIDSOURCEBOX), \
      "CopySubresourceRegion: SrcSubresource must exist, with pSrcBox inside it, on whole blocks.") \
    X(COPY_DESTINATION_INVALID, E_INVALIDARG, MESSAGE(COPYSUBRESOURCEREGION_INVALIDDESTINATIONSUBRESOURCE), \
      "CopySubresourceRegion: DstSubresource must exist and have room, on whole blocks.") \
    X(COPY_NOT_WHOLE, E_INVALIDARG, MESSAGE(COPYSUBRESOURCEREGION_INVALIDSOURCEBOX), \
      "CopySubresourceRegion: depth-stencil and multisampled subresources are copied whole.") \
    X(COUNT_SOURCE_INVALID, E_INVALIDARG, MESSAGE(COPYSTRUCTURECOUNT_INVALIDSOURCESTATE), \
      "CopyStructureCount: pSrcView needs the flag APPEND or COUNTER.") \
    X(COUNT_OFFSET_INVALID, E_INVALIDARG, MESSAGE(COPYSTRUCTURECOUNT_INVALIDOFFSET), \
      "CopyStructureCount: the offset must be a multiple of 4 inside a buffer.") \
    X(RESOLVE_SOURCE_INVALID, E_INVALIDARG, MESSAGE(DEVICE_RESOLVESUBRESOURCE_SOURCE_INVALID), \
      "ResolveSubresource: the source must be a subresource of a 2D texture.") \
    X(RESOLVE_DESTINATION_INVALID, E_INVALIDARG, MESSAGE(DEVICE_RESOLVESUBRESOURCE_DESTINATION_INVALID), \
      "ResolveSubresource: the destination must be a default 2D texture with one sample, of the source's size.") \
    X(RESOLVE_FORMAT_INVALID, E_INVALIDARG, MESSAGE(DEVICE_RESOLVESUBRESOURCE_FORMAT_INVALID), \
      "ResolveSubresource: Format must support resolves, and suit both textures.") \
    X(VIEW_KIND_WRONG, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER1), \
      "The view must be of the kind that the method takes.") \
    X(CLEAR_VALUES_MISSING, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER2), "The values of a clear must not be NULL.") \
    X(CLEAR_FLOAT_FORMAT, E_INVALIDARG, MESSAGE(CLEARUNORDEREDACCESSVIEWFLOAT_INVALIDFORMAT), \
      "ClearUnorderedAccessViewFloat: the view's format must be FLOAT, UNORM or SNORM.") \
    X(CLEAR_VIEW_INVALID, E_INVALIDARG, MESSAGE(DEVICE_CLEARVIEW_INVALIDVIEW), \
      "ClearView: the view must be a typed output without stencil, and not of a 3D texture.") \
    X(MIP_GENERATION_INVALID, E_INVALIDARG, MESSAGE(DEVICE_GENERATEMIPS_RESOURCE_INVALID), \
      "GenerateMips: the resource needs GENERATE_MIPS, and the view a format with MIP_AUTOGEN.") \
    X(MIN_LOD_INVALID, E_INVALIDARG, MESSAGE(DEVICE_SETRESOURCEMINLOD_INVALIDRESOURCE), \
      "SetResourceMinLOD: the resource needs RESOURCE_CLAMP, and MinLOD must not be negative.") \
    /* Tiles */ \
    X(RESOURCE_NOT_TILED, E_INVALIDARG, MESSAGE(UNKNOWN), "pTiledResource needs TILED in MiscFlags.") \
    X(NOT_A_TILE_POOL, E_INVALIDARG, MESSAGE(UNKNOWN), "pTilePool needs TILE_POOL in MiscFlags.") \
    X(TILE_POOL_HAS_NO_CONTENTS, E_INVALIDARG, MESSAGE(UNKNOWN), "A tile pool cannot be copied or updated.") \
    X(TILE_REGION_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A region of tiles must lie inside its resource, and NumTiles must match its box.") \
    X(TILE_RANGES_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "UpdateTileMappings: the ranges must have known flags, lie inside pTilePool, and add up to the regions.") \
    X(TILE_DATA_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A copy of tiles needs data, or a buffer with room for all of them.") \
    X(TILES_ARE_PACKED, E_INVALIDARG, MESSAGE(UNKNOWN), "The tiles of packed mips cannot be copied as tiles.") \
    /* Draws and dispatches */ \
    X(DRAW_AUTO_WITHOUT_SO_BUFFER, E_INVALIDARG, MESSAGE(DEVICE_DRAW_VERTEX_BUFFER_NOT_SET), \
      "DrawAuto: vertex slot 0 needs a buffer with BIND_STREAM_OUTPUT.") \
    X(DISPATCH_TOO_LARGE, E_INVALIDARG, MESSAGE(DEVICE_DISPATCH_THREADGROUPCOUNT_OVERFLOW), \
      "Dispatch: each count of groups may be up to 65535.") \
    X(INDIRECT_BUFFER_INVALID, E_INVALIDARG, MESSAGE(DEVICE_DRAWINDIRECT_INVALID_ARG_BUFFER), \
      "pBufferForArgs needs DRAWINDIRECT_ARGS in MiscFlags.") \
    X(INDIRECT_OFFSET_INVALID, E_INVALIDARG, MESSAGE(DEVICE_DRAWINDIRECT_OFFSET_OVERFLOW), \
      "AlignedByteOffsetForArgs must be a multiple of 4, with the arguments inside the buffer.") \
    /* Draw-time validation, with the debug layer only */ \
    X(DRAW_SHADER_MISSING, E_FAIL, MESSAGE(DEVICE_DRAW_VERTEX_SHADER_NOT_SET), \
      "A draw needs a vertex shader, and a dispatch a compute shader.") \
    X(DRAW_TOPOLOGY_MISSING, E_FAIL, MESSAGE(DEVICE_DRAW_INVALID_PRIMITIVETOPOLOGY), "A draw needs a topology.") \
    X(DRAW_HS_DS_MISMATCH, E_FAIL, MESSAGE(DEVICE_DRAW_HS_XOR_DS_MISMATCH), \
      "Hull and domain shaders must be bound together.") \
    X(DRAW_PATCHES_WRONG, E_FAIL, MESSAGE(DEVICE_DRAW_HULL_SHADER_INPUT_TOPOLOGY_MISMATCH), \
      "The topology must be patches of the hull shader's size, and patches need a shader to take them.") \
    X(DRAW_LAYOUT_MISSING, E_FAIL, MESSAGE(DEVICE_DRAW_INPUTLAYOUT_NOT_SET), \
      "The vertex shader has inputs that no input layout feeds.") \
    X(DRAW_SEMANTIC_MISSING, E_FAIL, MESSAGE(DEVICE_SHADER_LINKAGE_SEMANTICNAME_NOT_FOUND), \
      "A shader has an input that the stage before it does not write.") \
    X(DRAW_REGISTERS_DIFFER, E_FAIL, MESSAGE(DEVICE_SHADER_LINKAGE_REGISTERINDEX), \
      "A shader has an input in another register than the stage before it writes.") \
    X(DRAW_VIEW_DIMENSION, E_FAIL, MESSAGE(DEVICE_DRAW_VIEW_DIMENSION_MISMATCH), \
      "A view must have the dimension that the shader declares.") \
    X(DRAW_VIEW_TYPE, E_FAIL, MESSAGE(DEVICE_DRAW_RESOURCE_RETURN_TYPE_MISMATCH), \
      "A view's format must be of the type that the shader declares.") \
    X(DRAW_VIEW_STRIDE, E_FAIL, MESSAGE(DEVICE_SHADERRESOURCEVIEW_STRUCTURE_STRIDE_MISMATCH), \
      "A structured buffer must have the stride that the shader declares.") \
    X(DRAW_COUNTER_MISSING, E_FAIL, MESSAGE(DEVICE_UNORDEREDACCESSVIEW_COUNTER_UNSUPPORTED), \
      "The shader uses a counter that the view lacks.") \
    X(DRAW_VERTICES_MISSING, S_OK, MESSAGE(DEVICE_DRAW_VERTEX_BUFFER_NOT_SET), \
      "The input layout reads a slot with no vertex buffer, which reads as zeros.") \
    X(DRAW_STRIDE_TOO_SMALL, S_OK, MESSAGE(DEVICE_DRAW_VERTEX_BUFFER_STRIDE_TOO_SMALL), \
      "A vertex buffer's stride is less than the input layout reads.") \
    X(DRAW_VERTICES_TOO_FEW, S_OK, MESSAGE(DEVICE_DRAW_VERTEX_BUFFER_TOO_SMALL), \
      "The draw reads past the end of a vertex buffer, which reads as zeros.") \
    X(DRAW_INDICES_MISSING, S_OK, MESSAGE(DEVICE_DRAW_INDEX_BUFFER_NOT_SET), \
      "An indexed draw has no index buffer, which reads as zeros.") \
    X(DRAW_INDICES_TOO_FEW, S_OK, MESSAGE(DEVICE_DRAW_INDEX_BUFFER_TOO_SMALL), \
      "The draw reads past the end of the index buffer, which reads as zeros.") \
    X(DRAW_CONSTANTS_MISSING, S_OK, MESSAGE(DEVICE_DRAW_CONSTANT_BUFFER_NOT_SET), \
      "A shader reads a slot with no constant buffer, which reads as zeros.") \
    X(DRAW_CONSTANTS_TOO_SMALL, S_OK, MESSAGE(DEVICE_DRAW_CONSTANT_BUFFER_TOO_SMALL), \
      "A constant buffer is smaller than the shader declares.") \
    X(DRAW_SRV_MISSING, S_OK, MESSAGE(DEVICE_DRAW_SHADERRESOURCEVIEW_NOT_SET), \
      "A shader reads a slot with no SRV, which reads as zeros.") \
    X(DRAW_UAV_MISSING, S_OK, MESSAGE(DEVICE_UNORDEREDACCESSVIEW_NOT_SET), "A shader uses a slot with no UAV.") \
    X(DRAW_SAMPLER_MISSING, S_OK, MESSAGE(DEVICE_DRAW_SAMPLER_NOT_SET), \
      "A shader uses a slot with no sampler, so the default sampler is used.") \
    X(DRAW_VIEWPORT_MISSING, S_OK, MESSAGE(DEVICE_DRAW_VIEWPORT_NOT_SET), \
      "There is no viewport, so nothing is rasterised.") \
    X(DRAW_RTV_MISSING, S_OK, MESSAGE(DEVICE_DRAW_RENDERTARGETVIEW_NOT_SET), \
      "The pixel shader writes a slot with no render target.") \
    X(DRAW_RTV_TYPE, S_OK, MESSAGE(DEVICE_DRAW_PS_OUTPUT_TYPE_MISMATCH), \
      "The pixel shader writes another type than the render target's format has.") \
    X(DRAW_SO_TARGET_MISSING, S_OK, MESSAGE(DEVICE_DRAW_OUTPUT_STREAM_NOT_SET), \
      "The geometry shader streams to a slot with no buffer.")
