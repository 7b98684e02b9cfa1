floor_shaders = []
foreach name : ['floor.frag', 'floor.vert']
  floor_shaders += glslang.process(name, extra_args: ['--vn', name.underscorify()])
endforeach

# The scenes spell out Direct3D's structs by position, and leave the trailing members zero.
executable('bench', 'd3d8.c', 'd3d11.c', 'd3d12.c', 'hlsl.c', 'main.c', 'steps.c', 'vulkan.c', floor_shaders,
  c_args: '-Wno-missing-field-initializers', build_by_default: false)
