if host_machine.system() == 'linux'
  shared_module('progress', files('progress.c'), name_prefix: '', dependencies: dependency('dl'))
endif
