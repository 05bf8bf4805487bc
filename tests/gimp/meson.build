# Each file is one start of GIMP. To add one:
#   test(NAME, in_gimp, args: ['--tap', files('test_NAME.py')], kwargs: gimp_test)
in_gimp = find_program(meson.project_source_root() / 'tools' / 'in-gimp')
gimp_test = {
  # Meson has glibc fill all new memory, and so also what the plug-in only asks for to see if it can.
  'env': {'DCT2NET_BUILD': meson.project_build_root(), 'LANGUAGE': 'en', 'MALLOC_PERTURB_': '0'},
  'protocol': 'tap',
  'suite': 'gimp',
  'timeout': 900,
}

foreach name : ['procedure', 'layers', 'files', 'photographs', 'kinds', 'patterns', 'repairs', 'effect', 'destinations', 'operation', 'batch', 'burst', 'folder_bursts', 'recipes']
  test(name, in_gimp, args: ['--tap', files(f'test_@name@.py')], kwargs: gimp_test)
endforeach
foreach name : ['safety', 'whole', 'tiff', 'formats']
  test(
    'file-' + name,
    in_gimp,
    args: ['--tap', files(f'test_@name@.py')],
    kwargs: gimp_test + {'suite': ['gimp', 'long']},
  )
endforeach
test(
  'faults',
  in_gimp,
  args: ['--tap', '--probe', '--gimprc', '(num-processors 3)', files('test_faults.py')],
  kwargs: gimp_test,
)
# xvfb-run is looked up when the test runs: it may be installed after the build is set up.
test(
  'window',
  find_program('env'),
  args: ['xvfb-run', '--auto-servernum', in_gimp.full_path(), '--tap', '--gui', '--probe', files('test_window.py')],
  kwargs: gimp_test,
)
