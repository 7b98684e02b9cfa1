d3d12_tests = files(
  'barriers.c', 'copies.c', 'descriptors.c', 'device.c', 'entry_point.c', 'fixture.c', 'indirect.c', 'lists.c',
  'long_lists.c', 'model6.c', 'pipelines.c', 'query_results.c', 'queues.c', 'resources.c', 'root_signatures.c', 'tiles.c', 'work.c',
  'unordered.c',
)

executable('api-d3d12', d3d12_tests, c_pch: 'pch/large_headers.h', kwargs: api_test)
