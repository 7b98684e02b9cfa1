if windows
  executable('api-shaders', 'runner/assemble.c', 'runner/compile.c', 'runner/coverage.c', 'runner/d3d11.c',
    'runner/d3d12.c', 'runner/generate.c', 'runner/parse.c', 'runner/run.c',
    dependencies: [harness, shader], link_with: shims, build_by_default: false)
else
  # The suite "shader" runs this one, on bytecode that it has made under Wine.
  executable('shader-bytecode', 'unit/bytecode.c', 'unit/target.c', dependencies: [harness, shader], kwargs: unit_test)
endif
