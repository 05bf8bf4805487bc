# After a change to a message: `meson compile -C build dct2net-pot dct2net-update-po`, then
# translate what is new. tests/dialog/test_catalogues.py fails until that is done.
xgettext_options = [
  '--from-code=UTF-8',
  '--keyword=_',
  '--keyword=N_',
  '--add-comments=TRANSLATORS:',
  '--add-location=file',
  '--copyright-holder=The DCT2net for GIMP authors',
]

# GIMP looks for a plug-in's translations only beside its executable.
catalogues = import('i18n').gettext(
  'dct2net',
  args: xgettext_options,
  install_dir: plugin_dir / 'locale',
)[0]
