"""The build's shared library, and the pictures that travel to it and back.

An array has the shape (height, width, channels), with white at 1 on the sRGB curve.
"""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]

TOP = Path(__file__).resolve().parents[3]
HEADER = 3  # A Picture starts with its width, height and channels.


def built(name: str) -> Path:
    return Path(os.environ.get("DCT2NET_BUILD", TOP / "build")) / "tools" / name


@cache
def library() -> ctypes.CDLL:
    return ctypes.CDLL(str(built("libdct2net-bindings.so")))


def function(name: str, result: Any) -> Callable[..., Any]:
    """Arrays go as pointers, whole numbers as int and real ones as float."""
    def convert(argument: Any) -> Any:
        if isinstance(argument, np.ndarray):
            return ctypes.c_void_p(argument.ctypes.data)
        return ctypes.c_float(argument) if isinstance(argument, float) else argument

    found = library()[f"bind_{name}"]
    found.restype = result
    return lambda *arguments: found(*map(convert, arguments))


def to_picture(pixels: Array) -> Array:
    height, width, channels = pixels.shape
    picture = np.empty(HEADER + pixels.size, np.float32)
    picture[:HEADER].view(np.int32)[:] = width, height, channels
    picture[HEADER:].reshape(pixels.shape)[:] = pixels
    return picture


def pixels_of(picture: Array) -> Array:
    width, height, channels = picture[:HEADER].view(np.int32)
    return picture[HEADER:].reshape(height, width, channels)


def take_picture(address: int) -> Array:
    """Copies a picture that the library returned, and frees it."""
    width, height, channels = (ctypes.c_int * HEADER).from_address(address)
    floats = (ctypes.c_float * (HEADER + width * height * channels)).from_address(address)
    pixels = pixels_of(np.array(floats, np.float32))
    function("free", None)(ctypes.c_void_p(address))
    return pixels
