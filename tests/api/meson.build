# These meet our DLLs as any program does, through their exports. base/ only lends them the GUIDs and small helpers.
api_test = {'build_by_default': false, 'dependencies': [harness, base], 'link_with': shims}

executable('api-harness', 'harness/validation.c', kwargs: api_test)
subdir('d3d11')
subdir('d3d12')
