"""Pictures and noise for the sample run, the benchmark and the tests inside GIMP."""

from functools import cache
from pathlib import Path

import numpy as np

import simulator
from scripting import TOP, Array, load_pixels

SUFFIXES = {".png", ".jpg", ".jpeg", ".tif", ".tiff"}


def in_folder(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)


def pairs_in_folder(folder: Path) -> list[tuple[Path, Path]]:
    """Each single exposure NAME_real with NAME_mean, the mean of many."""
    return [(path, path.with_stem(path.stem.removesuffix("_real") + "_mean"))
            for path in in_folder(folder) if path.stem.endswith("_real")]


@cache
def sample() -> Array:
    return load_pixels(TOP / "tools/common/sample/astronaut.png")


def tiled(pixels: Array, width: int, height: int) -> Array:
    """Cuts a picture down to a size, or mirrors it up to it."""
    pixels = pixels[:height, :width]
    missing = ((0, height - pixels.shape[0]), (0, width - pixels.shape[1]), (0, 0))
    return np.pad(pixels, missing, mode="symmetric")


def add_white_noise(pixels: Array, sigma: float, seed: int = 1) -> Array:
    """Unclipped, with `sigma` in 8-bit levels."""
    return simulator.add_grain({"white": sigma}, pixels, seed)


def add_camera_noise(pixels: Array, sigma: float, seed: int = 1) -> Array:
    """Noise that neighbouring pixels share, as they do after demosaicing. Unclipped."""
    return simulator.add_grain({"grain": sigma, "grain_radius": 0.6}, pixels, seed)


def to_8_bits(pixels: Array) -> Array:
    return np.asarray(np.round(np.clip(pixels, 0, 1) * 255) / 255, np.float32)
