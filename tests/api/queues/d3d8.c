/* Direct3D 8's large uploads on the transfer queue. */
#include "api/d3d8/fixture.h"
#include "layer.h"

/* The transfer queue is held, so it runs only if the graphics queue waits for it. */
TEST(a_large_managed_texture_uses_the_transfer_queue, .environment = THREE_FAMILIES)
{
    enum { LARGE_SIDE = 512 };
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    watch();
    struct fixture f = begin();
    hold(QUEUE_TRANSFER);
    REQUIRE_OK(CALL(f.device, CreateTexture, LARGE_SIDE, LARGE_SIDE, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture));
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
    for (size_t i = 0; i < (size_t)LARGE_SIDE * LARGE_SIDE; i++)
        ((D3DCOLOR *)locked.pBits)[i] = GREEN;
    CHECK_OK(CALL(texture, UnlockRect, 0));
    CHECK_OK(CALL(f.device, SetTexture, 0, (IDirect3DBaseTexture8 *)texture));
    draw_quad(&f, 0.5f, WHITE);
    CHECK_COLOUR(colour_at(&f, 5, 5), GREEN, 0);
    CHECK_EQUAL(layer->submissions[QUEUE_TRANSFER], 1);

    release_queues();
    release(texture);
    end(&f);
}
