d3d8_sources = files(
  'api.c', 'caps.c', 'device.c', 'direct3d.c', 'entry_points.c', 'format.c', 'handles.c', 'matrix.c', 'reset.c',
  'draw/constants.c', 'draw/draw.c', 'draw/output.c', 'draw/pixels.c', 'draw/process.c', 'draw/samplers.c',
  'draw/targets.c', 'draw/vertices.c',
  'resource/backing.c', 'resource/boxes.c', 'resource/buffer.c', 'resource/contents.c', 'resource/copy.c',
  'resource/creation.c', 'resource/resource.c', 'resource/surface.c', 'resource/texture.c',
  'state/block.c', 'state/declaration.c', 'state/methods.c', 'state/palette.c', 'state/shader.c', 'state/state.c',
  'window/cursor.c', 'window/screen.c', 'window/swap_chain.c')

# Tables of descriptions leave their last fields zero.
faces += static_library('d3d8-face', d3d8_sources, c_pch: 'pch/large_headers.h', dependencies: adapter,
  c_args: '-Wno-missing-field-initializers')
faces += static_library('d3d8-guids', 'guids.c') # without the precompiled header, which only declares them
