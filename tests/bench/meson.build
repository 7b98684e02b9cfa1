# The scenes spell out Direct3D's structs by position, and leave the trailing members zero.
executable('bench', 'd3d8.c', 'd3d11.c', 'd3d12.c', 'hlsl.c', 'main.c', c_args: '-Wno-missing-field-initializers',
  build_by_default: false)
