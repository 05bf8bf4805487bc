# Every build compiles the targets, so that they stay in step with the core. Only tools/fuzz links
# them to libFuzzer.
executable('seed', 'seed.c', dependencies: core_dep)
foreach name : ['profile', 'transform']
  if get_option('fuzzers')
    executable('fuzz-' + name, name + '.c', dependencies: core_dep, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, name + '.c', dependencies: core_dep)
  endif
endforeach
