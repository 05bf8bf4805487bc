install_data(
  'dct2net-batch.scm',
  install_dir: gimp_dep.get_variable(
    pkgconfig: 'gimpdatadir',
    pkgconfig_define: ['prefix', get_option('prefix')],
  ) / 'scripts',
)
