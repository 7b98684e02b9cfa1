faces += static_library('d3d10', 'children.c', 'creation.c', 'device.c', 'rendering.c',
  c_pch: '../d3d11/pch/large_headers.h', dependencies: adapter)
