on_screen = find_program(meson.project_source_root() / 'tools' / 'on-screen')
dialog_test = gimp_test + {'suite': 'dialog', 'is_parallel': false}

test('preview', on_screen, args: files('test_preview.py'), kwargs: dialog_test)
test('controls', on_screen, args: files('test_controls.py'), kwargs: dialog_test)
test(
  'german',
  on_screen,
  args: ['--size', '1366x768', '--locale', 'de_DE', files('test_german.py')],
  kwargs: dialog_test,
)
test(
  'catalogues',
  find_program('test_catalogues.py'),
  args: xgettext_options,
  protocol: 'tap',
  suite: 'dialog',
)
