id: org.gimp.GIMP.Plugin.DCT2net
branch: '3'
runtime: org.gimp.GIMP
runtime-version: stable
sdk: org.gnome.Sdk//50
build-extension: true
separate-locales: false
build-options:
  prefix: /app/extensions/DCT2net
modules:
  - name: dct2net
    buildsystem: simple
    build-commands:
      # GIMP merges only an extension's plug-ins and scripts, so the layer effect is left out.
      - meson setup flatpak-build --prefix /app -Dtools=disabled -Dtests=false
      - meson compile -C flatpak-build
      - DCT2NET_BUILD=flatpak-build tools/release/package/stage flatpak-stage
      - cp -R flatpak-stage/plug-ins flatpak-stage/scripts "$FLATPAK_DEST"
      - install -Dm644 -t "$FLATPAK_DEST/share/metainfo" tools/release/package/flatpak/*.metainfo.xml
    sources:
      - type: dir
        path: ../../../..
        skip: [.git, build, build-flatpak]
