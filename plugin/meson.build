# What the procedure shares with the GEGL operation, which cannot link to libgimp.
params_needs = [core_dep, dependency('gio-2.0'), dependency('babl-0.1')]
params_lib = static_library(
  'dct2net-params',
  files('params.c', 'pixels.c'),
  # Lets the compiler vectorise clipping; nothing reads the floating-point flags.
  c_args: cc.get_supported_arguments('-fno-trapping-math'),
  dependencies: params_needs,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
params_dep = declare_dependency(link_with: params_lib, dependencies: params_needs)
