executable('api-d3d12', 'entry_point.c', 'work.c', kwargs: api_test)
