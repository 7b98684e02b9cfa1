/*
 * Microsoft's dxcompiler.dll, whose own header is for C++ only. On failure, each function prints why and returns NULL.
 */
#pragma once

#include <windows.h>
#include <unknwn.h>

#include <directx/d3dcommon.h>

/* `arguments` is a command line without the source, such as "-T ps_6_0 -O3". */
ID3DBlob *dxc_compile(const char *source, const char *arguments);
ID3DBlob *dxc_disassemble(const void *code, size_t size);
/* Assembles LLVM IR text into a container, which is neither validated nor signed. */
ID3DBlob *dxc_assemble(const char *text);
