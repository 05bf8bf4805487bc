# GIMP's own folder for plug-ins, moved from its prefix to ours.
plugin_dir = gimp_dep.get_variable(
  pkgconfig: 'gimplibdir',
  pkgconfig_define: ['prefix', get_option('prefix')],
) / 'plug-ins' / 'dct2net'
if get_option('prefix') != gimp_dep.get_variable(pkgconfig: 'prefix')
  message('GIMP has another prefix. Add this to its plug-in folders:', import('fs').parent(plugin_dir))
endif

resources = []
if host_machine.system() == 'windows'
  resources = import('windows').compile_resources(
    'windows/dct2net.rc',
    depend_files: 'windows/dct2net.manifest',
    include_directories: include_directories('windows'),
  )
endif

# These need no GIMP, so they are also tested under Wine.
container_sources = files(
  'containers/boxes.c',
  'containers/bytes.c',
  'containers/container.c',
  'containers/contents.c',
  'containers/formats.c',
  'containers/headers.c',
  'containers/heif.c',
  'containers/ifd.c',
  'containers/jpeg-segments.c',
  'containers/jpeg.c',
  'containers/jxl.c',
  'containers/parts.c',
  'containers/png.c',
  'containers/tags.c',
  'containers/tiff.c',
  'containers/webp.c',
  'containers/xmp.c',
)
folder_sources = container_sources + files('files/draft.c', 'files/listing.c', 'files/records.c')

codec_deps = []
foreach name, version : {'libjpeg': '>= 0', 'libtiff-4': '>= 4.5'}
  codec_deps += dependency(name, version: version, static: get_option('static-codecs'), include_type: 'system')
endforeach

if get_option('static-codecs')
  # libtiff's LERC is C++. GIMP's libraries must go on using their own libjpeg and zlib.
  codec_deps += declare_dependency(
    link_args: ['-lstdc++'] + cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  )
endif

plugin_exe = executable(
  'dct2net',
  files(
    'burst/layers.c',
    'burst/merge.c',
    'burst/result.c',
    'decoders/jpeg.c',
    'decoders/tiff.c',
    'files/block-means.c',
    'files/bursts.c',
    'files/convert.c',
    'files/export.c',
    'files/fit.c',
    'files/folder.c',
    'files/merged.c',
    'files/metadata.c',
    'files/original.c',
    'files/page.c',
    'files/plan.c',
    'files/tiff-loader.c',
    'files/tiff-samples.c',
    'files/tiff-writer.c',
    'files/verify.c',
    'filter/apply.c',
    'filter/effect.c',
    'filter/request.c',
    'filter/targets.c',
    'main.c',
    'procedures/arguments.c',
    'procedures/batch.c',
    'procedures/common.c',
    'procedures/file.c',
    'procedures/filter.c',
    'procedures/stack.c',
  ),
  folder_sources,
  resources,
  dependencies: [ui_dep, codec_deps],
  win_subsystem: 'windows',
  install: true,
  install_dir: plugin_dir,
)
