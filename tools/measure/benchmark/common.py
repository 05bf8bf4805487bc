"""What the benchmark's sections share: the photograph, the clock and the report."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

import pictures
from scripting import (Array, Failed, Gimp, denoise, load_pixels, new_layer, save, temporary,
                       write)

Filter = Callable[[Gimp.Layer], object]

SIZES = {2.4: (1896, 1266), 3: (2000, 1500), 24: (6000, 4000), 96: (12000, 8000)}
PHOTOGRAPH = "camera/full-size/Canon5D2_toy_real.JPG"


class Skipped(Exception):
    """A section lacks something that it needs."""


@dataclass
class Bench:
    data: Path
    build: Path
    scratch: Path
    plot: Path
    quick: bool

    def size(self, megapixels: float) -> tuple[int, int]:
        width, height = SIZES[megapixels]
        return (width // 4, height // 4) if self.quick else (width, height)

    @property
    def has_photograph(self) -> bool:
        return (self.data / PHOTOGRAPH).is_file()

    @cached_property
    def photograph(self) -> Array:
        """As 8-bit integers."""
        pixels = (load_pixels(self.data / PHOTOGRAPH) if self.has_photograph else
                  pictures.add_camera_noise(pictures.tiled(pictures.sample(), 2560, 2048), 5))
        return to_integers(pixels)

    def pixels(self, megapixels: float, crop: float | None = None) -> Array:
        """The photograph's middle, of at most `crop` megapixels, mirrored up to the size."""
        width, height = self.size(crop or megapixels)
        left = max(self.photograph.shape[1] - width, 0) // 2
        top = max(self.photograph.shape[0] - height, 0) // 2
        return pictures.tiled(self.photograph[top:top + height, left:left + width],
                              *self.size(megapixels))

    def file(self, pixels: Array, suffix: str) -> Path:
        path = self.scratch / f"photograph{suffix}"
        with temporary(layer_of(pixels)) as layer:
            save(layer.get_image(), path)
        return path

    def seconds(self, pixels: Array, *actions: Filter, runs: int = 3) -> list[float]:
        """The median wall time of each action, each time on a new layer. They take turns, so that
        a slow minute of the machine falls on all of them."""
        times: list[list[float]] = [[] for _ in actions]
        for _ in range(1 if self.quick else runs):
            for action, own in zip(actions, times):
                with temporary(layer_of(pixels)) as layer:
                    own.append(timed(lambda: action(layer)))
        return [statistics.median(own) for own in times]


def to_integers(pixels: Array) -> Array:
    """Floats as 8-bit integers."""
    return np.asarray(np.round(pictures.to_8_bits(pixels) * 255), np.uint8)


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def layer_of(pixels: Array) -> Gimp.Layer:
    """An 8-bit layer from 8-bit integers, without a copy as floats."""
    layer = new_layer(np.zeros((1, 1, 3), np.float32), "U8_NON_LINEAR")
    layer.get_image().resize(pixels.shape[1], pixels.shape[0], 0, 0)
    layer.resize_to_image_size()
    write(layer, pixels, "R'G'B' u8")
    return layer


def plug_in(**settings: Any) -> Filter:
    return lambda layer: denoise(layer, **settings)


def gegl(operation: str, **properties: Any) -> Filter:
    """Applies an operation as GIMP does when a filter's dialog is accepted and merged."""
    def apply(layer: Gimp.Layer) -> None:
        try:
            effect = Gimp.DrawableFilter.new(layer, operation, "")
        except TypeError:
            raise Failed(f"GIMP has no filter {operation}") from None
        for name, value in properties.items():
            effect.get_config().set_property(name.replace("_", "-"), value)
        layer.merge_filter(effect)
    return apply


def report(label: str, value: float, unit: str, *, at_least: float | None = None,
           at_most: float | None = None) -> None:
    verdict = ""
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    elif at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"  {label:56} {value:8.2f} {unit:6} {verdict}".rstrip(), flush=True)
