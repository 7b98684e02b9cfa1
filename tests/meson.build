# ./dev test runs every executable that is named unit-* (for Linux) or api-* (for Windows).
test_includes = include_directories('.', '../src')

harness_sources = files('harness/test.c')
if windows
  harness_sources += files('harness/dxc.c', 'harness/kept.c', 'harness/log.c', 'harness/windows.c')
endif
harness = declare_dependency(include_directories: test_includes, link_with: [stb,
  static_library('harness', harness_sources, include_directories: test_includes, build_by_default: false)])

subdir(windows ? 'api' : 'unit')
subdir('shader')
subdir('commands')
subdir('gpu_cost')
if windows
  subdir('bench')
  subdir('clients')
else
  subdir('fuzz')
  # Wine loads these, and has no sanitizers.
  layer = {'include_directories': test_includes, 'override_options': ['b_sanitize=none'], 'build_by_default': false}
  shared_module('test-layer', 'layer/driver.c', 'layer/faults.c', 'layer/layer.c', 'layer/loader.c', 'layer/queues.c',
    'layer/families.c', kwargs: layer)
  subdir('checker')
  shared_module('bench-layer', 'bench/layer.c', 'layer/loader.c', kwargs: layer)
endif
