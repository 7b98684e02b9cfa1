base_sources = files('log.c', 'memory.c', 'table.c', 'vector.c')
base_sources += windows ? files('thread_windows.c') : files('thread_posix.c')

base = declare_dependency(
  link_with: static_library('base', base_sources, include_directories: includes),
  include_directories: includes,
  dependencies: windows ? cc.find_library('ntdll') : [dependency('threads'), cc.find_library('m')])
