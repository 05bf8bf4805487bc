subdir('core')
subdir('fuzz')
subdir('tools')
if gimp_dep.found()
  subdir('bridge')
  subdir('gimp')
  subdir('dialog')
  subdir('install')
endif
