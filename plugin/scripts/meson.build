batch_script = custom_target(
  input: ['dct2net-batch.scm', catalogues],
  output: 'dct2net-batch.scm',
  command: [find_program('translate.py'), '@OUTPUT@', '@INPUT@'],
  install: true,
  install_dir: gimp_dep.get_variable(
    pkgconfig: 'gimpdatadir',
    pkgconfig_define: ['prefix', get_option('prefix')],
  ) / 'scripts',
)
