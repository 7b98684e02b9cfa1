/* Every refusal and warning of Direct3D 10 and 11: one table (see base/refusal.h), split over three headers. */
#pragma once

#include "base/refusal.h"
#include "d3d11/refusals/context.h"
#include "d3d11/refusals/objects.h"
#include "d3d11/refusals/pipeline.h"

#define MESSAGE(id) D3D11_MESSAGE_ID_##id
#define D3D11_REFUSALS(X) D3D11_OBJECT_REFUSALS(X) D3D11_PIPELINE_REFUSALS(X) D3D11_CONTEXT_REFUSALS(X)

enum d3d11_refusal { D3D11_REFUSALS(REFUSAL_NAME) };

extern struct refusal d3d11_refusals[];
