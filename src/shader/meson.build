shader_sources = files(
  'checksum.c', 'classes.c', 'container.c', 'dump.c', 'emit.c', 'hash.c', 'program.c', 'signature.c',
  'dxbc/arithmetic.c', 'dxbc/buffers.c', 'dxbc/control_flow.c', 'dxbc/declarations.c', 'dxbc/images.c',
  'dxbc/interfaces.c', 'dxbc/operands.c', 'dxbc/reader.c', 'dxbc/tokens.c',
  'dxil/bitstream.c', 'dxil/function.c', 'dxil/instructions.c', 'dxil/metadata.c', 'dxil/pointers.c', 'dxil/reader.c',
  'dxil/types.c', 'dxil/values.c',
  'dxil/operations/arithmetic.c', 'dxil/operations/buffers.c', 'dxil/operations/call.c', 'dxil/operations/handles.c',
  'dxil/operations/images.c', 'dxil/operations/pipeline.c', 'dxil/operations/waves.c',
  'ir/arena.c', 'ir/builder.c', 'ir/cfg.c', 'ir/flow.c', 'ir/fold.c', 'ir/formulas.c', 'ir/module.c', 'ir/print.c',
  'ir/reducible.c', 'ir/structuriser.c', 'ir/validate.c',
  'passes/avoid_constant_colour_path.c', 'passes/flush_denormals.c', 'passes/lower_arithmetic.c',
  'passes/lower_bindings.c', 'passes/lower_buffers.c', 'passes/lower_inputs.c', 'passes/lower_outputs.c',
  'passes/mem2reg.c', 'passes/reflect.c', 'passes/remap_quads.c', 'passes/remove_dead_code.c',
  'passes/remove_unreachable.c', 'passes/repair_ssa.c', 'passes/round_samples.c', 'passes/simplify.c',
  'sm1/fixed_pixel.c', 'sm1/fixed_vertex.c', 'sm1/instructions.c', 'sm1/operands.c', 'sm1/reader.c', 'sm1/stages.c',
  'sm1/vectors.c',
  'spirv/arithmetic.c', 'spirv/function.c', 'spirv/image.c', 'spirv/interface.c', 'spirv/memory.c', 'spirv/modes.c',
  'spirv/module.c', 'spirv/wave.c')

# Keys the disk cache, so that SPIR-V from another build of the compiler is never used.
compiler_hash = custom_target(output: 'compiler_hash.h', capture: true, build_always_stale: true,
  command: [find_program('hash_sources'), meson.current_source_dir()])

# The opcode tables leave their trailing fields zero.
shader = declare_dependency(
  link_with: static_library('shader', shader_sources, compiler_hash, dependencies: base, c_args: '-Wno-missing-field-initializers'),
  dependencies: base)
