# What the procedure shares with the GEGL operation, which cannot link to libgimp.
params_needs = [
  core_dep,
  dependency('gio-2.0', include_type: 'system'),
  dependency('babl-0.1', include_type: 'system'),
]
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

# GIMP's own folder for plug-ins, moved from its prefix to ours.
plugin_dir = gimp_dep.get_variable(
  pkgconfig: 'gimplibdir',
  pkgconfig_define: ['prefix', get_option('prefix')],
) / 'plug-ins' / 'dct2net'
if get_option('prefix') != gimp_dep.get_variable(pkgconfig: 'prefix')
  message('GIMP has another prefix. Add this to its plug-in folders:', import('fs').parent(plugin_dir))
endif

plugin_exe = executable(
  'dct2net',
  files('apply.c', 'main.c', 'memory.c', 'run.c', 'stream.c', 'targets.c'),
  dependencies: [params_dep, ui_dep, gimp_dep.as_system()],
  win_subsystem: 'windows',
  install: true,
  install_dir: plugin_dir,
)
