# Test files run side by side. Threads that spin while they wait would take each other's cores, and
# babl would spend seconds of each start of GIMP on a look-up table.
add_test_setup(
  'parallel',
  env: {'OMP_WAIT_POLICY': 'passive', 'OPENBLAS_NUM_THREADS': '1', 'BABL_LUT': '0'},
  is_default: true,
)

# A test that is also in the suite 'long' is left to `tools/test --all`.
subdir('core')
subdir('fuzz')
subdir('tools')
if gimp_dep.found()
  subdir('host')
endif
if gimp_dep.found() and host_machine.system() == 'linux'
  subdir('gimp')
  subdir('dialog')
  subdir('install')
elif gimp_dep.found() and host_machine.system() == 'windows' and meson.is_cross_build()
  subdir('windows')
endif
