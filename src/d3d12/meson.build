faces += static_library('d3d12-face', 'device.c', 'entry_points.c', 'features.c', 'fence.c', 'missing.c',
  'command/list.c', 'command/queue.c', 'command/transfers.c',
  'resource/descriptions.c', 'resource/descriptors.c', 'resource/resource.c', 'resource/targets.c',
  c_pch: 'pch/large_headers.h', dependencies: adapter)
