adapter_sources = files('adapter.c', 'capabilities.c', 'shared_device.c', 'functions.c', 'instance.c', 'queues.c',
  'requirements.c', 'selection.c')

adapter = declare_dependency(
  link_with: static_library('adapter', adapter_sources, dependencies: [base, gpu]),
  dependencies: [base, gpu])
