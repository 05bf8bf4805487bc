on_screen = find_program(meson.project_source_root() / 'tools' / 'on-screen')
dialog_test = gimp_test + {'suite': 'dialog', 'is_parallel': false}

foreach name : ['preview', 'controls', 'saving', 'folder']
  test(name, on_screen, args: ['--tap', files(f'test_@name@.py')], kwargs: dialog_test)
endforeach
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
