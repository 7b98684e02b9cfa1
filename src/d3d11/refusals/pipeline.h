/* The rows of refusals.h for states, shaders, input layouts and queries. */
#pragma once

#define D3D11_PIPELINE_REFUSALS(X) \
    /* States */ \
    X(STATE_TOO_MANY, D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS, MESSAGE(CREATESAMPLERSTATE_TOOMANYOBJECTS), \
      "A device may have 4096 different state objects of each kind.") \
    X(SAMPLER_FILTER_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDFILTER), \
      "CreateSamplerState: Filter is not supported by the device.") \
    X(SAMPLER_ADDRESS_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDADDRESSU), \
      "CreateSamplerState: AddressU, AddressV and AddressW must each be an address mode.") \
    X(SAMPLER_BIAS_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDMIPLODBIAS), \
      "CreateSamplerState: MipLODBias must lie between -16 and 16.") \
    X(SAMPLER_ANISOTROPY_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDMAXANISOTROPY), \
      "CreateSamplerState: MaxAnisotropy is above the feature level's limit.") \
    X(SAMPLER_COMPARISON_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDCOMPARISONFUNC), \
      "CreateSamplerState: ComparisonFunc is not a comparison function.") \
    X(SAMPLER_LOD_INVALID, E_INVALIDARG, MESSAGE(CREATESAMPLERSTATE_INVALIDMINLOD), \
      "CreateSamplerState: MinLOD and MaxLOD must not be NaN.") \
    X(BLEND_FACTOR_INVALID, E_INVALIDARG, MESSAGE(CREATEBLENDSTATE_INVALIDSRCBLEND), \
      "CreateBlendState: SrcBlend and DestBlend must be blend factors.") \
    X(BLEND_ALPHA_FACTOR_INVALID, E_INVALIDARG, MESSAGE(CREATEBLENDSTATE_INVALIDSRCBLENDALPHA), \
      "CreateBlendState: SrcBlendAlpha and DestBlendAlpha must be factors that read no colour.") \
    X(BLEND_OP_INVALID, E_INVALIDARG, MESSAGE(CREATEBLENDSTATE_INVALIDBLENDOP), \
      "CreateBlendState: BlendOp and BlendOpAlpha must be blend operations.") \
    X(BLEND_MASK_INVALID, E_INVALIDARG, MESSAGE(CREATEBLENDSTATE_INVALIDRENDERTARGETWRITEMASK), \
      "CreateBlendState: RenderTargetWriteMask has only four bits.") \
    X(BLEND_LOGIC_OP_INVALID, E_INVALIDARG, MESSAGE(CREATEBLENDSTATE_INVALIDLOGICOPS), \
      "CreateBlendState1: LogicOp needs the device's support, and excludes BlendEnable and IndependentBlendEnable.") \
    X(DEPTH_MASK_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILSTATE_INVALIDDEPTHWRITEMASK), \
      "CreateDepthStencilState: DepthWriteMask must be ZERO or ALL.") \
    X(DEPTH_COMPARISON_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILSTATE_INVALIDDEPTHFUNC), \
      "CreateDepthStencilState: DepthFunc is not a comparison function.") \
    X(STENCIL_FACE_INVALID, E_INVALIDARG, MESSAGE(CREATEDEPTHSTENCILSTATE_INVALIDFRONTFACESTENCILFUNC), \
      "CreateDepthStencilState: FrontFace and BackFace each need three operations and a comparison.") \
    X(RASTER_FILL_INVALID, E_INVALIDARG, MESSAGE(CREATERASTERIZERSTATE_INVALIDFILLMODE), \
      "CreateRasterizerState: FillMode must be SOLID or WIREFRAME.") \
    X(RASTER_CULL_INVALID, E_INVALIDARG, MESSAGE(CREATERASTERIZERSTATE_INVALIDCULLMODE), \
      "CreateRasterizerState: CullMode must be NONE, FRONT or BACK.") \
    X(RASTER_BIAS_INVALID, E_INVALIDARG, MESSAGE(CREATERASTERIZERSTATE_INVALIDDEPTHBIASCLAMP), \
      "CreateRasterizerState: DepthBiasClamp and SlopeScaledDepthBias must not be NaN.") \
    X(RASTER_SAMPLES_INVALID, E_INVALIDARG, MESSAGE(CREATERASTERIZERSTATE_INVALIDFORCEDSAMPLECOUNT), \
      "CreateRasterizerState1: ForcedSampleCount must be 0, 1, 2, 4, 8 or 16.") \
    X(RASTER_CONSERVATIVE_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "CreateRasterizerState2: ConservativeRaster needs the device's support and a solid fill.") \
    /* Shaders and input layouts */ \
    X(SHADER_MALFORMED_CODE, E_INVALIDARG, MESSAGE(CREATEVERTEXSHADER_INVALIDSHADERBYTECODE), \
      "pShaderBytecode is not a valid shader.") \
    X(SHADER_STAGE_WRONG, E_INVALIDARG, MESSAGE(CREATEVERTEXSHADER_INVALIDSHADERTYPE), \
      "pShaderBytecode must be of shader model 4 or 5, for the stage that is being created.") \
    X(SHADER_MODEL_TOO_HIGH, E_INVALIDARG, MESSAGE(CREATEVERTEXSHADER_INVALIDSHADERTYPE), \
      "The shader's model is above what the feature level has.") \
    X(SHADER_NOT_LEVEL_9, E_INVALIDARG, MESSAGE(CREATEVERTEXSHADER_INVALIDSHADERTYPE), \
      "Feature level 9 takes only vertex and pixel shaders compiled for a level_9 profile.") \
    X(SHADER_FEATURE_ABSENT, E_INVALIDARG, MESSAGE(DEVICE_CREATEVERTEXSHADER_SHADEREXTENSIONSNOTSUPPORTED), \
      "The shader requires an optional feature that the device lacks.") \
    X(SHADER_LINKAGE_MISSING, E_INVALIDARG, MESSAGE(CREATEVERTEXSHADER_INVALIDCLASSLINKAGE), \
      "A shader with interfaces needs pClassLinkage.") \
    X(CLASS_ARGUMENTS_INVALID, E_INVALIDARG, MESSAGE(UNKNOWN), \
      "A class instance needs a name, and offsets within the stage's slots.") \
    X(CLASS_COUNT_WRONG, E_INVALIDARG, MESSAGE(DEVICE_SETSHADER_INTERFACE_COUNT_MISMATCH), \
      "SetShader: NumClassInstances must be the shader's number of interfaces.") \
    X(CLASS_INSTANCE_INVALID, E_INVALIDARG, MESSAGE(DEVICE_SETSHADER_INVALID_INSTANCE), \
      "SetShader: each class instance must come from the shader's linkage, and name a class that the shader has.") \
    X(STREAM_ENTRY_COUNT_INVALID, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_INVALIDNUMENTRIES), \
      "Stream output: NumEntries must match pSODeclaration, and only a geometry shader may have none.") \
    X(STREAM_SLOT_INVALID, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_INVALIDOUTPUTSLOT), \
      "Stream output: Stream and OutputSlot must be below 4, with one stream in each slot.") \
    X(STREAM_GAP_INVALID, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_INVALIDGAPDEFINITION), \
      "Stream output: an entry needs a ComponentCount, and a gap has no SemanticIndex or StartComponent.") \
    X(STREAM_SEMANTIC_MISSING, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_MISSINGSEMANTIC), \
      "Stream output: an entry names an output that the shader's stream lacks.") \
    X(STREAM_COMPONENTS_INVALID, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_MASKMISMATCH), \
      "Stream output: an entry's components must lie within its output.") \
    X(STREAM_OUTPUT_REPEATED, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_REPEATEDOUTPUT), \
      "Stream output: a component may be written only once.") \
    X(STREAM_ONLY_GAPS, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_CANTHAVEONLYGAPS), \
      "Stream output: a slot cannot have only gaps.") \
    X(STREAM_STRIDE_INVALID, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_INVALIDOUTPUTSTREAMSTRIDE), \
      "Stream output: a slot's stride must be a multiple of 4, up to 2048, that holds its entries.") \
    X(STREAM_RASTERISED_INVALID, E_INVALIDARG, \
      MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_INVALIDSTREAMTORASTERIZER), \
      "Stream output: RasterizedStream must be below 4, or NO_RASTERIZED_STREAM.") \
    X(STREAM_NEEDS_LEVEL_11, E_INVALIDARG, MESSAGE(CREATEGEOMETRYSHADERWITHSTREAMOUTPUT_ONLYONEELEMENTPERSLOT), \
      "Stream output below level 11_0 rasterises stream 0, and has one slot with a stride or one entry in each.") \
    X(LAYOUT_TOO_MANY_ELEMENTS, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_TOOMANYELEMENTS), \
      "CreateInputLayout: NumElements is above the feature level's limit.") \
    X(LAYOUT_SEMANTIC_NULL, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_NULLSEMANTIC), \
      "CreateInputLayout: SemanticName must not be NULL.") \
    X(LAYOUT_FORMAT_INVALID, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_INCOMPATIBLEFORMAT), \
      "CreateInputLayout: Format is not a vertex format.") \
    X(LAYOUT_SLOT_INVALID, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_INVALIDSLOT), \
      "CreateInputLayout: InputSlot is above the feature level's limit.") \
    X(LAYOUT_OFFSET_INVALID, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_INVALIDALIGNMENT), \
      "CreateInputLayout: AlignedByteOffset must be aligned for its format, within 2048 bytes.") \
    X(LAYOUT_STEP_INVALID, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_STEPRATESLOTCLASSMISMATCH), \
      "CreateInputLayout: InputSlotClass must be per instance, or per vertex with no step rate.") \
    X(LAYOUT_STEP_CHANGES, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_INVALIDSLOTCLASSCHANGE), \
      "CreateInputLayout: a slot's elements must agree on InputSlotClass and InstanceDataStepRate.") \
    X(LAYOUT_SIGNATURE_MALFORMED, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_UNPARSEABLEINPUTSIGNATURE), \
      "CreateInputLayout: the bytecode has no valid input signature.") \
    X(LAYOUT_ELEMENT_MISSING, E_INVALIDARG, MESSAGE(CREATEINPUTLAYOUT_MISSINGELEMENT), \
      "CreateInputLayout: the shader has an input that no element feeds.") \
    /* Queries */ \
    X(QUERY_TYPE_INVALID, E_INVALIDARG, MESSAGE(CREATEQUERYORPREDICATE_INVALIDQUERY), \
      "Query is not a type that this method creates at this feature level.") \
    X(QUERY_FLAGS_INVALID, E_INVALIDARG, MESSAGE(CREATEQUERYORPREDICATE_INVALIDMISCFLAGS), \
      "A query's MiscFlags may only be PREDICATEHINT, for an occlusion predicate.") \
    X(QUERY_HAS_NO_BEGIN, E_INVALIDARG, MESSAGE(QUERY_BEGIN_UNSUPPORTED), \
      "Begin: event and timestamp queries take only End.") \
    X(QUERY_IS_PREDICATING, E_INVALIDARG, MESSAGE(PREDICATE_BEGIN_DURING_PREDICATION), \
      "A predicate cannot begin or end while it is set.") \
    X(QUERY_SIZE_WRONG, E_INVALIDARG, MESSAGE(QUERY_GETDATA_INVALID_DATASIZE), \
      "GetData: DataSize must be zero, or the query's own with a pData.") \
    X(QUERY_DATA_FLAGS_INVALID, E_INVALIDARG, MESSAGE(QUERY_GETDATA_INVALID_FLAGS), \
      "GetData: GetDataFlags has an unknown flag.") \
    X(QUERY_HAS_NO_DATA, DXGI_ERROR_INVALID_CALL, MESSAGE(QUERY_GETDATA_INVALID_CALL), \
      "GetData: the query must have ended, and not be a hint.") \
    X(PREDICATE_NOT_READY, E_INVALIDARG, MESSAGE(SETPREDICATION_INVALID_PREDICATE_STATE), \
      "SetPredication: pPredicate must be a predicate that is not between Begin and End.") \
    X(COUNTER_ABSENT, DXGI_ERROR_UNSUPPORTED, MESSAGE(CREATECOUNTER_UNSUPPORTED_WELLKNOWN_COUNTER), \
      "The device has no performance counters.") \
    X(COUNTER_OUT_OF_RANGE, E_INVALIDARG, MESSAGE(CREATECOUNTER_OUTOFRANGE_COUNTER), \
      "The device has no device-dependent counters.")
