executable('api-d3d12', 'entry_point.c', kwargs: api_test)
