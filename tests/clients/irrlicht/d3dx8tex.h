/* When this fails, Irrlicht makes the mips itself. */
#pragma once

#define D3DXFilterTexture(...) E_NOTIMPL
