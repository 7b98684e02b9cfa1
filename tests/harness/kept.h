/* Objects that a test makes along the way, and that its fixture releases at the end. */
#pragma once

#include "harness/windows.h"

void *keep(void *unknown);
void *kept_interface(void *unknown, REFIID id);
void release_kept(void); /* the last one first */
