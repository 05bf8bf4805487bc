"""The pictures that training starts from, and which of them are held out."""

import re
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

import numpy as np
from PIL import Image

from native import TOP, Array

HELD_OUT_EVERY = 10
# SIDD's pictures are numbered five to a scene.
SIDD_PER_SCENE, SIDD_HELD_OUT = 5, 3
# The first half of the grey crops shows the pictures of validation/bsds.
FIRST_GREY = 200
# Debian's packages of photographs, and where they have them under usr/share.
WALLPAPERS = {
    "budgie-backgrounds": "backgrounds/budgie/*.jpg",
    "lomiri-wallpapers-16.04": "backgrounds/*.jpg",
    "lomiri-wallpapers-20.04": "backgrounds/*.jpg",
    "mate-backgrounds": "backgrounds/mate/nature/*.jpg",
    "plasma-workspace-wallpapers": "wallpapers/*/contents/images/2560x1600.jpg",
}
# Shrunk so far, they have lost their own noise and JPEG blocks.
WALLPAPER_WIDTH, LEAST_SHRINKING = 1100, 2.5
# A game's photographs of grass, soil, rock, bark and wood, without the maps of their relief.
SURFACE_PACKAGE, SURFACE_ARCHIVE = "ufoai-textures", "games/ufoai/base/0textures.pk3"
SURFACE_NAMES = r"textures/tex_(nature|material)/.*(?<!_[gnrs]m)\.(png|jpg)"
SURFACE_SIDE = 256


class Sources(NamedTuple):
    """Either those to train on, or those that are held out."""

    pictures: Path
    work: Path
    held_out: bool


def wallpapers(share: Path) -> Iterator[Image.Image]:
    for pattern in dict.fromkeys(WALLPAPERS.values()):
        for path in sorted(share.glob(pattern)):
            if not path.is_symlink():
                picture = Image.open(path).convert("RGB")
                factor = max(picture.width / WALLPAPER_WIDTH, LEAST_SHRINKING)
                size = round(picture.width / factor), round(picture.height / factor)
                yield picture.resize(size, Image.Resampling.LANCZOS)


def surface_photographs(share: Path) -> Iterator[Image.Image]:
    with ZipFile(share / SURFACE_ARCHIVE) as archive:
        for name in sorted(archive.namelist()):
            if re.fullmatch(SURFACE_NAMES, name):
                picture = Image.open(archive.open(name)).convert("RGBA")
                if min(picture.size) >= SURFACE_SIDE and np.asarray(picture)[..., 3].min() == 255:
                    yield picture.convert("RGB")


def fetch(work: Path) -> None:
    """The pictures that come from Debian."""
    packages, draft = work / "packages", work / "draft"
    for name, pictures in (("wallpapers", wallpapers), ("surfaces", surface_photographs)):
        if not (work / name).exists():
            subprocess.run([TOP / "tools/environment/debian/fetch", "trixie", packages,
                            *WALLPAPERS, SURFACE_PACKAGE], check=True)
            draft.mkdir(exist_ok=True)
            for index, picture in enumerate(pictures(packages / "usr/share")):
                picture.save(draft / f"{index:03}.png", compress_level=1)
            draft.rename(work / name)


def listing(folder: Path, pattern: str) -> list[Path]:
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise SystemExit(f"{folder} holds no {pattern}; data/README.md says what it needs")
    return paths


def chosen(sources: Sources, paths: list[Path]) -> list[Path]:
    return [path for index, path in enumerate(paths)
            if (index % HELD_OUT_EVERY == 0) == sources.held_out]


@cache
def colour(sources: Sources) -> list[Path]:
    """Each as often as it deserves: a wallpaper is large, and cc0 has much natural detail."""
    return (chosen(sources, listing(sources.pictures, "cid22/*.png"))
            + 2 * chosen(sources, listing(sources.pictures, "cc0/*.png"))
            + 3 * chosen(sources, listing(sources.work, "wallpapers/*.png")))


@cache
def surfaces(sources: Sources) -> list[Path]:
    return chosen(sources, listing(sources.work, "surfaces/*.png"))


@cache
def grey(sources: Sources) -> list[Path]:
    return chosen(sources, listing(sources.pictures, "grey/*.png")[FIRST_GREY:])


@cache
def real_pairs(sources: Sources) -> list[Path]:
    return [path for path in listing(sources.pictures, "sidd/*_real.png")
            if (int(path.name[:2]) // SIDD_PER_SCENE == SIDD_HELD_OUT) == sources.held_out]


@cache
def read_bytes(path: Path) -> Array:
    return np.asarray(Image.open(path).convert("RGB"))


def read(path: Path) -> Array:
    return read_bytes(path) / np.float32(255)


def truth_of(path: Path) -> Path:
    return path.with_name(path.name.replace("_real", "_mean"))
