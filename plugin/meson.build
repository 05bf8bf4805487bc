params_lib = static_library(
  'dct2net-params',
  files('params.c'),
  dependencies: [core_dep, dependency('gio-2.0')],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
params_dep = declare_dependency(
  link_with: params_lib,
  dependencies: [core_dep, dependency('gio-2.0')],
)
