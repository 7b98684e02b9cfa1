/* Injecting DLLs needs a process of the target's architecture, so each architecture has a triptych-start.exe. */
#pragma once

#include "base/util.h"

#include <windows.h>

#define FOLLOW_DLL "triptych-follow.dll"
#define OWN_ARCHITECTURE (sizeof(void *) == 8 ? "x64" : "x86")

const char *architecture_of_process(HANDLE process); /* "x64" or "x86" */
/* Runs the matching triptych-start.exe to inject our DLLs into a suspended process, and waits for it. */
bool inject_through_helper(HANDLE process, HANDLE thread);
