if windows
  # The frames and their back ends spell out structs by position, and leave the trailing members zero.
  executable('gpu-cost', 'd3d8.c', 'd3d11.c', 'd3d12/barriers.c', 'd3d12/enhanced.c', 'd3d12/objects.c',
    'd3d12/play.c', 'hlsl.c', 'main.c',
    'frames/classic.c', 'frames/deferred.c', 'frames/forward.c', 'frames/gpu_driven.c', 'frames/interface.c',
    'frames/queues.c', 'frames/subresources.c',
    include_directories: test_includes, c_args: '-Wno-missing-field-initializers', link_args: '-ldxguid',
    build_by_default: false)
else
  # Wine loads this, and has no sanitizers.
  shared_module('gpu-packets', 'packets/intel.c', 'packets/intercept.c', 'packets/radeon.c',
    include_directories: test_includes, override_options: ['b_sanitize=none'], build_by_default: false)
endif
