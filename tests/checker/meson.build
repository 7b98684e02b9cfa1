# Wine loads this, and has no sanitizers. It stays loaded, since it keeps what it knows in static variables.
shared_module('checker-layer', 'commands.c', 'descriptors.c', 'draws.c', 'hazards.c', 'layer.c', 'mutation.c',
  'ordering.c', 'passes.c', 'queues.c', 'regions.c', 'report.c', 'resources.c', 'shaders.c', 'transfers.c',
  '../layer/loader.c', '../../src/base/memory.c', '../../src/base/containers/table.c',
  '../../src/base/containers/vector.c',
  c_args: '-Wno-unused-value', link_args: ['-Wl,-z,nodelete', '-Wl,-Bsymbolic'], kwargs: layer)
