check_dep = declare_dependency(
  link_with: static_library(
    'checks',
    files('check.c', 'reference.c', 'scenes.c'),
    dependencies: picture_dep,
    build_by_default: false,
  ),
  dependencies: picture_dep,
)

foreach name : ['burst', 'formats', 'kernels', 'measure', 'paper', 'photographs', 'regions']
  test(
    name,
    executable(f'test-@name@', f'test_@name@.c', dependencies: check_dep, build_by_default: false),
    suite: 'core',
    protocol: 'tap',
    timeout: 1200,
  )
endforeach
