on_screen = find_program(meson.project_source_root() / 'tools' / 'on-screen')
dialog_test = gimp_test + {'suite': 'dialog'}

# Each file has its own screen. Its cases that are marked `short` are one test, and the rest another.
foreach name : ['preview', 'controls', 'saving', 'night', 'folder', 'burst']
  script = files(f'test_@name@.py')
  test(name, on_screen, args: ['--tap', script, '--short'], kwargs: dialog_test)
  test(
    name + '-long',
    on_screen,
    args: ['--tap', script, '--long'],
    kwargs: dialog_test + {'suite': ['dialog', 'long'], 'priority': 5},
  )
endforeach
test('no-effect', on_screen, args: ['--no-effect', '--tap', files('test_no_effect.py')], kwargs: dialog_test)
test('menu', on_screen, args: ['--gui', '--tap', files('test_menu.py')], kwargs: dialog_test + {'suite': ['dialog', 'long']})
test(
  'german',
  on_screen,
  args: ['--size', '1366x768', '--locale', 'de_DE', '--tap', files('test_german.py')],
  kwargs: dialog_test,
)
test(
  'catalogues',
  find_program('test_catalogues.py'),
  args: xgettext_options,
  protocol: 'tap',
  suite: 'dialog',
)
