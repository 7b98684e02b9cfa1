watch = static_library('watch', 'watch.c', dependencies: [harness, base], build_by_default: false)
programs = static_library('programs', 'programs/d3d8.c', 'programs/d3d11.c', 'programs/d3d12.c', 'programs/program.c',
  dependencies: [harness, base], build_by_default: false)

executable('api-faults', 'faults.c', link_whole: [programs, watch], kwargs: api_test)
executable('api-endurance', 'endurance.c', link_whole: [programs, watch], kwargs: api_test)
executable('api-random8', 'random/d3d8.c', 'random/model.c', '../d3d8/fixture.c', kwargs: api_test)
executable('api-random11', 'random/d3d11.c', 'random/d3d11_shaders.c', 'random/d3d11_transfers.c', 'random/model.c',
  link_whole: d3d11_fixture, kwargs: api_test)
executable('api-random12', 'random/d3d12.c', 'random/d3d12_steps.c', 'random/d3d12_sync.c', 'random/model.c',
  '../d3d12/fixture.c', kwargs: api_test)
executable('api-adverse8', 'd3d8.c', '../d3d8/fixture.c', link_whole: watch, kwargs: api_test)
executable('api-adverse11', 'd3d11.c', link_whole: [d3d11_fixture, watch], kwargs: api_test)
executable('api-adverse12', 'd3d12.c', '../d3d12/fixture.c', link_whole: watch, kwargs: api_test)
executable('api-surfaces', 'surfaces.c', link_whole: [programs, watch], kwargs: api_test)
