gpu_sources = files(
  'device.c', 'fence.c', 'format.c', 'format_pack.c', 'format_support.c', 'loader.c', 'loss.c', 'native.c',
  'hardware_queue.c', 'object.c', 'queue.c',
  'encode/barriers.c', 'encode/commands.c', 'encode/predicate.c', 'encode/fullscreen.c', 'encode/draw.c', 'encode/encoder.c',
  'encode/generated.c', 'encode/initialiser.c', 'encode/pass.c', 'encode/queries.c', 'encode/remapping.c',
  'encode/submitter.c',
  'encode/transfer/copy.c', 'encode/transfer/depth_stencil.c', 'encode/transfer/fill.c', 'encode/transfer/mips.c',
  'encode/transfer/resolve.c', 'encode/transfer/temporary.c',
  'memory/addresses.c', 'memory/allocator.c', 'memory/block.c', 'memory/storage.c', 'memory/tiles.c',
  'pipeline/meta.c', 'pipeline/compiler.c', 'pipeline/fixed.c', 'pipeline/interned.c', 'pipeline/optimised.c',
  'pipeline/pipeline.c', 'pipeline/shader.c', 'pipeline/slots.c', 'pipeline/stage_code.c', 'pipeline/support.c',
  'pipeline/shader_objects.c', 'pipeline/declare.c',
  'pipeline/precompile/cache.c', 'pipeline/precompile/variants.c', 'pipeline/precompile/pipeline_state_cache.c',
  'present/draw_count.c', 'present/presenter.c', 'present/surface.c',
  'record/buffer_targets.c', 'record/copies.c', 'record/handover.c', 'record/hazards.c', 'record/indirect.c', 'record/list.c',
  'record/predication.c', 'record/queries.c', 'record/recorder.c', 'record/ring.c', 'record/roots.c', 'record/tile_mappings.c',
  'record/tracker.c', 'record/worker.c',
  'resource/buffer.c', 'resource/heap.c', 'resource/heap_buffer.c', 'resource/heap_sets.c', 'resource/image.c',
  'resource/image_layout.c', 'resource/image_queues.c', 'resource/query.c', 'resource/sampler.c', 'resource/view.c',
  'sync/access.c', 'sync/access_set.c', 'sync/batch.c', 'sync/layouts.c', 'sync/sync.c')

vma = static_library('vma', 'memory/vma.cpp', dependencies: base,
  cpp_args: ['-DNDEBUG', '-U_GLIBCXX_ASSERTIONS'])
gpu = declare_dependency(
  link_with: [static_library('gpu', gpu_sources, meta_shaders, dependencies: shader, link_with: vma,
    include_directories: include_directories('../..'))],
  dependencies: shader)
