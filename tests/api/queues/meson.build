executable('api-queues12', 'commands.c', 'lanes.c', 'order.c', '../d3d12/fixture.c', link_whole: watch,
  include_directories: '../../../include', kwargs: api_test)
executable('api-queues11', 'd3d11.c', link_whole: [d3d11_fixture, watch], kwargs: api_test)
executable('api-queues8', 'd3d8.c', '../d3d8/fixture.c', link_whole: watch, kwargs: api_test)
