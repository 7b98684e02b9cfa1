# Built by clang these are fuzzers, and by GCC they replay a corpus.
fuzzer = {'build_by_default': false, 'include_directories': test_includes, 'dependencies': shader}
if cc.get_id() == 'clang'
  fuzzer += {'link_args': ['-fsanitize=fuzzer']}
else
  fuzzer += {'link_args': [], 'sources': files('replay.c')}
endif

translating = files('translate.c', '../shader/unit/target.c')
executable('fuzz-container', 'container.c', translating, kwargs: fuzzer)
executable('fuzz-sm1', 'sm1.c', translating, kwargs: fuzzer)
executable('fuzz-cache', 'cache.c', kwargs: fuzzer)
executable('fuzz-settings', 'settings.c', kwargs: fuzzer)
executable('fuzz-exe', 'exe.c', kwargs: fuzzer + {'dependencies': cli_formats})
executable('fuzz-manifest', 'manifest.c', kwargs: fuzzer + {'dependencies': cli_formats})

# The faces' parsers get Windows' types from Wine's headers. Their files' unresolved symbols are never called.
annotations = ['-D_COM_Outptr_opt_=']
foreach name : ['Field_size', 'Field_size_full', 'Field_size_bytes_full', 'Field_size_bytes_full_opt',
                'Outptr_opt_result_bytebuffer']
  annotations += '-D_@0@_(size)='.format(name)
endforeach
fuzzer += {
  'c_args': ['-idirafter', '/usr/include/wine/wine/windows', '-DWIN32_LEAN_AND_MEAN', '-DCOBJMACROS', '-DCONST_VTABLE',
             '-fshort-wchar'] + annotations,
  'link_args': fuzzer['link_args'] + ['-no-pie', '-Wl,--unresolved-symbols=ignore-in-object-files'],
}
pipeline = '../../src/d3d12/pipeline'
executable('fuzz-declaration', 'declaration.c', '../../src/d3d8/state/declaration.c', kwargs: fuzzer)
executable('fuzz-root_signature', 'root_signature.c', pipeline / 'root_bytes.c', pipeline / 'root_rules.c',
  pipeline / 'root_versions.c', kwargs: fuzzer)
executable('fuzz-pipeline_library', 'pipeline_library.c', pipeline / 'archive.c', kwargs: fuzzer)
