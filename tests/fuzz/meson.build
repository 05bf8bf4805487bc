# Every build compiles the targets, so that they stay in step with the parsers. Only tools/fuzz links
# them to libFuzzer.
targets = {'profile': [[], core_dep], 'transform': [[], core_dep]}
if gimp_dep.found()
  targets += {'stored': [[], host_dep], 'container': [container_sources, host_dep]}
endif
foreach name, needs : targets
  if get_option('fuzzers')
    executable('fuzz-' + name, name + '.c', needs[0], dependencies: needs[1], link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, name + '.c', needs[0], dependencies: needs[1])
  endif
endforeach
