#include "d3d8/entry_points.h"

#include "d3d8/direct3d.h"
#include "d3d8/state/shader.h"

#include <stdio.h>

IDirect3D8 *WINAPI triptych_Direct3DCreate8(UINT sdk_version)
{
    return direct3d_create();
}

/*
 * Returns the validation result. `*errors` is for HeapFree(), and is empty on success or if no errors were asked for.
 */
static HRESULT report_validation(const char *problem, BOOL wants_errors, char **errors)
{
    const char *text = wants_errors && problem ? problem : "";

    if (errors && (*errors = HeapAlloc(GetProcessHeap(), 0, strlen(text) + 1)))
        memcpy(*errors, text, strlen(text) + 1);
    return problem ? E_FAIL : S_OK;
}

static const char *validate_shader(const DWORD *code, enum shader_stage stage, const DWORD *declaration,
                                   const D3DCAPS8 *caps, struct shader_error *error)
{
    struct shader_program *program;
    struct legacy_shader_info facts;
    struct vertex_format format;

    if (shader_parse_legacy((const uint32_t *)code, stage, &program, &facts, error) != SHADER_OK)
        return error->message;

    uint32_t inputs = shader_info(program)->input_locations;
    shader_free(program);
    if (caps && *code > (stage == SHADER_PIXEL ? caps->PixelShaderVersion : caps->VertexShaderVersion))
        return "the shader's version is above that of the caps";
    if (caps && stage == SHADER_VERTEX && facts.constant_count > caps->MaxVertexShaderConst)
        return "the shader reads more constants than the caps allow";
    if (declaration && (!declaration_read(declaration, &format) || (inputs & ~format.present)))
        return "the declaration is not valid, or lacks a register that the shader reads";
    return NULL;
}

HRESULT WINAPI triptych_ValidateVertexShader(const DWORD *code, const DWORD *declaration, const D3DCAPS8 *caps,
                                             BOOL wants_errors, char **errors)
{
    struct shader_error error;

    return report_validation(validate_shader(code, SHADER_VERTEX, declaration, caps, &error), wants_errors, errors);
}

HRESULT WINAPI triptych_ValidatePixelShader(const DWORD *code, const D3DCAPS8 *caps, BOOL wants_errors, char **errors)
{
    struct shader_error error;

    return code ? report_validation(validate_shader(code, SHADER_PIXEL, NULL, caps, &error), wants_errors, errors)
                : E_FAIL;
}
