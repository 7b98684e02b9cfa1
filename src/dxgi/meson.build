dxgi_sources = files('adapter.c', 'device.c', 'display/monitor.c', 'display/output.c', 'display/window.c',
  'entry_points.c', 'factory.c', 'frame/capture.c', 'frame/frame.c', 'frame/overlay.c', 'frame/pacer.c',
  'notification.c', 'refusals.c', 'resource/resource.c', 'resource/sharing.c',
  'resource/surface.c', 'swap_chain/buffers.c', 'swap_chain/full_screen.c', 'swap_chain/present.c',
  'swap_chain/swap_chain.c', 'swap_chain/registry.c', 'translate/formats.c', 'translate/state.c',
  'translate/stream_output.c', 'translate/tiles.c', 'translate/vertex_layout.c')

faces += static_library('dxgi-face', dxgi_sources, dependencies: adapter)
