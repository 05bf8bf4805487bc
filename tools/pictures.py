"""Pictures and noise for the sample run, the benchmark and the tests inside GIMP."""

from functools import cache

import numpy as np

from scripting import TOP, Array, load_pixels


@cache
def sample() -> Array:
    return load_pixels(TOP / "tools/sample/astronaut.png")


def tiled(pixels: Array, width: int, height: int) -> Array:
    """Cuts a picture down to a size, or mirrors it up to it."""
    pixels = pixels[:height, :width]
    missing = ((0, height - pixels.shape[0]), (0, width - pixels.shape[1]), (0, 0))
    return np.pad(pixels, missing, mode="symmetric")


def add_white_noise(pixels: Array, sigma: float, seed: int = 1) -> Array:
    """Unclipped, with `sigma` in 8-bit levels."""
    noise = np.random.default_rng(seed).standard_normal(pixels.shape, np.float32)
    return np.asarray(pixels + noise * (sigma / 255), np.float32)


def add_camera_noise(pixels: Array, sigma: float, seed: int = 1) -> Array:
    """Noise that neighbouring pixels share, as they do after demosaicing. Unclipped."""
    noise = np.random.default_rng(seed).standard_normal(pixels.shape, np.float32)
    side = 0.3
    for axis in (0, 1):
        noise = noise + side * (np.roll(noise, 1, axis) + np.roll(noise, -1, axis))
    return np.asarray(pixels + noise * (sigma / 255 / (1 + 2 * side**2)), np.float32)


def to_8_bits(pixels: Array) -> Array:
    return np.asarray(np.round(np.clip(pixels, 0, 1) * 255) / 255, np.float32)
