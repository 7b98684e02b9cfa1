foreach name : ['d3d8', 'd3d11', 'd3d12']
  executable('sample-' + name, name + '.c', 'sample.c', link_with: shims, build_by_default: false,
    dependencies: [base, cc.find_library('d3dcompiler_47')]) # of base/, only the GUIDs
endforeach
