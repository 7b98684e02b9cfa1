unit_test = {'build_by_default': false}

executable('unit-base', 'base/containers.c', 'base/disk_cache.c', 'base/released.c', 'base/settings.c',
  'base/text.c',
  dependencies: [harness, base], kwargs: unit_test)
executable('unit-adapter', 'adapter/drivers.c', 'adapter/mock_gpus.c', 'gpu/fence.c',
  dependencies: [harness, adapter], kwargs: unit_test)
executable('unit-sm1', 'sm1/tokens.c', dependencies: [harness, shader], kwargs: unit_test)

# The suite "races" builds this one with the thread sanitizer.
executable('races-gpu', 'gpu/threads.c', dependencies: [harness, adapter], kwargs: unit_test)
executable('unit-limits', 'shader/limits.c', dependencies: [harness, shader], kwargs: unit_test)
