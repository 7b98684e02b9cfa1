faces += static_library('d3d12-face',
  'blob.c', 'device.c', 'entry_points.c', 'features.c', 'fence.c', 'missing.c', 'command/bindings.c',
  'command/bundle.c', 'command/draws.c', 'command/list.c', 'command/outputs.c', 'command/queries.c',
  'command/queue.c', 'command/transfers.c', 'pipeline/descriptions.c', 'pipeline/fixed_state.c',
  'pipeline/root_bytes.c', 'pipeline/root_rules.c', 'pipeline/root_signature.c', 'pipeline/root_versions.c',
  'pipeline/serialisers.c', 'pipeline/state.c', 'resource/descriptions.c', 'resource/descriptors.c',
  'resource/heap.c', 'resource/image_views.c', 'resource/resource.c', 'resource/samplers.c', 'resource/views.c',
  c_pch: 'pch/large_headers.h', dependencies: adapter)
