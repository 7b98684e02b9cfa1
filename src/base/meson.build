base_sources = files(
  'log.c', 'memory.c', 'refusal.c', 'text.c',
  'containers/table.c', 'containers/vector.c',
  'files/disk_cache.c', 'files/file.c',
  'picture/frame_list.c', 'picture/png.c',
  'settings/reader.c', 'settings/settings.c')
if windows
  base_sources += files('com/com.c', 'com/guids.c', 'com/info_queue.c', 'com/notifier.c', 'com/private_data.c',
    'os/exit.c', 'os/import_table.c', 'os/module.c', 'os/system_windows.c', 'os/thread_windows.c')
  base_libraries = [cc.find_library('ntdll'), cc.find_library('uuid')]
else
  base_sources += files('os/system_posix.c', 'os/thread_posix.c')
  base_libraries = [dependency('threads'), cc.find_library('m')]
endif

stb = static_library('stb', 'picture/stb.c', c_args: ['-w', '-O2'])
base = declare_dependency(
  link_with: static_library('base', base_sources, include_directories: includes, link_with: stb),
  include_directories: includes,
  dependencies: base_libraries)
