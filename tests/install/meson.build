# Each case installs for a new user, so each start of GIMP is a first start, and slow.
test(
  'install',
  find_program('test_install.py'),
  env: {'DCT2NET_BUILD': meson.project_build_root(), 'PYTHONDONTWRITEBYTECODE': '1', 'MALLOC_PERTURB_': '0'},
  depends: [plugin_exe, effect_module],
  protocol: 'tap',
  suite: ['install', 'long'],
  timeout: 3000,
  priority: 10,
)
