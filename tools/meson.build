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
      'simulator/grading.c',
      'simulator/grain.c',
      'simulator/imaging.c',
      'simulator/jpeg.c',
      'simulator/marks.c',
      'simulator/processing.c',
      'simulator/regions.c',
      'simulator/scenery.c',
      'simulator/sensor.c',
      'simulator/smoothing.c',
    ),
    c_args: core_args,
    dependencies: core_dep,
    build_by_default: false,
    pic: true,
  ),
  dependencies: core_dep,
)

if get_option('tools').allowed()
  bindings = shared_library('dct2net-bindings', files('common/bindings/core.c', 'common/bindings/simulator.c'), dependencies: picture_dep)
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
      'training/transform/exposure.c',
      'training/transform/checkpoint.c',
      'training/transform/model.c',
      'training/transform/network.c',
      'training/transform/optimiser.c',
      'training/transform/recipe.c',
      'training/transform/samples.c',
      'training/transform/sparse.c',
    ),
    c_args: ['-ffp-contract=fast', '-fno-math-errno', '-fno-trapping-math'],
    dependencies: tools_dep,
  ),
  dependencies: tools_dep,
)

train_tool = executable('dct2net-train', 'training/transform/main.c', dependencies: training_dep)
eval_tool = executable('dct2net-eval', 'measure/eval/main.c', 'measure/eval/metrics.c', dependencies: tools_dep)
basis_tool = executable('dct2net-basis', 'measure/figures/basis.c', dependencies: tools_dep)

peak_libs = []
foreach level, flags : kernel_levels
  peak_libs += static_library(
    'peak-' + level,
    'measure/kernels/peak.c',
    c_args: flags + ['-DDN_LEVEL=' + level],
    include_directories: top_include,
  )
endforeach
executable('dct2net-bench-core', 'measure/kernels/main.c', link_with: peak_libs, dependencies: tools_dep)
