d3d11_sources = files(
  'child.c', 'device.c', 'dxgi_hooks.c', 'entry_points.c', 'formats.c', 'levels.c',
  'context/annotation.c', 'context/clears.c', 'context/command_lists.c', 'context/context.c', 'context/copies.c',
  'context/draws.c', 'context/ref_set.c', 'context/maps.c', 'context/multithread.c', 'context/queries.c',
  'context/state.c', 'context/context_state.c', 'context/tiles.c',
  'context/bind/fixed_state.c', 'context/bind/getters.c', 'context/bind/hazards.c', 'context/bind/outputs.c',
  'context/bind/stages.c',
  'debug/debug.c', 'debug/draw_validation.c',
  'pipeline/blend.c', 'pipeline/class_linkage.c', 'pipeline/class_table.c', 'pipeline/depth.c',
  'pipeline/input_layout.c', 'pipeline/raster.c', 'pipeline/sampler.c', 'pipeline/shader.c', 'pipeline/state_cache.c',
  'resource/fence.c', 'resource/query.c', 'resource/resource.c', 'resource/resource_validation.c',
  'resource/resource_interfaces.c', 'resource/view.c', 'resource/view_validation.c', 'resource/view_interfaces.c')
faces += static_library('d3d11', d3d11_sources, c_pch: 'pch/large_headers.h', dependencies: adapter)
