/* The debug layer: its messages for refused calls and suspect draws, its filters, and its report of live objects. */
#include "fixture.h"

#define ID(name) D3D11_MESSAGE_ID_##name

DEBUG_TEST(a_correct_program_gets_no_message)
{
    bind_fullscreen_triangle();
    paint(GREEN);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
    CHECK_EQUAL(message_count(), 0);
}

DEBUG_TEST(a_refusal_names_the_argument_and_its_value)
{
    D3D11_BUFFER_DESC desc = {20, .BindFlags = D3D11_BIND_CONSTANT_BUFFER};

    CHECK_RESULT(ON_DEVICE(CreateBuffer, &desc, NULL, NULL), E_INVALIDARG);
    CHECK(take_message(ID(CREATEBUFFER_INVALIDCONSTANTBUFFERBINDINGS), "ByteWidth 20"));
    ON_CONTEXT(Map, target, 0, D3D11_MAP_READ, 0, &(D3D11_MAPPED_SUBRESOURCE){0});
    CHECK(take_message(ID(RESOURCE_MAP_INVALIDMAPTYPE), "MapType"));
}

DEBUG_TEST(hazards_are_reported)
{
    ID3D11ShaderResourceView *view = CREATE_SRV(target);

    ON_CONTEXT(PSSetShaderResources, 2, 1, &view);
    CHECK(take_message(ID(DEVICE_PSSETSHADERRESOURCES_HAZARD), "slot 2 of the ID3D11PixelShader"));
}

DEBUG_TEST(a_draw_with_missing_state_is_reported)
{
    draw_fullscreen_triangle();
    CHECK(take_message(ID(DEVICE_DRAW_VERTEX_SHADER_NOT_SET), "vertex shader"));
    bind_fullscreen_triangle();
    use_constant_colour();
    draw_fullscreen_triangle();
    CHECK(take_message(ID(DEVICE_DRAW_CONSTANT_BUFFER_NOT_SET), "b0"));
    use_texture_colour();
    draw_fullscreen_triangle();
    CHECK(take_message(ID(DEVICE_DRAW_SHADERRESOURCEVIEW_NOT_SET), "t0"));
    ON_CONTEXT(DrawIndexed, 3, 0, 0);
    CHECK(take_message(ID(DEVICE_DRAW_INDEX_BUFFER_NOT_SET), "index buffer"));
    ON_CONTEXT(RSSetViewports, 0, NULL);
    draw_fullscreen_triangle();
    CHECK(take_message(ID(DEVICE_DRAW_VIEWPORT_NOT_SET), "viewport"));
}

DEBUG_TEST(a_draw_with_mismatched_state_is_reported)
{
    ID3D11ShaderResourceView *array = CREATE_SRV(TEXTURE(.ArraySize = 2, .BindFlags = D3D11_BIND_SHADER_RESOURCE));
    ID3D11Debug *debug = kept_interface(device, &IID_ID3D11Debug);

    bind_fullscreen_triangle();
    CHECK_OK(CALL(debug, ValidateContext, (void *)context));
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &array);
    draw_fullscreen_triangle();
    CHECK(take_message(ID(DEVICE_DRAW_VIEW_DIMENSION_MISMATCH), "t0"));
    use_shader("ps_4_0", "float4 main(float4 at : SV_Position, float4 normal : NORMAL) : SV_Target { return normal; }");
    CHECK(FAILED(CALL(debug, ValidateContext, (void *)context)));
    CHECK(take_message(ID(DEVICE_SHADER_LINKAGE_SEMANTICNAME_NOT_FOUND), "NORMAL"));
}

DEBUG_TEST(a_filter_hides_messages)
{
    ID3D11InfoQueue *queue = kept_interface(device, &IID_ID3D11InfoQueue);
    D3D11_INFO_QUEUE_FILTER filter = {
        .DenyList = {.NumIDs = 1, .pIDList = &(D3D11_MESSAGE_ID){ID(DEVICE_DRAW_VERTEX_SHADER_NOT_SET)}}};

    CHECK_OK(CALL(queue, PushStorageFilter, &filter));
    draw_fullscreen_triangle();
    CHECK_EQUAL(message_count(), 0);
    CALL(queue, PopStorageFilter);
    draw_fullscreen_triangle();
    CHECK_EQUAL(message_count(), 1);
}

static unsigned breaks;

static LONG WINAPI count_break(EXCEPTION_POINTERS *exception)
{
    if (exception->ExceptionRecord->ExceptionCode != EXCEPTION_BREAKPOINT)
        return EXCEPTION_CONTINUE_SEARCH;
    breaks++;
#ifdef _WIN64
    exception->ContextRecord->Rip = (uintptr_t)exception->ExceptionRecord->ExceptionAddress + 1;
#else
    exception->ContextRecord->Eip = (uintptr_t)exception->ExceptionRecord->ExceptionAddress + 1;
#endif
    return EXCEPTION_CONTINUE_EXECUTION;
}

DEBUG_TEST(an_error_can_break_into_the_debugger)
{
    ID3D11InfoQueue *queue = kept_interface(device, &IID_ID3D11InfoQueue);
    void *handler = AddVectoredExceptionHandler(TRUE, count_break);

    CHECK_OK(CALL(queue, SetBreakOnSeverity, D3D11_MESSAGE_SEVERITY_ERROR, TRUE));
    draw_fullscreen_triangle();
    RemoveVectoredExceptionHandler(handler);
    CHECK_EQUAL(breaks, 1);
}

DEBUG_TEST(live_objects_are_listed_by_name)
{
    static const char name[] = "forgotten vertices";
    ID3D11Debug *debug = kept_interface(device, &IID_ID3D11Debug);
    ID3D11Buffer *buffer;

    REQUIRE_OK(ON_DEVICE(CreateBuffer, &(D3D11_BUFFER_DESC){.ByteWidth = 4}, NULL, &buffer));
    CHECK_OK(CALL(buffer, SetPrivateData, &WKPDID_D3DDebugObjectName, strlen(name), name));
    CHECK_OK(CALL(debug, ReportLiveDeviceObjects, D3D11_RLDO_DETAIL));
    CHECK(take_message(ID(LIVE_BUFFER), "Name: forgotten vertices, Refcount: 1"));
    release(buffer);
    CHECK_OK(CALL(debug, ReportLiveDeviceObjects, D3D11_RLDO_DETAIL));
    CHECK(!take_message(ID(LIVE_BUFFER), ""));
}
