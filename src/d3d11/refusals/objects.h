/* The rows of refusals.h for devices, resources and views. */
#pragma once

#define D3D11_OBJECT_REFUSALS(X) \
    /* Any call */ \
    X(OUT_OF_MEMORY, E_OUTOFMEMORY, MESSAGE(UNKNOWN), "Out of memory.") \
    X(UNSUPPORTED_BY_GPU, E_INVALIDARG, MESSAGE(UNKNOWN), "The GPU cannot create this object.") \
    X(DEVICE_IS_REMOVED, DXGI_ERROR_DEVICE_REMOVED, MESSAGE(DEVICE_REMOVAL_PROCESS_POSSIBLY_AT_FAULT), \
      "The device has been removed.") \
    X(DESC_MISSING, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER1), "The description must not be NULL.") \
    X(OUTPUT_MISSING, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER2), "A pointer for a result must not be NULL.") \
    X(OBJECT_MISSING, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER1), "The object must not be NULL.") \
    X(OBJECT_OF_ANOTHER_DEVICE, E_INVALIDARG, MESSAGE(CORRUPTED_PARAMETER1), "The object must belong to this device.") \
    X(IMMEDIATE_ONLY, DXGI_ERROR_INVALID_CALL, MESSAGE(UNKNOWN), "This method is for the immediate context only.") \
    X(INTERFACE_LOCKED_OUT, DXGI_ERROR_INVALID_CALL, MESSAGE(DEVICE_LOCKEDOUT_INTERFACE), \
      "The current context state belongs to the other version of Direct3D.") \
    X(EVENT_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), "hEvent must be the handle of an event.") \
    X(TILED_RESOURCES_ABSENT, E_INVALIDARG, MESSAGE(UNKNOWN), "The device has no tiled resources.") \
    /* Devices */ \
    X(DRIVER_TYPE_UNKNOWN, E_INVALIDARG, MESSAGE(UNKNOWN), "D3D11CreateDevice: DriverType is not a D3D_DRIVER_TYPE.") \
    X(DRIVER_TYPE_ADAPTER_MISMATCH, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "D3D11CreateDevice: DriverType must be UNKNOWN if, and only if, there is a pAdapter.") \
    X(DRIVER_TYPE_SOFTWARE_MISMATCH, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "D3D11CreateDevice: DriverType must be SOFTWARE if, and only if, there is a Software module.") \
    X(LEVEL_UNKNOWN, E_INVALIDARG, MESSAGE(CREATEDEVICECONTEXTSTATE_INVALIDFEATURELEVEL), \
      "pFeatureLevels has a value that is not a feature level.") \
    X(DEBUG_LAYER_REMOVED, DXGI_ERROR_SDK_COMPONENT_MISSING, MESSAGE(UNKNOWN), \
      "The program asks for the debug layer, which the setting debug_layer has removed.") \
    X(SWITCH_TO_REFERENCE_ABSENT, DXGI_ERROR_UNSUPPORTED, MESSAGE(UNKNOWN), \
      "D3D11CreateDevice: Direct3D 11 does not support SWITCH_TO_REF.") \
    X(EXCEPTION_MODE_INVALID, E_INVALIDARG, MESSAGE(SETEXCEPTIONMODE_UNRECOGNIZEDFLAGS), \
      "SetExceptionMode: RaiseFlags has an unknown flag.") \
    X(FORMAT_UNKNOWN, E_INVALIDARG, MESSAGE(UNKNOWN), "Format is not a DXGI_FORMAT.") \
    X(FEATURE_UNKNOWN, E_INVALIDARG, MESSAGE(DEVICE_CHECKFEATURESUPPORT_UNRECOGNIZED_FEATURE), \
      "CheckFeatureSupport: Feature is unknown.") \
    X(FEATURE_SIZE_WRONG, E_INVALIDARG, MESSAGE(DEVICE_CHECKFEATURESUPPORT_MISMATCHED_DATA_SIZE), \
      "CheckFeatureSupport: the data must be the feature's own struct.") \
    X(DEFERRED_ON_SINGLE_THREAD, DXGI_ERROR_INVALID_CALL, MESSAGE(CREATEDEFERREDCONTEXT_SINGLETHREADED), \
      "CreateDeferredContext: the device must not be SINGLETHREADED.") \
    X(DEFERRED_FLAGS_INVALID, E_INVALIDARG, MESSAGE(CREATEDEFERREDCONTEXT_INVALID_COMMANDLISTFLAGS), \
      "CreateDeferredContext: ContextFlags must be zero.") \
    X(FINISH_ON_IMMEDIATE, DXGI_ERROR_INVALID_CALL, MESSAGE(FINISHDISPLAYLIST_ONIMMEDIATECONTEXT), \
      "FinishCommandList: the context must be deferred.") \
    X(CONTEXT_STATE_INVALID, E_INVALIDARG, MESSAGE(CREATEDEVICECONTEXTSTATE_INVALIDFLAGS), \
      "CreateDeviceContextState: it needs known Flags, a feature level, and a device's EmulatedInterface.") \
    /* Resources */ \
    X(RESOURCE_USAGE_UNKNOWN, E_INVALIDARG, MESSAGE(CREATEBUFFER_UNRECOGNIZEDUSAGE), \
      "A resource's Usage is not a D3D11_USAGE.") \
    X(RESOURCE_BIND_USAGE_MISMATCH, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDBINDFLAGS), \
      "BindFlags must be zero for a staging resource, and inputs only, at least one, for an immutable or dynamic " \
      "one.") \
    X(RESOURCE_ACCESS_USAGE_MISMATCH, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDCPUACCESSFLAGS), \
      "CPUAccessFlags must be WRITE for a dynamic resource, READ or WRITE for a staging one, and else zero.") \
    X(RESOURCE_SHARING_INVALID, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDMISCFLAGS), \
      "A shared resource needs default usage, and either SHARED or SHARED_KEYEDMUTEX in MiscFlags.") \
    X(RESOURCE_IMMUTABLE_AND_EMPTY, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDINITIALDATA), \
      "An immutable resource needs pInitialData.") \
    X(RESOURCE_CONTENTS_MISSING, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDINITIALDATA), \
      "pInitialData needs a pSysMem for each subresource.") \
    X(BUFFER_EMPTY, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDDIMENSIONS), \
      "CreateBuffer: ByteWidth must not be zero.") \
    X(BUFFER_BINDS_INVALID, E_INVALIDARG, MESSAGE(CREATEBUFFER_UNRECOGNIZEDBINDFLAGS), \
      "CreateBuffer: BindFlags has a flag that buffers cannot have at this feature level.") \
    X(BUFFER_MISC_INVALID, E_INVALIDARG, MESSAGE(CREATEBUFFER_UNRECOGNIZEDMISCFLAGS), \
      "CreateBuffer: MiscFlags has a flag that is not for buffers.") \
    X(BUFFER_CONSTANTS_INVALID, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDCONSTANTBUFFERBINDINGS), \
      "CreateBuffer: a constant buffer has no other bind flag, and its ByteWidth is a multiple of 16.") \
    X(BUFFER_RAW_WITHOUT_VIEWS, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDMISCFLAGS), \
      "CreateBuffer: ALLOW_RAW_VIEWS needs SHADER_RESOURCE or UNORDERED_ACCESS in BindFlags.") \
    X(BUFFER_STRUCTURED_CONFLICT, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDMISCFLAGS), \
      "CreateBuffer: a structured buffer cannot be raw, hold arguments, or be bound except as an SRV or a UAV.") \
    X(BUFFER_STRIDE_INVALID, E_INVALIDARG, MESSAGE(CREATEBUFFER_INVALIDSTRUCTURESTRIDE), \
      "CreateBuffer: StructureByteStride must be a multiple of 4, up to 2048, that divides ByteWidth.") \
    X(TEXTURE_SIZE_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDDIMENSIONS), \
      "A texture's sizes must be at least 1, and within the feature level's limits.") \
    X(TEXTURE_CUBE_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDDIMENSIONS), \
      "A cube texture must be square, with an ArraySize of at least 6.") \
    X(TEXTURE_TOO_MANY_MIPS, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDMIPLEVELS), \
      "MipLevels is more than the texture's size allows.") \
    X(TEXTURE_PARTIAL_BLOCK, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDDIMENSIONS), \
      "Width and Height must be whole blocks of the format.") \
    X(TEXTURE_FORMAT_UNSUPPORTED, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_UNSUPPORTEDFORMAT), \
      "The device does not support Format in a texture of this dimension.") \
    X(TEXTURE_FORMAT_BIND_MISMATCH, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_UNSUPPORTEDFORMAT), \
      "A texture's Format must support each of its BindFlags.") \
    X(TEXTURE_SAMPLES_UNSUPPORTED, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDSAMPLES), \
      "SampleDesc must be one that CheckMultisampleQualityLevels reports.") \
    X(TEXTURE_MULTISAMPLED_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDSAMPLES), \
      "A multisampled texture has default usage and one mip, and no initial data, cube faces or unordered access.") \
    X(TEXTURE_BINDS_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_UNRECOGNIZEDBINDFLAGS), \
      "BindFlags has a flag that textures cannot have on this device.") \
    X(TEXTURE_DEPTH_CONFLICT, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDBINDFLAGS), \
      "A DEPTH_STENCIL texture cannot be a render target, have unordered access, or be 3D.") \
    X(TEXTURE_MISC_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_UNRECOGNIZEDMISCFLAGS), \
      "MiscFlags has a flag that is not for textures of this dimension.") \
    X(TEXTURE_MIP_GENERATION_BINDS, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDMISCFLAGS), \
      "GENERATE_MIPS needs both SHADER_RESOURCE and RENDER_TARGET in BindFlags.") \
    X(TEXTURE_GDI_INVALID, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDMISCFLAGS), \
      "GDI_COMPATIBLE needs a B8G8R8A8 format, one sample, and default or dynamic usage.") \
    X(TEXTURE_NOT_SHAREABLE, E_INVALIDARG, MESSAGE(CREATERESOURCE_DXGI_FORMAT_R8G8B8A8_CANNOT_BE_SHARED), \
      "At feature level 9, an R8G8B8A8 texture cannot be shared.") \
    X(TEXTURE_DYNAMIC_SUBRESOURCES, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_INVALIDMIPLEVELS), \
      "A dynamic texture must have one mip and an ArraySize of 1.") \
    X(TEXTURE_LAYOUT_UNSUPPORTED, E_INVALIDARG, MESSAGE(UNKNOWN), "TextureLayout must be UNDEFINED on this device.") \
    X(TILED_RESOURCE_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A tiled resource or a pool has default usage, and no initial data, CPU access, sharing, constants or stream " \
      "output.") \
    X(TILED_TEXTURE_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A tiled texture is 2D, or 3D at tier 3, with one sample and a format that supports TILED.") \
    X(TILE_POOL_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A tile pool is a buffer of whole 64 KB tiles, with no other flag.") \
    X(BACK_BUFFER_FORMAT, E_INVALIDARG, MESSAGE(CREATETEXTURE2D_UNSUPPORTEDFORMAT), \
      "A swap chain's format must be one that the feature level can display.") \
    X(DEFAULT_TEXTURE_NOT_MAPPED, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "The device cannot map default textures, so none can be read or written directly.") \
    X(SHARED_HANDLE_INVALID, E_INVALIDARG, MESSAGE(DEVICE_OPEN_SHARED_RESOURCE_INVALIDARG_RETURN), \
      "The handle must be of this kind of object, shared by this process on this adapter.") \
    X(FENCE_FLAGS_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), "CreateFence: Flags has an unknown flag.") \
    X(FENCE_NOT_SHARED, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "CreateSharedHandle: the fence must have been created with D3D11_FENCE_FLAG_SHARED.") \
    /* Views */ \
    X(SRV_RESOURCE_INVALID, E_INVALIDARG, MESSAGE(CREATESHADERRESOURCEVIEW_INVALIDRESOURCE), \
      "CreateShaderResourceView: pResource must be this device's, with BIND_SHADER_RESOURCE.") \
    X(SRV_DIMENSION_INVALID, E_INVALIDARG, MESSAGE(CREATESHADERRESOURCEVIEW_INVALIDDESC), \
      "CreateShaderResourceView: ViewDimension must suit the resource.") \
    X(SRV_FORMAT_INVALID, E_INVALIDARG, MESSAGE(CREATESHADERRESOURCEVIEW_INVALIDFORMAT), \
      "CreateShaderResourceView: Format must support this use, and be the resource's own or of its typeless family.") \
    X(SRV_RANGE_INVALID, E_INVALIDARG, MESSAGE(CREATESHADERRESOURCEVIEW_INVALIDDIMENSIONS), \
      "CreateShaderResourceView: the range must not be empty or leave the resource.") \
    X(RTV_RESOURCE_INVALID, E_INVALIDARG, MESSAGE(CREATERENDERTARGETVIEW_INVALIDRESOURCE), \
      "CreateRenderTargetView: pResource must be this device's, with BIND_RENDER_TARGET.") \
    X(RTV_DIMENSION_INVALID, E_INVALIDARG, MESSAGE(CREATERENDERTARGETVIEW_INVALIDDESC), \
      "CreateRenderTargetView: ViewDimension must suit the resource.") \
    X(RTV_FORMAT_INVALID, E_INVALIDARG, MESSAGE(CREATERENDERTARGETVIEW_INVALIDFORMAT), \
      "CreateRenderTargetView: Format must support this use, and be the resource's own or of its typeless family.") \
    X(RTV_RANGE_INVALID, E_INVALIDARG, MESSAGE(CREATERENDERTARGETVIEW_INVALIDDIMENSIONS), \
      "CreateRenderTargetView: the range must not be empty or leave the resource.") \
    X(DSV_RESOURCE_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILVIEW_INVALIDRESOURCE), \
      "CreateDepthStencilView: pResource must be this device's, with BIND_DEPTH_STENCIL.") \
    X(DSV_DIMENSION_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILVIEW_INVALIDDESC), \
      "CreateDepthStencilView: ViewDimension must suit the resource.") \
    X(DSV_FORMAT_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILVIEW_INVALIDFORMAT), \
      "CreateDepthStencilView: Format must support this use, and be the resource's own or of its typeless family.") \
    X(DSV_RANGE_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILVIEW_INVALIDDIMENSIONS), \
      "CreateDepthStencilView: the range must not be empty or leave the resource.") \
    X(UAV_RESOURCE_INVALID, E_INVALIDARG, MESSAGE(CREATEUNORDEREDACCESSVIEW_INVALIDRESOURCE), \
      "CreateUnorderedAccessView: pResource must be this device's, with BIND_UNORDERED_ACCESS.") \
    X(UAV_DIMENSION_INVALID, E_INVALIDARG, MESSAGE(CREATEUNORDEREDACCESSVIEW_INVALIDDESC), \
      "CreateUnorderedAccessView: ViewDimension must suit the resource.") \
    X(UAV_FORMAT_INVALID, E_INVALIDARG, MESSAGE(CREATEUNORDEREDACCESSVIEW_INVALIDFORMAT), \
      "CreateUnorderedAccessView: Format must support this use, and be the resource's own or of its typeless family.") \
    X(UAV_RANGE_INVALID, E_INVALIDARG, MESSAGE(CREATEUNORDEREDACCESSVIEW_INVALIDDIMENSIONS), \
      "CreateUnorderedAccessView: the range must not be empty or leave the resource.") \
    X(VIEW_WRITES_READ_ONLY, E_INVALIDARG, MESSAGE(CREATERENDERTARGETVIEW_INVALIDRESOURCE), \
      "A swap chain's buffers after the first can only be read.") \
    X(VIEW_FLAGS_INVALID, E_INVALIDARG, MESSAGE(CREATEUNORDEREDACCESSVIEW_INVALIDFLAGS), \
      "A view's Flags must be known ones that suit its resource.")
