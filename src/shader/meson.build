shader_sources = files(
  'checksum.c', 'classes.c', 'container.c', 'emit.c', 'program.c', 'signature.c',
  'dxbc/arithmetic.c', 'dxbc/buffers.c', 'dxbc/control_flow.c', 'dxbc/declarations.c', 'dxbc/images.c',
  'dxbc/interfaces.c', 'dxbc/operands.c', 'dxbc/reader.c', 'dxbc/tokens.c',
  'ir/arena.c', 'ir/builder.c', 'ir/flow.c', 'ir/fold.c', 'ir/formulas.c', 'ir/graph.c', 'ir/module.c', 'ir/print.c',
  'ir/validate.c',
  'passes/lower_arithmetic.c', 'passes/lower_bindings.c', 'passes/lower_inputs.c', 'passes/lower_outputs.c',
  'passes/promote_variables.c', 'passes/reflect.c', 'passes/remove_dead_code.c', 'passes/remove_unreachable.c',
  'passes/simplify.c',
  'sm1/fixed_pixel.c', 'sm1/fixed_vertex.c', 'sm1/instructions.c', 'sm1/operands.c', 'sm1/reader.c', 'sm1/stages.c',
  'sm1/vectors.c',
  'spirv/arithmetic.c', 'spirv/function.c', 'spirv/image.c', 'spirv/interface.c', 'spirv/memory.c', 'spirv/modes.c',
  'spirv/module.c',
)

# Tables of descriptions leave their last fields zero.
shader = declare_dependency(
  link_with: static_library('shader', shader_sources, dependencies: base, c_args: '-Wno-missing-field-initializers'),
  dependencies: base)
