shared_module('progress', files('gimp/progress.c'), name_prefix: '', dependencies: dependency('dl'))
