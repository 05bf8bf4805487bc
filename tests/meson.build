subdir('core')
subdir('fuzz')
subdir('tools')
if gimp_dep.found()
  subdir('bridge')
endif
if gimp_dep.found() and host_machine.system() == 'linux'
  subdir('gimp')
  subdir('dialog')
  subdir('install')
elif gimp_dep.found() and host_machine.system() == 'windows' and meson.is_cross_build()
  subdir('windows')
endif
