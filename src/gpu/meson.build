gpu_sources = files(
  'device.c', 'fence.c', 'format.c', 'format_pack.c', 'format_support.c', 'loader.c', 'native.c', 'loss.c', 'object.c', 'queue.c',
  'encode/commands.c', 'encode/condition.c', 'encode/copy.c', 'encode/cover.c', 'encode/depth_stencil.c', 'encode/draw.c',
  'encode/encoder.c', 'encode/fill.c', 'encode/filter.c', 'encode/generated.c', 'encode/initialiser.c', 'encode/pass.c',
  'encode/queries.c', 'encode/remapping.c', 'encode/resolve.c', 'encode/stream.c',
  'pipeline/ahead/cache.c', 'pipeline/ahead/foresight.c', 'pipeline/ahead/recipes.c',
  'pipeline/builtin.c', 'pipeline/compiler.c', 'pipeline/fixed.c', 'pipeline/interned.c', 'pipeline/link.c',
  'pipeline/pipeline.c', 'pipeline/shader.c', 'pipeline/slots.c', 'pipeline/stage_code.c', 'pipeline/support.c',
  'pipeline/unlinked.c',
  'present/draw_count.c', 'present/presenter.c', 'present/surface.c',
  'record/buffer_targets.c', 'record/copies.c', 'record/hazards.c', 'record/indirect.c', 'record/list.c', 'record/queries.c',
  'record/recorder.c', 'record/ring.c', 'record/roots.c', 'record/tile_mappings.c', 'record/tracker.c', 'record/worker.c',
  'resource/addresses.c', 'resource/allocator.c', 'resource/block.c', 'resource/buffer.c',
  'resource/heap.c', 'resource/heap_buffer.c', 'resource/heap_sets.c',
  'resource/image.c', 'resource/query.c', 'resource/sampler.c', 'resource/storage.c', 'resource/tiles.c', 'resource/view.c')

vma = static_library('vma', 'resource/vma.cpp', dependencies: base,
  cpp_args: ['-DNDEBUG', '-U_GLIBCXX_ASSERTIONS'])
gpu = declare_dependency(
  link_with: [static_library('gpu', gpu_sources, builtin_shaders, dependencies: shader, link_with: vma,
    include_directories: include_directories('../..'))],
  dependencies: shader)
