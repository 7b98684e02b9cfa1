project('triptych', 'c', 'cpp', version: '0.1.0', license: 'Zlib', meson_version: '>=1.3',
  default_options: ['c_std=gnu17', 'cpp_std=c++17', 'warning_level=2', 'werror=true', 'buildtype=release',
                    'cpp_eh=none', 'cpp_rtti=false'])

cc = meson.get_compiler('c')
windows = host_machine.system() == 'windows'

# COM fixes the signatures of our methods, so parameters that go unused are the rule there.
add_project_arguments('-Wno-unused-parameter', '-fno-strict-aliasing', '-DVK_NO_PROTOTYPES', language: ['c', 'cpp'])
if windows
  # The libraries that we use are headers only. They come after MinGW's own, so glibc's are never reached.
  add_project_arguments('-idirafter', get_option('headers'), '-DVK_USE_PLATFORM_WIN32_KHR', '-DWIN32_LEAN_AND_MEAN',
    '-DCOBJMACROS', '-DCONST_VTABLE', '-D_WIN32_WINNT=0x0A00', '-D__USE_MINGW_ANSI_STDIO=1', language: ['c', 'cpp'])
  add_project_link_arguments('-static', '-Wl,--no-insert-timestamp', language: ['c', 'cpp'])
  if host_machine.cpu_family() == 'x86'
    # Callers keep the stack aligned to four bytes only, and Direct3D 8 leaves the x87 unit in single precision.
    add_project_arguments('-msse2', '-mfpmath=sse', '-mincoming-stack-boundary=2', language: ['c', 'cpp'])
  endif
else
  add_project_arguments('-D_GNU_SOURCE', language: 'c')
endif

add_project_arguments('-DTRIPTYCH_VERSION="@0@"'.format(meson.project_version()), language: 'c')
includes = include_directories('src')

subdir('src/base')
subdir('src/shader')
subdir('shaders')
subdir('src/gpu')
subdir('src/adapter')

if windows
  faces = [] # each adds its static library
  subdir('src/dxgi')
  subdir('src/d3d8')
  subdir('src/d3d11')
  subdir('src/d3d10')
  subdir('src/d3d12')
  subdir('src/interop')

  arch = host_machine.cpu_family() == 'x86' ? 'x86' : 'x64'
  dll_options = {'name_prefix': '', 'install': true,
    'install_dir': meson.project_source_root() / get_option('dist') / arch}
  core = shared_library('triptych', 'src/base/os/version.c', link_whole: faces, dependencies: base,
    link_args: '-Wl,--kill-at', kwargs: dll_options)
  subdir('src/shim')
  subdir('src/start')
endif
subdir('src/cli')

subdir('tests')
if windows
  subdir('samples')
endif
