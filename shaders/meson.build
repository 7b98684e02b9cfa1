# name.stage becomes name.stage.h, which defines the array name_stage.
glslang = generator(find_program('glslangValidator', native: true), output: '@PLAINNAME@.h', depfile: '@PLAINNAME@.d',
  arguments: ['--quiet', '--target-env', 'vulkan1.3', '--depfile', '@DEPFILE@', '@EXTRA_ARGS@', '-o', '@OUTPUT@', '@INPUT@'])

meta_shaders = []
foreach name : ['copy.comp', 'dispatch_count.comp', 'fullscreen.vert', 'depth_stencil.comp', 'fill.comp', 'present.frag',
                'resolve_depth.frag', 'resolve_float.frag', 'resolve_sint.frag', 'resolve_uint.frag',
                'samples_to_colour.frag', 'samples_to_depth.frag', 'sum.comp']
  meta_shaders += glslang.process(name, extra_args: ['--vn', name.underscorify()])
endforeach
