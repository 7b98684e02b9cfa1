/* A version string in each of our DLLs, by which the triptych command identifies the DLL without loading it. */
#pragma once

#define STAMP_START "@(#)Triptych "
#define DEFINE_STAMP __attribute__((used)) static const char stamp[] = STAMP_START TRIPTYCH_VERSION
