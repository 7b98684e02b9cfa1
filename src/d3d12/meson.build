d3d12_sources = files(
  'blob.c', 'device.c', 'entry_points.c', 'features.c', 'fence.c', 'missing.c',
  'command/allocator.c', 'command/barriers.c', 'command/bindings.c', 'command/bundle.c', 'command/draws.c',
  'command/list.c', 'command/markers.c', 'command/outputs.c', 'command/passes.c', 'command/queries.c', 'command/query_results.c',
  'command/root_arguments.c', 'command/scopes.c',
  'command/copy/predicated.c', 'command/copy/resolves.c', 'command/copy/transfers.c',
  'command/indirect/indirect.c', 'command/indirect/replay.c', 'command/indirect/signature.c',
  'debug/configuration.c', 'debug/layer.c', 'debug/settings.c',
  'pipeline/archive.c', 'pipeline/descriptions.c', 'pipeline/fingerprint.c', 'pipeline/fixed_state.c',
  'pipeline/library.c', 'pipeline/linkage.c', 'pipeline/root_bytes.c', 'pipeline/root_rules.c',
  'pipeline/root_signature.c', 'pipeline/root_versions.c', 'pipeline/serialisers.c', 'pipeline/session.c',
  'pipeline/state.c', 'pipeline/view_instancing.c',
  'queue/queue.c', 'queue/thread.c',
  'resource/creation.c', 'resource/descriptions.c', 'resource/descriptor_heap.c', 'resource/descriptors.c',
  'resource/heap.c', 'resource/image_views.c', 'resource/layouts.c', 'resource/resource.c', 'resource/samplers.c',
  'resource/sharing.c', 'resource/tiles.c', 'resource/views.c')
faces += static_library('d3d12-face', d3d12_sources, c_pch: 'pch/large_headers.h', dependencies: adapter)
