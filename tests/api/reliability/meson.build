watch = static_library('watch', 'watch.c', dependencies: [harness, base], build_by_default: false)
programs = static_library('programs', 'programs/d3d8.c', 'programs/d3d11.c', 'programs/d3d12.c', 'programs/program.c',
  dependencies: [harness, base], build_by_default: false)

executable('api-faults', 'faults.c', link_whole: [programs, watch], kwargs: api_test)
executable('api-endurance', 'endurance.c', link_whole: [programs, watch], kwargs: api_test)
executable('api-random', 'random.c', link_whole: d3d11_fixture, kwargs: api_test)
executable('api-adverse8', 'd3d8.c', '../d3d8/fixture.c', link_whole: watch, kwargs: api_test)
executable('api-adverse11', 'd3d11.c', link_whole: [d3d11_fixture, watch], kwargs: api_test)
executable('api-adverse12', 'd3d12.c', '../d3d12/fixture.c', link_whole: watch, kwargs: api_test)
executable('api-surfaces', 'surfaces.c', link_whole: [programs, watch], kwargs: api_test)
