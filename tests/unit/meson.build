unit_test = {'build_by_default': false}

executable('unit-base', 'base/containers.c', 'base/settings.c', 'base/text.c',
  dependencies: [harness, base], kwargs: unit_test)
