gimpui_dep = dependency('gimpui-3.0', include_type: 'system')

ui_lib = static_library(
  'dct2net-ui',
  files(
    'canvas.c',
    'controls.c',
    'dialog.c',
    'drawable.c',
    'noise-panel.c',
    'overview.c',
    'paint.c',
    'plot.c',
    'preview.c',
    'relevance.c',
    'render.c',
    'screen.c',
    'spot.c',
    'view-bars.c',
    'viewport.c',
    'worker.c',
  ),
  c_args: '-DG_LOG_DOMAIN="dct2net"',
  dependencies: [core_dep, gimpui_dep],
)
ui_dep = declare_dependency(link_with: ui_lib, dependencies: [core_dep, gimpui_dep])
