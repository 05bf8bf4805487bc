# These need only libc, so that the core's tests can use them on any system.
picture_dep = declare_dependency(
  link_with: static_library(
    'picture',
    files(
      'common/picture.c',
      'simulator/camera.c',
      'simulator/demosaic.c',
      'simulator/draw.c',
      'simulator/edits.c',
      'simulator/imaging.c',
      'simulator/jpeg.c',
      'simulator/marks.c',
      'simulator/processing.c',
      'simulator/scenery.c',
      'simulator/sensor.c',
    ),
    c_args: core_args,
    dependencies: core_dep,
    build_by_default: false,
    pic: true,
  ),
  dependencies: core_dep,
)

if get_option('tools').allowed()
  bindings = shared_library('dct2net-bindings', files('bindings/core.c', 'bindings/simulator.c'), dependencies: picture_dep)
endif

tool_deps = [picture_dep]
tools_found = true
foreach name : ['gdk-pixbuf-2.0', 'openblas', 'lapacke']
  tool_deps += dependency(name, required: get_option('tools'), include_type: 'system')
  tools_found = tools_found and tool_deps[-1].found()
endforeach
if not tools_found
  subdir_done()
endif

tools_dep = declare_dependency(
  link_with: static_library('tools', 'common/files.c', 'common/matrix.c', dependencies: tool_deps),
  dependencies: tool_deps,
)

training_dep = declare_dependency(
  link_with: static_library(
    'training',
    files(
      'train/exposure.c',
      'train/checkpoint.c',
      'train/model.c',
      'train/network.c',
      'train/optimiser.c',
      'train/recipe.c',
      'train/samples.c',
      'train/sparse.c',
    ),
    c_args: ['-ffp-contract=fast', '-fno-math-errno', '-fno-trapping-math'],
    dependencies: tools_dep,
  ),
  dependencies: tools_dep,
)

train_tool = executable('dct2net-train', 'train/main.c', dependencies: training_dep)
eval_tool = executable('dct2net-eval', 'eval/main.c', 'eval/metrics.c', dependencies: tools_dep)
basis_tool = executable('dct2net-basis', 'basis/main.c', dependencies: tools_dep)

peak_libs = []
foreach level, flags : kernel_levels
  peak_libs += static_library(
    'peak-' + level,
    'kernels/peak.c',
    c_args: flags + ['-DDN_LEVEL=' + level],
    include_directories: top_include,
  )
endforeach
executable('dct2net-bench-core', 'kernels/main.c', link_with: peak_libs, dependencies: tools_dep)
