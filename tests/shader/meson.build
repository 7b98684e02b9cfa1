if windows
  executable('api-shaders', 'runner/assemble.c', 'runner/code.c', 'runner/compile.c', 'runner/coverage.c',
    'runner/d3d11.c', 'runner/d3d12.c', 'runner/generate.c', 'runner/graphs.c', 'runner/parse.c', 'runner/run.c',
    dependencies: [harness, shader], link_with: shims, build_by_default: false)
  executable('tool-shader-scale', 'bench/scale.c', 'runner/code.c', 'unit/target.c', '../harness/dxc.c',
    include_directories: test_includes, dependencies: shader, build_by_default: false)
else
  # The suite "shader" runs this one, on bytecode that it has made under Wine.
  executable('shader-bytecode', 'unit/bytecode.c', 'unit/target.c', dependencies: [harness, shader], kwargs: unit_test)
endif
