/* Tracks the state of each resource, and places the barriers that a render graph would. */
#pragma once

#include "objects.h"

enum { MAX_BATCH = 2 * MAX_RESOURCES };

extern bool uses_enhanced_barriers;

/* Adds a transition to the batch, unless the resource is in that state. */
void require(unsigned resource, D3D12_RESOURCE_STATES state);
/* Adds all that a pass needs. A run of passes that do not depend on each other gets its barriers with its first. */
void require_for(const struct pass *pass);
/* Adds the transitions of the compute queue's passes from `pass` on that only the graphics queue can make. */
void hand_over_to(const struct pass *pass);
void flush_barriers(ID3D12GraphicsCommandList *list);
void record_enhanced(ID3D12GraphicsCommandList *list, const D3D12_RESOURCE_BARRIER *batch, unsigned count);
/* The end of an ExecuteCommandLists orders all UAV accesses. */
void forget_uav_writes(void);
