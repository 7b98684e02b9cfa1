shim = static_library('shim', 'shim.c', c_args: '-DBUILDING_SHIM', dependencies: base)

shims = []
foreach name : ['d3d8', 'd3d10core', 'd3d11', 'd3d12', 'd3d12core', 'dxgi']
  shims += shared_library(name, name + '.c', vs_module_defs: name + '.def', c_args: '-DBUILDING_SHIM',
    link_with: shim, dependencies: base, link_args: '-Wl,--enable-stdcall-fixup', kwargs: dll_options)
endforeach
