# Without libgimp, which the GEGL operation cannot link to.
host_needs = [
  # What GIMP 3.0 asks for. Later headers would bring in functions that its AppImage lacks.
  declare_dependency(
    compile_args: ['-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_70', '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_70'],
  ),
  core_dep,
  dependency('intl'),
  dependency('gio-2.0', include_type: 'system'),
  dependency('babl-0.1', include_type: 'system'),
]
host_lib = static_library(
  'dct2net-host',
  files(
    'base/small-files.c',
    'batch/batch.c',
    'pixels/formats.c',
    'pixels/pixels.c',
    'settings/bundled-presets.c',
    'settings/key-file.c',
    'settings/library.c',
    'settings/params.c',
    'settings/preset.c',
    'settings/saved-profile.c',
  ),
  # Lets the compiler vectorise clipping; nothing reads the floating-point flags.
  c_args: cc.get_supported_arguments('-fno-trapping-math'),
  dependencies: host_needs,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
host_dep = declare_dependency(link_with: host_lib, dependencies: host_needs)

drawables_dep = declare_dependency(
  link_with: static_library(
    'dct2net-drawables',
    files(
      'drawables/block-grid.c',
      'drawables/block-store.c',
      'drawables/digest.c',
      'drawables/drawable.c',
      'drawables/frames.c',
      'drawables/memory.c',
      'drawables/transfer.c',
      'drawables/work.c',
    ),
    dependencies: [host_dep, gimp_dep.as_system()],
  ),
  dependencies: [host_dep, gimp_dep.as_system()],
)
