d3d12_tests = files('fixture.c', 'entry_point.c')
# The device and its objects.
d3d12_tests += files('descriptors.c', 'device.c', 'pipelines.c', 'resources.c', 'root_signatures.c', 'tiles.c')
# Lists, queues and fences.
d3d12_tests += files('work.c')
d3d12_tests += files('long_lists.c')
# What shader model 6 adds to pipelines.
d3d12_tests += files('model6.c')

executable('api-d3d12', d3d12_tests, c_pch: 'pch/large_headers.h', kwargs: api_test)
