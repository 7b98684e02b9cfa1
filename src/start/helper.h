/* Only a program of the same architecture can prepare a process, so each architecture has a triptych-start.exe. */
#pragma once

#include "base/util.h"

#include <windows.h>

#define FOLLOW_DLL "triptych-follow.dll"
#define OWN_ARCHITECTURE (sizeof(void *) == 8 ? "x64" : "x86")

const char *architecture_of_process(HANDLE process); /* "x64" or "x86" */
/* Has the right triptych-start.exe prepare a process that is still suspended, and waits for that. */
bool prepare_through_helper(HANDLE process, HANDLE thread);
