/* The pipeline stages and kinds of access that Direct3D 12's resource states and enhanced barriers mean. */
#pragma once

#include "d3d12/resource/resource.h"
#include "gpu/sync/access.h"

/*
 * The source side of a barrier has only what the program can do. The destination side also has what we do on its
 * behalf, such as a resolve by a pixel shader. On the source side the encoder adds that, and only if it happened.
 */
enum barrier_side { BARRIER_SOURCE, BARRIER_DESTINATION };

/* In all of these, a NULL resource stands for any. */

/* Every use of a resource. */
struct gpu_scope d3d12_resource_scope(const struct d3d12_resource *resource);
struct gpu_scope d3d12_state_scope(const struct d3d12_resource *resource, D3D12_RESOURCE_STATES state,
                                   enum barrier_side side);
struct gpu_scope d3d12_enhanced_scope(const struct d3d12_resource *resource, D3D12_BARRIER_SYNC sync,
                                      D3D12_BARRIER_ACCESS access, enum barrier_side side);
/* Removes the stages that a kind of list does not have. */
struct gpu_scope d3d12_scope_in_list(struct gpu_scope scope, D3D12_COMMAND_LIST_TYPE type);
