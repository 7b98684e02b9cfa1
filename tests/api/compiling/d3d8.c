/* No fixed-function state makes a draw wait for a compiler. */
#include "d3d8/fixture.h"
#include "harness/log.h"

TEST(new_fixed_function_states_do_not_wait, .environment = LOGGED, .chip = "vangogh")
{
    static const struct {
        D3DRENDERSTATETYPE state;
        DWORD value;
    } changes[] = {
        {D3DRS_SHADEMODE, D3DSHADE_FLAT},     {D3DRS_FILLMODE, D3DFILL_WIREFRAME},
        {D3DRS_FILLMODE, D3DFILL_POINT},      {D3DRS_LIGHTING, TRUE},
        {D3DRS_SPECULARENABLE, TRUE},         {D3DRS_FOGENABLE, TRUE},
        {D3DRS_FOGTABLEMODE, D3DFOG_EXP2},    {D3DRS_ALPHATESTENABLE, TRUE},
        {D3DRS_ALPHAFUNC, D3DCMP_GREATER},    {D3DRS_CLIPPLANEENABLE, 5},
        {D3DRS_VERTEXBLEND, D3DVBF_1WEIGHTS}, {D3DRS_POINTSPRITEENABLE, TRUE},
    };
    struct fixture fixture = begin();

    wait_for_compilers();
    for (DWORD i = 0; i < COUNT_OF(changes); i++) {
        CHECK_OK(CALL(fixture.device, SetRenderState, changes[i].state, changes[i].value));
        CHECK_OK(CALL(fixture.device, SetTextureStageState, i % 8, D3DTSS_COLOROP, D3DTOP_MODULATE + i));
        CHECK_OK(CALL(fixture.device, SetTextureStageState, i % 8, D3DTSS_COLORARG1, D3DTA_TFACTOR));
        draw_quad(&fixture, 0.5f, GREEN);
    }
    colour_at(&fixture, 0, 0);
    end(&fixture);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
    CHECK(logged_number(" render passes") > 0);
}
