# These meet our DLLs as any program does, through their exports. base/ only lends them the GUIDs and small helpers.
api_test = {'build_by_default': false, 'dependencies': [harness, base], 'link_with': shims}

executable('api-harness', 'harness/checker.c', 'harness/validation.c', 'harness/vulkan.c', kwargs: api_test)
executable('api-released', 'released/d3d12.c', kwargs: api_test)
executable('api-d3d8', 'd3d8/create_device.c', 'd3d8/fixed_function.c', 'd3d8/fixture.c', 'd3d8/games.c',
  'd3d8/specialising.c', kwargs: api_test)
executable('api-dxgi', 'dxgi/adapters.c', 'dxgi/swap_chains.c', kwargs: api_test)
executable('api-shim', 'shim/loading.c', kwargs: api_test)
subdir('d3d11')
subdir('d3d12')
subdir('reliability')
subdir('queues')
executable('api-compiling11', 'compiling/d3d11.c', link_whole: d3d11_fixture, kwargs: api_test)
executable('api-compiling8', 'compiling/d3d8.c', 'd3d8/fixture.c', kwargs: api_test)
executable('api-frames', 'frames/d3d8.c', 'frames/dxgi.c', 'frames/frames.c', include_directories: '../../include',
  kwargs: api_test)
