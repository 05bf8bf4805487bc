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
  dependencies: [bridge_dep, ui_dep, gimp_dep.as_system()],
  win_subsystem: 'windows',
  install: true,
  install_dir: plugin_dir,
)
