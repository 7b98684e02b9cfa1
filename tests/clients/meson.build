executable('tool-fxc', 'fxc.c', link_args: '-municode', dependencies: cc.find_library('d3dcompiler_47'),
  build_by_default: false)
executable('tool-dxc', 'dxc.c', '../harness/dxc.c', include_directories: test_includes, build_by_default: false)
