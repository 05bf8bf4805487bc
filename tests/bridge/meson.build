test(
  'shelves',
  executable('test-stored', 'test_stored.c', dependencies: [check_dep, bridge_dep], build_by_default: false),
  env: {'DCT2NET_SAMPLES': meson.project_source_root() / 'tests' / 'samples', 'LANGUAGE': 'en'},
  suite: 'bridge',
  protocol: 'tap',
)
