/* Microsoft's dxcompiler.dll, whose own header is for C++ only. Each gives NULL, and prints why, if it fails. */
#pragma once

#include <windows.h>
#include <unknwn.h>

#include <directx/d3dcommon.h>

/* `arguments` is a command line without the source, such as "-T ps_6_0 -O3". */
ID3DBlob *dxc_compile(const char *source, const char *arguments);
ID3DBlob *dxc_disassemble(const void *code, size_t size);
/* From LLVM's text to a container, which is neither validated nor signed. */
ID3DBlob *dxc_assemble(const char *text);
