executable('triptych-start', 'start.c', 'helper.c', dependencies: base, link_args: '-municode',
  install: true, install_dir: dll_options['install_dir'])
shared_library('triptych-clock', 'clock.c', '../base/os/import_table.c', 'imports.c', 'timers.c', include_directories: includes,
  link_args: '-Wl,--kill-at', kwargs: dll_options)
shared_library('triptych-follow', 'follow.c', 'helper.c', '../base/os/import_table.c', include_directories: includes,
  kwargs: dll_options)
