# On a tag: builds each package, denoises a picture with it in a real GIMP, and attaches it to the release.
# Started by hand, it publishes nothing.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    container: debian:13
    steps:
      - uses: actions/checkout@v4
      - run: tools/release/linux packages
      - uses: actions/upload-artifact@v4
        with: {name: linux, path: packages/*, if-no-files-found: error}

  flatpak:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y flatpak flatpak-builder
      # The builder's sandbox needs user namespaces, which Ubuntu restricts.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: flatpak remote-add --user flathub "${FLATHUB:?Set the repository variable FLATHUB_FLATPAKREPO}"
        env:
          FLATHUB: ${{ vars.FLATHUB_FLATPAKREPO }}
      - run: dbus-run-session tools/release/flatpak packages
      - uses: actions/upload-artifact@v4
        with: {name: flatpak, path: packages/*, if-no-files-found: error}

  windows:
    runs-on: windows-2022
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with: {msystem: CLANG64, update: true}
      - run: tools/release/windows packages
        shell: msys2 {0}
      - uses: actions/upload-artifact@v4
        with: {name: windows, path: packages/*, if-no-files-found: error}

  macos:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    # Homebrew has no bottles for Intel.
    continue-on-error: ${{ matrix.runner == 'macos-15-intel' }}
    steps:
      - uses: actions/checkout@v4
      - run: tools/release/macos packages
      - uses: actions/upload-artifact@v4
        with: {name: '${{ matrix.runner }}', path: packages/*, if-no-files-found: error}

  # Nothing is published unless every system's job has passed, but for Intel Macs.
  publish:
    if: github.event_name == 'push'
    needs: [linux, flatpak, windows, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {path: packages, merge-multiple: true}
      - run: |
          if ! compgen -G 'packages/*-macos-x86_64.tar.gz'; then
            printf 'This release has no archive for Intel Macs, since its build failed.\n\n' >notes.md
          fi
          cat CHANGELOG.md >>notes.md
      - run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --notes-file notes.md
      - run: gh release upload --clobber "$GITHUB_REF_NAME" packages/*
