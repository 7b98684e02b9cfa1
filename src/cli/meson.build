cli_sources = files('capture.c', 'compare/compare.c', 'compare/pixels.c', 'compare/reports.c', 'launch.c', 'main.c',
  'manifest.c', 'options.c', windows ? 'os/windows.c' : 'os/posix.c')

# One command serves both architectures. That for Linux is static, so that it runs on any distribution.
if host_machine.cpu_family() != 'x86'
  executable('triptych', cli_sources, dependencies: base,
    link_args: windows or get_option('b_sanitize') != 'none' ? [] : '-static',
    install: true, install_dir: meson.project_source_root() / get_option('dist') / 'bin')
endif
