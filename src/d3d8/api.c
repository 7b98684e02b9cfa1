/* The refusals' table, and Direct3D 8's GUIDs, whose header cannot be read together with DXGI's. */
#include "base/com.h"

#include <initguid.h>

#include "d3d8/api.h"

struct refusal d3d8_refusals[] = {D3D8_REFUSALS(REFUSAL_ROW)};
