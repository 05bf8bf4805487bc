subdir('core')
subdir('fuzz')
subdir('tools')
if gimp_dep.found()
  subdir('gimp')
  subdir('dialog')
  subdir('install')
endif
