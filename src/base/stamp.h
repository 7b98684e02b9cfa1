/* Each of our DLLs holds this text, by which the triptych command knows it and its version without loading it. */
#pragma once

#define STAMP_START "@(#)Triptych "
#define DEFINE_STAMP __attribute__((used)) static const char stamp[] = STAMP_START TRIPTYCH_VERSION
