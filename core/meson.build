math_dep = cc.find_library('m', required: false)
openmp_dep = dependency('openmp')

core_lib = static_library(
  'dct2net-core',
  files('settings.c', 'status.c'),
  include_directories: top_include,
  dependencies: [math_dep, openmp_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: top_include,
  dependencies: [math_dep, openmp_dep],
)
