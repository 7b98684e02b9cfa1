executable('triptych-start', 'start.c', dependencies: base, link_args: '-municode',
  install: true, install_dir: dll_options['install_dir'])
shared_library('triptych-clock', 'clock.c', 'imports.c', 'timers.c', include_directories: includes,
  link_args: '-Wl,--kill-at', kwargs: dll_options)
