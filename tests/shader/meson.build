if windows
  executable('api-shaders', 'runner/assemble.c', 'runner/code.c', 'runner/compile.c', 'runner/coverage.c',
    'runner/d3d11.c', 'runner/d3d12.c', 'runner/generate.c', 'runner/graphs.c', 'runner/parse.c', 'runner/run.c',
    dependencies: [harness, shader], link_with: shims, build_by_default: false)
  shared = static_library('shader-bench', 'runner/code.c', 'unit/target.c', '../harness/dxc.c', '../harness/log.c',
    include_directories: test_includes, dependencies: shader, build_by_default: false)
  foreach name : ['scale', 'start', 'statistics']
    executable('tool-shader-' + name, 'bench' / name + '.c', include_directories: test_includes, dependencies: shader,
      link_with: [shared] + (name == 'scale' ? [] : shims), build_by_default: false)
  endforeach
else
  # The suite "shader" runs this program, on bytecode that it first compiles under Wine.
  executable('shader-bytecode', 'unit/bytecode.c', 'unit/target.c', dependencies: [harness, shader], kwargs: unit_test)
endif
