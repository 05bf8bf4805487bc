"""The real photographs that have no truth, and which of them are held out."""

import zlib
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from native import Array

HELD_OUT_EVERY = 7
LEAST_PIXELS, MOST_BYTES = 900_000, 4 << 20
# Under PICTURES, in clones of the repositories that data/README.md names. Of the printed pages,
# which are much alike, only some are taken, and of a series one frame.
PATTERNS = ("metadata-extractor-images/jpg/*.[jJ][pP][gG]", "shikhalev.github.io/_src/**/IMG_*.jpg",
            "sudoku_dataset/original/*[0467].original.jpg", "median-stack-filter/database/*/0.jpg",
            "film-photography-archive/src/assets/images/photos/2*.jpg")


@cache
def listed(name: str) -> frozenset[str]:
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return frozenset(line for line in lines if not line.startswith("#"))


def name_of(path: Path) -> str:
    return path.parent.name if path.stem == "0" else path.stem


def is_held_out(path: Path) -> bool:
    return zlib.crc32(name_of(path).encode()) % HELD_OUT_EVERY == 0


def has_plain_places(path: Path) -> bool:
    return name_of(path) not in listed("all-texture.txt")


def shows_daylight_texture(path: Path) -> bool:
    """A page's paper is neither noise nor a texture that anyone would miss, and film has grain."""
    return (not has_plain_places(path) and is_from_camera(path)
            and "sudoku_dataset" not in path.parts)


def is_from_camera(path: Path) -> bool:
    """The others were developed from raw files, or scanned."""
    return not path.match("IMG_*") and "film-photography-archive" not in path.parts


def is_usable(path: Path) -> bool:
    try:
        with Image.open(path) as picture:
            return (picture.width * picture.height >= LEAST_PIXELS
                    and path.stat().st_size < MOST_BYTES)
    except OSError:  # Some of the files are samples of damage.
        return False


def listing(pictures: Path) -> list[Path]:
    paths = [path for pattern in PATTERNS for path in sorted(pictures.glob(pattern))
             if name_of(path) not in listed("left-out.txt") and is_usable(path)]
    if not paths:
        raise SystemExit(f"{pictures} holds no real photographs; data/README.md says what it needs")
    return paths


def read(path: Path) -> Array:
    """As bytes."""
    return np.asarray(Image.open(path).convert("RGB"))
