/* Every reason for which Direct3D 10 or 11 refuses a call or warns of it: one table (see base/refusal.h), in parts. */
#pragma once

#include "base/refusal.h"
#include "d3d11/refusals/context.h"
#include "d3d11/refusals/objects.h"
#include "d3d11/refusals/pipeline.h"

#define MESSAGE(id) D3D11_MESSAGE_ID_##id
#define D3D11_REFUSALS(X) D3D11_OBJECT_REFUSALS(X) D3D11_PIPELINE_REFUSALS(X) D3D11_CONTEXT_REFUSALS(X)

enum d3d11_refusal { D3D11_REFUSALS(REFUSAL_NAME) };

extern struct refusal d3d11_refusals[];
