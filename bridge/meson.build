# Without libgimp, which the GEGL operation cannot link to.
bridge_needs = [
  # What GIMP 3.0 asks for. Later headers would bring in functions that its AppImage lacks.
  declare_dependency(
    compile_args: ['-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_70', '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_70'],
  ),
  core_dep,
  dependency('intl'),
  dependency('gio-2.0', include_type: 'system'),
  dependency('babl-0.1', include_type: 'system'),
]
bridge_lib = static_library(
  'dct2net-bridge',
  files(
    'batch.c',
    'bundled-presets.c',
    'entries.c',
    'formats.c',
    'params.c',
    'pixels.c',
    'preset.c',
    'saved-profile.c',
    'library.c',
    'small-files.c',
  ),
  # Lets the compiler vectorise clipping; nothing reads the floating-point flags.
  c_args: cc.get_supported_arguments('-fno-trapping-math'),
  dependencies: bridge_needs,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
bridge_dep = declare_dependency(link_with: bridge_lib, dependencies: bridge_needs)
