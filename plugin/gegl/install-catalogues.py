#!/usr/bin/env python3
"""Installs gettext catalogues a second time, which meson's i18n module cannot do.

Usage: install-catalogues.py FOLDER LOCALE/LC_MESSAGES/DOMAIN.mo...
"""

import os
import shutil
import sys
from pathlib import Path


def main() -> None:
    folder, *catalogues = map(Path, sys.argv[1:])
    if destdir := os.environ.get("DESTDIR"):
        folder = Path(destdir, folder.relative_to(folder.anchor))
    os.umask(0o022)
    for catalogue in catalogues:
        target = folder.joinpath(*catalogue.parts[-3:])
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(os.environ["MESON_BUILD_ROOT"] / catalogue, target)


if __name__ == "__main__":
    main()
