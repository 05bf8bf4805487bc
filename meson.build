project(
  'dct2net',
  'c',
  version: '3.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.1',
  # GIMP does not look for plug-ins under /usr/local.
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'prefix=/usr'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla'),
  language: 'c',
)
top_include = include_directories('.')

subdir('data')
subdir('core')

gimp_dep = dependency('gimp-3.0', required: get_option('plugin'))
if gimp_dep.found()
  subdir('host')
  subdir('ui')
  subdir('plugin')
  subdir('docs')
  subdir('po')
  subdir('plugin/gegl')
  subdir('plugin/scripts')
  if host_machine.system() == 'linux'
    subdir('tools/environment')
  endif
endif

subdir('tools')
if get_option('tests')
  subdir('tests')
endif
