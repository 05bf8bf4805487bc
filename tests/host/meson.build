foreach name, sources : {'stored': [], 'folders': folder_sources}
  test(
    name,
    executable(
      f'test-@name@',
      f'test_@name@.c',
      sources,
      resources,
      dependencies: [check_dep, host_dep],
      build_by_default: false,
    ),
    env: {'DCT2NET_SAMPLES': meson.project_source_root() / 'tests' / 'samples', 'LANGUAGE': 'en'},
    suite: 'host',
    protocol: 'tap',
  )
endforeach
