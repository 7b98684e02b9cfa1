/* The table of Direct3D 8's refusals. */
#include "base/com.h"

#include <initguid.h>

#include "d3d8/api.h"

struct refusal d3d8_refusals[] = {D3D8_REFUSALS(REFUSAL_ROW)};
