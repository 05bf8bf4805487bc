# GIMP's own folder for plug-ins, moved from its prefix to ours.
plugin_dir = gimp_dep.get_variable(
  pkgconfig: 'gimplibdir',
  pkgconfig_define: ['prefix', get_option('prefix')],
) / 'plug-ins' / 'dct2net'
if get_option('prefix') != gimp_dep.get_variable(pkgconfig: 'prefix')
  message('GIMP has another prefix. Add this to its plug-in folders:', import('fs').parent(plugin_dir))
endif

resources = []
if host_machine.system() == 'windows'
  resources = import('windows').compile_resources(
    'windows/dct2net.rc',
    depend_files: 'windows/dct2net.manifest',
    include_directories: include_directories('windows'),
  )
endif

# These need no GIMP, so they are also tested under Wine.
folder_sources = files('files/container.c', 'files/listing.c', 'files/records.c')

plugin_exe = executable(
  'dct2net',
  files(
    'apply.c',
    'files/batch.c',
    'files/convert.c',
    'files/file.c',
    'files/folder.c',
    'files/metadata.c',
    'files/picture.c',
    'filter.c',
    'main.c',
    'memory.c',
    'procedures.c',
    'request.c',
    'stream.c',
    'targets.c',
  ),
  folder_sources,
  resources,
  dependencies: [bridge_dep, ui_dep, gimp_dep.as_system()],
  win_subsystem: 'windows',
  install: true,
  install_dir: plugin_dir,
)
