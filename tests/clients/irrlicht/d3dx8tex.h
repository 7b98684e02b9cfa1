/* When D3DXFilterTexture fails, Irrlicht generates the mips itself. */
#pragma once

#define D3DXFilterTexture(...) E_NOTIMPL
