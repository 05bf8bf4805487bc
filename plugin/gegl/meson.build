gegl_dep = dependency('gegl-0.4', include_type: 'system')

# GEGL's own folder for operations, moved from its prefix to ours. GEGL searches its subfolders.
effect_dir = gegl_dep.get_variable(
  pkgconfig: 'pluginsdir',
  pkgconfig_define: ['prefix', get_option('prefix')],
) / 'dct2net'

# Windows would not look for the DLL beside a module, so module.c loads it first.
ships_openmp = host_machine.system() == 'windows' and cc.get_id() == 'clang'

effect_module = shared_module(
  'dct2net-effect',
  files(
    'blocks.c',
    'buffers.c',
    'module.c',
    'operation.c',
    'properties.c',
    'renderer.c',
    'upstream.c',
    'warning.c',
  ),
  c_args: ['-DG_LOG_DOMAIN="dct2net"', '-DDN_SHIPS_OPENMP=@0@'.format(ships_openmp.to_int())],
  link_args: ships_openmp ? ['-Wl,--delayload=libomp.dll'] : [],
  dependencies: [host_dep, gegl_dep, dependency('cairo', include_type: 'system')],
  gnu_symbol_visibility: 'hidden',
  name_prefix: '',
  name_suffix: {'darwin': 'dylib', 'windows': 'dll'}.get(host_machine.system(), 'so'),
  install: true,
  install_dir: effect_dir,
)

# Its own copy of the translations, since it cannot know where the plug-in is.
meson.add_install_script('install-catalogues.py', effect_dir / 'locale', catalogues)
