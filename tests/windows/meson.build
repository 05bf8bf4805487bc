test(
  'package',
  find_program('test_package.py'),
  env: {'DCT2NET_BUILD': meson.project_build_root()},
  depends: [plugin_exe, effect_module, guide, catalogues],
  protocol: 'tap',
  suite: 'windows',
)
