"""The simulated camera of tools/simulator. A camera is a dict of the settings in its camera.h."""

import ctypes
from typing import NamedTuple

import numpy as np

from native import Array, function, pixels_of, take_picture, to_picture

KINDS = ("raw", "jpeg", "grain", "white", "clean", "phone", "photons")

Camera = dict[str, float]


class Photograph(NamedTuple):
    noisy: Array
    truth: Array


class Addresses(ctypes.Structure):
    _fields_ = [("noisy", ctypes.c_void_p), ("truth", ctypes.c_void_p)]


def setting_names() -> list[str]:
    return str(function("camera_settings", ctypes.c_char_p)().decode()).split()


def packed(camera: Camera) -> Array:
    names = setting_names()
    unknown = camera.keys() - set(names)
    if unknown:
        raise ValueError(f"a camera has no {', '.join(sorted(unknown))}")
    return np.array([camera.get(name, 0) for name in names], np.float32)


def draw(kind: str, seed: int, edited: bool = False) -> Camera:
    values = packed({})
    function("draw", None)(KINDS.index(kind), edited, ctypes.c_uint64(seed), values)
    return dict(zip(setting_names(), map(float, values)))


def view(source: Array | None, width: int, height: int, softness: float, seed: int) -> Array:
    """A clean scene, from a picture or generated."""
    picture = None if source is None else to_picture(source)
    return take_picture(function("view", ctypes.c_void_p)(
        picture, width, height, float(softness), ctypes.c_uint64(seed)))


def foliage(width: int, height: int, seed: int) -> Array:
    return take_picture(function("foliage", ctypes.c_void_p)(width, height, ctypes.c_uint64(seed)))


def printed(pixels: Array, ink: float, seed: int) -> Array:
    """With lines of something like writing on it."""
    picture = to_picture(pixels)
    function("print", None)(picture, float(ink), ctypes.c_uint64(seed))
    return pixels_of(picture)


def shoot(camera: Camera, scene: Array, seed: int) -> Photograph:
    both = function("shoot", Addresses)(packed(camera), to_picture(scene), ctypes.c_uint64(seed))
    return Photograph(take_picture(both.noisy), take_picture(both.truth))


def edit(camera: Camera, photograph: Photograph, seed: int) -> Photograph:
    """Only the camera's edits, to a photograph from elsewhere."""
    both = function("edit", Addresses)(packed(camera), *map(to_picture, photograph),
                                       ctypes.c_uint64(seed))
    return Photograph(take_picture(both.noisy), take_picture(both.truth))


def add_grain(camera: Camera, pixels: Array, seed: int) -> Array:
    """Only the noise that is simply added. It takes grey too, and leaves alpha alone."""
    picture = to_picture(pixels)
    function("add_grain", None)(packed(camera), picture, ctypes.c_uint64(seed))
    return pixels_of(picture)
