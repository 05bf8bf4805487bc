"""The pictures that training starts from, and which of them are held out."""

import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from native import TOP, Array

HELD_OUT_EVERY = 10
# SIDD's pictures are numbered five to a scene.
SIDD_PER_SCENE, SIDD_HELD_OUT = 5, 3
# The first half of the grey crops shows the pictures of validation/bsds.
FIRST_GREY = 200
WALLPAPER_PACKAGES = ("lomiri-wallpapers-16.04", "lomiri-wallpapers-20.04", "mate-backgrounds",
                      "plasma-workspace-wallpapers")
WALLPAPER_PATTERNS = ("backgrounds/*.jpg", "backgrounds/mate/nature/*.jpg",
                      "wallpapers/*/contents/images/2560x1600.jpg")
# Shrunk so far, they have lost their own noise and JPEG blocks.
WALLPAPER_WIDTH, LEAST_SHRINKING = 1100, 2.5


class Sources(NamedTuple):
    """Either those to train on, or those that are held out."""

    pictures: Path
    work: Path
    held_out: bool


def fetch_wallpapers(work: Path) -> None:
    folder, packages = work / "wallpapers", work / "packages"
    if folder.exists():
        return
    subprocess.run([TOP / "tools/environment/debian/fetch", "trixie", packages,
                    *WALLPAPER_PACKAGES], check=True)
    draft = work / "wallpapers-draft"
    draft.mkdir(exist_ok=True)
    paths = [path for pattern in WALLPAPER_PATTERNS
             for path in sorted(packages.glob(f"usr/share/{pattern}")) if not path.is_symlink()]
    for index, path in enumerate(paths):
        picture = Image.open(path).convert("RGB")
        factor = max(picture.width / WALLPAPER_WIDTH, LEAST_SHRINKING)
        size = round(picture.width / factor), round(picture.height / factor)
        picture.resize(size, Image.Resampling.LANCZOS).save(draft / f"{index:02}.png")
    draft.rename(folder)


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
