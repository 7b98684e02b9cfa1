/* IDXGIOutput6. */
#pragma once

#include "dxgi/api.h"
#include "dxgi/display/monitor.h"

IDXGIOutput *dxgi_output_create(struct com_object *adapter, const struct monitor *monitor); /* NULL: out of memory */

/* For any IDXGIOutput, be it ours or not. */
bool dxgi_output_monitor(IDXGIOutput *output, struct monitor *monitor);

struct display_mode dxgi_display_mode(const DXGI_MODE_DESC *desc);
/* Whether modes and back buffers can have the format. */
bool dxgi_is_display_format(DXGI_FORMAT format);
