d3d11_fixture = static_library('d3d11-fixture', 'fixture.c', dependencies: [harness, base], build_by_default: false)

executable('api-d3d11', 'bindings.c', 'class_linkage.c', 'core.c', 'creation.c', 'debug_layer.c', 'deferred.c', 'draws.c',
  'entry_points.c',
  'lifetimes.c', 'ordering.c', 'queries.c', 'sharing.c', 'tiles.c', 'transfers.c', link_whole: d3d11_fixture, c_pch: 'pch/large_headers.h',
  kwargs: api_test)
executable('api-d3d10', '../d3d10/device.c', include_directories: '..', link_whole: d3d11_fixture, kwargs: api_test)
