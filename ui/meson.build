gimpui_dep = dependency('gimpui-3.0', include_type: 'system')

ui_lib = static_library(
  'dct2net-ui',
  files(
    'controls.c',
    'dialog.c',
    'noise-panel.c',
    'plot.c',
    'preview/canvas.c',
    'preview/drawable.c',
    'preview/overview.c',
    'preview/paint.c',
    'preview/preview.c',
    'preview/render.c',
    'preview/screen.c',
    'preview/spot.c',
    'preview/view-bars.c',
    'preview/viewport.c',
    'preview/worker.c',
    'relevance.c',
  ),
  c_args: '-DG_LOG_DOMAIN="dct2net"',
  dependencies: [bridge_dep, gimpui_dep],
)
ui_dep = declare_dependency(link_with: ui_lib, dependencies: [bridge_dep, gimpui_dep])
