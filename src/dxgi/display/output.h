/* IDXGIOutput6. */
#pragma once

#include "dxgi/api.h"
#include "dxgi/display/monitor.h"

IDXGIOutput *dxgi_output_create(struct com_object *adapter, const struct monitor *monitor); /* NULL: out of memory */

/* Finds the monitor of any IDXGIOutput, ours or the system's. */
bool dxgi_output_monitor(IDXGIOutput *output, struct monitor *monitor);

struct display_mode dxgi_display_mode(const DXGI_MODE_DESC *desc);
/* Whether the format is valid for display modes and back buffers. */
bool dxgi_is_display_format(DXGI_FORMAT format);
