# Help opens it, beside the plug-in.
guide = custom_target(
  input: 'guide.md',
  output: 'guide.html',
  command: [find_program('../tools/release/package/guide.py'), '@INPUT@', '@OUTPUT@'],
  install: true,
  install_dir: plugin_dir,
)
