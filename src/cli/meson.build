# The file format parsers. They never exit the process, so they can be fuzzed.
cli_formats = declare_dependency(dependencies: base, link_with: static_library('cli-formats',
  'formats/exe.c', 'formats/json.c', 'formats/manifest.c', 'formats/record.c', 'formats/registry.c', dependencies: base))

cli_sources = files('capture.c', 'config.c', 'game.c', 'launch.c', 'main.c', 'messages.c', 'options.c', 'release.c',
  'run.c', 'shader.c',
  'compare/compare.c', 'compare/pixels.c', 'compare/reports.c',
  'doctor/dlls.c', 'doctor/doctor.c', 'doctor/driver_32.c', 'doctor/gpus.c',
  'install/install.c', 'install/install_dir.c', 'install/prefix.c')
cli_sources += windows ? files('os/windows.c') : files('os/older_glibc.c', 'os/posix.c')

# One command serves both architectures.
if host_machine.cpu_family() != 'x86'
  executable('triptych', cli_sources, dependencies: [cli_formats, adapter], link_args: '-static-libgcc',
    install: true, install_dir: meson.project_source_root() / get_option('dist') / 'bin')
endif
