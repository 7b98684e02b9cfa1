/* Direct3D 8's header cannot share a file with those of the later versions, so its GUIDs are defined here. */
#include <objbase.h>

#include <initguid.h>

#include <d3d8.h>
