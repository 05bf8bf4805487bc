math_dep = cc.find_library('m', required: false)
if get_option('openmp') != ''
  # GIMP for macOS has no OpenMP, and meson's own search ends at Homebrew's shared library.
  openmp_dep = declare_dependency(
    compile_args: ['-Xpreprocessor', '-fopenmp', '-isystem', get_option('openmp') / 'include'],
    dependencies: [
      cc.find_library('omp', dirs: get_option('openmp') / 'lib', static: true),
      dependency('threads'),
    ],
  )
# Nor has GIMP for Windows. GCC's is linked in; LLVM's cannot be, and is shipped as a DLL.
elif host_machine.system() == 'windows' and cc.get_id() == 'gcc'
  openmp_dep = declare_dependency(
    compile_args: '-fopenmp',
    dependencies: [cc.find_library('gomp', static: true), cc.find_library('winpthread', static: true)],
    link_args: '-static-libgcc',
  )
else
  openmp_dep = dependency('openmp')
endif

# Without contraction, a pixel's rounding does not depend on its place in a vectorised loop.
core_args = ['-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math']

kernel_levels = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  # GCC cannot align Windows' stack for wide vectors, so aligned moves would crash there.
  stack_args = []
  if host_machine.system() == 'windows' and cc.get_id() == 'gcc'
    stack_args = ['-Wa,-muse-unaligned-vector-move']
  endif
  kernel_levels += {
    'avx2': ['-mavx2', '-mfma'] + stack_args,
    'avx512': ['-mavx512f', '-mavx512vnni', '-mfma'] + stack_args,
  }
endif

# The DCTs want more registers than x86 has, and spill less with this. The matrix products spill more.
dct_args = []
if cc.get_id() == 'gcc' and get_option('optimization') in ['2', '3']
  dct_args = ['-fschedule-insns', '-fsched-pressure']
endif
kernel_groups = {
  'dct': [files('kernels/vector_dct.c', 'kernels/vector_merge.c', 'kernels/vector_soft_dct.c'), dct_args],
  'matrix': [files('kernels/vector_dct2net.c', 'kernels/vector_network.c'), []],
}

# No parser reaches the kernels, and optimising them under the fuzzer's flags takes Clang minutes.
fuzz_args = get_option('fuzzers') ? ['-O0'] : []

kernel_libs = []
foreach level, flags : kernel_levels
  foreach name, group : kernel_groups
    kernel_libs += static_library(
      name + '-' + level,
      group[0],
      c_args: core_args + flags + group[1] + fuzz_args + ['-DDN_LEVEL=' + level],
      include_directories: top_include,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    )
  endforeach
endforeach

core_lib = static_library(
  'dct2net-core',
  files(
    'denoise.c',
    'examine.c',
    'base/factors.c',
    'base/filter.c',
    'base/network_layer.c',
    'base/plane.c',
    'base/settings.c',
    'base/source.c',
    'base/status.c',
    'burst/align.c',
    'burst/blur.c',
    'burst/burst.c',
    'burst/copies.c',
    'burst/excess.c',
    'burst/flow.c',
    'burst/match.c',
    'burst/merge.c',
    'burst/motion.c',
    'burst/patches.c',
    'burst/pyramid.c',
    'burst/render.c',
    'burst/samples.c',
    'burst/sharpness.c',
    'burst/tiles.c',
    'burst/tones.c',
    'kernels/cpu.c',
    'kernels/kernels.c',
    'kernels/plain_dct.c',
    'kernels/plain_dct2net.c',
    'kernels/plain_merge.c',
    'kernels/plain_network.c',
    'kernels/scratch.c',
    'models/bundled.c',
    'models/graph.c',
    'models/inference.c',
    'models/network.c',
    'models/tensors.c',
    'models/transform.c',
    'noise/block.c',
    'noise/estimator.c',
    'noise/lighting.c',
    'noise/measure.c',
    'noise/pattern.c',
    'noise/plain_area.c',
    'noise/profile.c',
    'noise/profile_fit.c',
    'noise/profile_text.c',
    'noise/sampling.c',
    'noise/spectrum.c',
    'noise/stripe_fit.c',
    'noise/stripes.c',
    'pipeline/cache_keys.c',
    'pipeline/camera.c',
    'pipeline/grid.c',
    'pipeline/hybrid.c',
    'pipeline/plan.c',
    'pipeline/repair.c',
    'pipeline/tile.c',
    'pipeline/white.c',
    'stages/cast.c',
    'stages/classify.c',
    'stages/coarse.c',
    'stages/compose.c',
    'stages/dct.c',
    'stages/dct2net.c',
    'stages/destripe.c',
    'stages/refine.c',
    'stages/refine_features.c',
    'stages/sharpen.c',
    'stages/stuck.c',
    'stages/stuck_candidates.c',
    'stages/thresholds.c',
  ),
  bundled_source,
  c_args: core_args,
  link_whole: kernel_libs,
  include_directories: top_include,
  dependencies: [math_dep, openmp_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core_dep = declare_dependency(
  link_with: core_lib,
  include_directories: top_include,
  dependencies: [math_dep, openmp_dep],
)
