/* An autorelease pool: COM objects that a test creates, and that its fixture releases at the end. */
#pragma once

#include "harness/windows.h"

void *keep(void *unknown);
void *kept_interface(void *unknown, REFIID id);
void release_kept(void); /* in reverse order */
