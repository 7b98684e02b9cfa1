/* The data that a program attaches to an object by GUID. Errors are DXGI's codes. Thread-safe. */
#pragma once

#include "base/util.h"

#include <windows.h>
#include <unknwn.h>

/* Zero-initialised means empty. */
struct private_data {
    struct private_entry *first;
};

HRESULT private_data_set(struct private_data *store, REFGUID id, const void *data, UINT size);
HRESULT private_data_set_interface(struct private_data *store, REFGUID id, IUnknown *object); /* stores NULL too */
HRESULT private_data_get(struct private_data *store, REFGUID id, UINT *size, void *data);
bool private_data_remove(struct private_data *store, REFGUID id); /* false if there was no such entry */
void private_data_free(struct private_data *store);
