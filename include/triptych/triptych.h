/*
 * What a Windows program can ask of Triptych, in C and C++. There is nothing to link: each function looks for a
 * triptych.dll that is loaded, which it is from the program's first call to Direct3D or DXGI on. Without one, the
 * functions give E_NOTIMPL, so the same program runs on Windows' own Direct3D. Any thread may call.
 */
#ifndef TRIPTYCH_TRIPTYCH_H
#define TRIPTYCH_TRIPTYCH_H

#include <windows.h>

typedef void (*TriptychFunction)(void);

/* An export of triptych.dll, or NULL. */
static inline TriptychFunction TriptychFind(const char *name)
{
    HMODULE core = GetModuleHandleW(L"triptych.dll");

    return core ? (TriptychFunction)GetProcAddress(core, name) : NULL;
}

/* Such as "0.1.0". NULL if the program does not run on Triptych. */
static inline const char *TriptychVersion(void)
{
    typedef const char *(WINAPI * Function)(void);
    Function function = (Function)TriptychFind("triptych_version");

    return function ? function() : NULL;
}

/*
 * The next frame that the program presents is saved as NAME.png, in the folder that "triptych capture --out" or the
 * setting capture_folder names, before Present returns. The name is UTF-8, of at most 200 bytes. It gives E_INVALIDARG
 * if it is empty, begins with a dot, or has a character that no file's name may have on Windows.
 */
static inline HRESULT TriptychCaptureNextFrame(const char *name)
{
    typedef HRESULT(WINAPI * Function)(const char *);
    Function function = (Function)TriptychFind("triptych_capture_next_frame");

    return function ? function(name) : E_NOTIMPL;
}

#endif
