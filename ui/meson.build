gimpui_dep = dependency('gimpui-3.0', include_type: 'system')

ui_lib = static_library(
  'dct2net-ui',
  files('dialog.c'),
  dependencies: [core_dep, gimpui_dep],
)
ui_dep = declare_dependency(link_with: ui_lib, dependencies: [core_dep, gimpui_dep])
