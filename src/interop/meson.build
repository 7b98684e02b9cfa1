public_includes = include_directories('../../include')
faces += static_library('interop', 'd3d8.c', 'd3d11.c', 'd3d12.c', 'interop.c', dependencies: adapter,
  include_directories: public_includes)
