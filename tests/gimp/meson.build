# Each file is one start of GIMP. To add one:
#   test(NAME, in_gimp, args: files('test_NAME.py'), kwargs: gimp_test)
in_gimp = find_program(meson.project_source_root() / 'tools' / 'in-gimp')
gimp_test = {
  'env': {'DCT2NET_BUILD': meson.project_build_root(), 'LANGUAGE': 'en'},
  'protocol': 'tap',
  'suite': 'gimp',
  'timeout': 900,
}
