if not tools_found
  subdir_done()
endif

test(
  'gradient',
  executable(
    'test-gradient',
    'test_gradient.c',
    dependencies: [check_dep, training_dep],
    build_by_default: false,
  ),
  suite: 'tools',
  protocol: 'tap',
  timeout: 600,
)

foreach name : ['estimate', 'evaluator', 'layout', 'networks', 'properties', 'quality', 'release', 'simulator', 'scores', 'trainer']
  test(
    name,
    find_program('python3'),
    args: ['-B', files(f'test_@name@.py'), meson.project_build_root() / 'tools'],
    depends: [train_tool, eval_tool, basis_tool, bindings],
    suite: name in ['scores', 'trainer'] ? ['tools', 'long'] : 'tools',
    protocol: 'tap',
    timeout: 1200,
  )
endforeach
