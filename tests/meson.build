subdir('core')
subdir('tools')
if gimp_dep.found()
  subdir('gimp')
  subdir('dialog')
endif
