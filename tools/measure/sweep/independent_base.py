"""What the steps of the sweep's second family share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

Array = np.ndarray[Any, np.dtype[Any]]
Generator = np.random.Generator


class Trial(NamedTuple):
    noisy: Array
    truth: Array
    steps: list[str]

    def apply(self, name: str, change: Callable[[Array], Array]) -> "Trial":
        return Trial(change(self.noisy), change(self.truth), [*self.steps, name])


def pick(rng: Generator, weights: dict[str, float]) -> str:
    shares = np.array(list(weights.values()), float)
    return str(rng.choice(list(weights), p=shares / shares.sum()))


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def decode(pixels: Array) -> Array:
    return np.where(pixels > 0.04045, ((np.abs(pixels) + 0.055) / 1.055) ** 2.4, pixels / 12.92)


def encode(light: Array) -> Array:
    return np.where(light > 0.0031308, 1.055 * np.abs(light) ** (1 / 2.4) - 0.055, 12.92 * light)


def smooth_field(like: Array, rng: Generator) -> Array:
    """One channel, of deviation about 1, that changes over a third of the frame."""
    height, width = like.shape[:2]
    field = ndimage.zoom(rng.standard_normal((3, 3)), (height / 3, width / 3), order=3)
    return np.asarray(field[..., None])


def resized(pixels: Array, factor: float) -> Array:
    size = round(pixels.shape[1] * factor), round(pixels.shape[0] * factor)
    planes = [Image.fromarray(plane.astype(np.float32)) for plane in np.moveaxis(pixels, 2, 0)]
    return np.dstack([np.asarray(plane.resize(size, Image.Resampling.LANCZOS)) for plane in planes])


def to_bytes(pixels: Array) -> Array:
    return np.asarray(np.round(pixels.clip(0, 1) * 255), np.uint8)
