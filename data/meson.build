transform_files = []
foreach family : ['white', 'camera']
  foreach size : [5, 7, 9, 11, 13, 15]
    transform_files += files(f'@family@-@size@.dct2net')
  endforeach
endforeach

network_files = files('estimator.tensors', 'hot-pixels.tensors', 'refiner.tensors')

bundled_source = custom_target(
  input: transform_files + network_files,
  output: 'bundled_files.c',
  command: [find_program('embed.py'), '@OUTPUT@', '@INPUT@'],
)
