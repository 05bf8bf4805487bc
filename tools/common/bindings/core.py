"""The core on arrays, without GIMP. The structures mirror those of its headers."""

from collections.abc import Sequence
from ctypes import Structure, byref, c_bool, c_char_p, c_double, c_float, c_int, c_void_p
from typing import NamedTuple

import numpy as np

from native import Array, function, pixels_of, to_picture

CHANNELS, BANDS, KNOTS = 3, 12, 9
BLOCK_SIDE, BLOCK_BANDS, OCTAVES, PIXEL_VALUES, PIXEL_STEPS = 16, 10, 3, 4, 24
SQUARE_SIDE, SQUARE_BLOCKS, MOST_SQUARES = 64, 16, 384
REFINER_INPUTS, REFINER_OUTPUTS = 64, 16
NEIGHBOURHOOD = 9 * 9 * CHANNELS + 8
VIDEO_TINT = np.array([0.2265778, -0.53810826], np.float32)
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])
BLOCK = np.dtype([("bands", np.float32, (CHANNELS, BLOCK_BANDS)),
                  ("correlation", np.float32, (CHANNELS, OCTAVES)), ("mean", np.float32, CHANNELS),
                  ("pixels", np.int8, (BLOCK_SIDE, BLOCK_SIDE, PIXEL_VALUES))])
# The first of its blocks is the reduced square.
SQUARE = np.dtype([("count", np.int32), ("blocks", BLOCK, 1 + SQUARE_BLOCKS),
                   ("power", np.float32, (CHANNELS, BLOCK_SIDE ** 2))])


class Profile(Structure):
    _fields_ = [("sigma", c_double), ("spectrum", c_double * BANDS * CHANNELS),
                ("curve", c_double * KNOTS * CHANNELS), ("exposure", c_double),
                ("highlights", c_double), ("tint", c_double * 2), ("processing", c_double),
                ("correlation", c_double * CHANNELS), ("unsure", c_double)]


class NoiseFactors(Structure):
    _fields_ = [("cells", c_int * 4), ("side", c_int), ("values", c_void_p)]


class NoiseMap(Structure):
    _fields_ = [("columns", c_int), ("rows", c_int), ("across", c_float), ("down", c_float),
                ("variance", c_float * 1024), ("counted", c_int),
                ("pattern", c_float * BLOCK_SIDE ** 2 * CHANNELS), ("sigma", c_float),
                ("factors", NoiseFactors)]


class Measurement(Structure):
    _fields_ = [("profile", Profile), ("map", NoiseMap), ("certainty", c_int), ("risk", c_float)]


class Estimate(Structure):
    _fields_ = [("spectrum", c_float * BANDS * CHANNELS), ("curves", c_float * KNOTS * CHANNELS),
                ("tint", c_float * 2), ("correlation", c_float * CHANNELS),
                ("processing", c_float), ("risk", c_float), ("counted", c_float)]


class Sampling(NamedTuple):
    blocks: Array  # Of BLOCK, with a row for each square.
    exposure: float
    tint: Array


def check(status: int) -> None:
    if status:
        raise RuntimeError(function("message", c_char_p)(status).decode())


def sampling(pixels: Array, tint: Array | None = None) -> Sampling:
    """As the measurement takes it or, with a tint, of the pixels as they are."""
    encoding = np.array([0, *(VIDEO_TINT if tint is None else tint)], np.float32)
    squares = np.empty(MOST_SQUARES, SQUARE)
    count = function("sampling", c_int)(to_picture(pixels), tint is None, encoding, squares)
    return Sampling(squares["blocks"][:count].copy(), float(encoding[0]), encoding[1:])


def measure(pixels: Array) -> Measurement:
    measurement = Measurement()
    check(function("measure", c_int)(to_picture(pixels), byref(measurement)))
    return measurement


def measure_plain_area(pixels: Array, area: tuple[int, int, int, int]) -> Measurement:
    """The area's left, top, width and height."""
    measurement = Measurement()
    check(function("measure_plain_area", c_int)(to_picture(pixels), np.array(area, np.int32),
                                                byref(measure(pixels).profile), byref(measurement)))
    return measurement


def blotchiness(profile: Profile) -> float:
    return float(function("blotchiness", c_double)(byref(profile)))


def settings_with(**changes: float) -> Array:
    """The bytes of a DnSettings."""
    settings = np.zeros(function("default_settings", c_int)(None), np.uint8)
    function("default_settings", c_int)(settings)
    for name, value in changes.items():
        if not function("set", c_bool)(settings, name.encode(), c_double(value)):
            raise TypeError(f"there is no setting {name}")
    return settings


def denoise(pixels: Array, measurement: Measurement | None = None, **settings: float) -> Array:
    """Choices are given as their numbers."""
    result = to_picture(pixels)
    check(function("denoise", c_int)(to_picture(pixels), settings_with(**settings),
                                     byref(measurement) if measurement else None, result))
    return pixels_of(result)


def denoise_part(pixels: Array, measurement: Measurement, part: tuple[int, int, int, int],
                 **settings: float) -> Array:
    """The part's left, top, width and height. It is denoised with the map's value at its middle."""
    left, top, width, height = part
    local, grid, margin = Measurement.from_buffer_copy(measurement), measurement.map, 48
    if grid.columns:
        local.map.variance[0] = grid.variance[int((top + height / 2) * grid.down) * grid.columns
                                              + int((left + width / 2) * grid.across)]
        local.map.columns = local.map.rows = 1
    x, y = min(left, margin), min(top, margin)
    around = pixels[top - y:top + height + margin, left - x:left + width + margin]
    return denoise(around, local, **settings)[y:y + height, x:x + width]


def merge(frames: Sequence[Array], reference: int = -1, align: bool = True,
          denoise: bool = True) -> tuple[Array, Array]:
    """Frames of one size. Also gives each one's share; the reference's is 1."""
    pictures = [to_picture(frame) for frame in frames]
    addresses = np.array([picture.ctypes.data for picture in pictures], np.uintp)
    result, shares = to_picture(frames[0]), np.zeros(len(frames), np.float32)
    check(function("merge", c_int)(addresses, len(frames), reference, align,
                                   settings_with() if denoise else None, result, shares))
    return pixels_of(result), shares


def refiner_sample(pixels: Array, measurement: Measurement,
                   **settings: float) -> tuple[Array, Array, Array]:
    """The second stage's inputs and units at each group, and what is removed without it."""
    groups = (pixels.shape[0] // 2, pixels.shape[1] // 2)
    inputs, scales = (np.empty((*groups, n), np.float32) for n in (REFINER_INPUTS, CHANNELS))
    removed = to_picture(pixels)
    check(function("refiner_sample", c_int)(to_picture(pixels), settings_with(**settings),
                                            byref(measurement), inputs, scales, removed))
    return inputs, scales, pixels_of(removed)


def run_network(file: bytes, inputs: Array, cpu: int) -> Array:
    """Those outputs that depend on nothing beyond the inputs."""
    outputs = to_picture(np.zeros((*inputs.shape[:2], REFINER_OUTPUTS)))
    check(function("network", c_int)(file, len(file), to_picture(inputs), cpu, outputs))
    reach = function("network_reach", c_int)(file, len(file))
    return pixels_of(outputs)[reach:len(inputs) - reach, reach:inputs.shape[1] - reach]


def run_estimator(blocks: Array) -> tuple[Estimate, NoiseMap]:
    """On a square grid of whole squares."""
    squares, estimate, noise_map = np.empty(len(blocks), SQUARE), Estimate(), NoiseMap()
    squares["count"], squares["blocks"] = SQUARE_BLOCKS, blocks
    check(function("estimate", c_int)(squares, round(len(blocks) ** 0.5), byref(estimate),
                                      byref(noise_map)))
    return estimate, noise_map


def candidates(pixels: Array) -> tuple[Array, Array]:
    """The pixels that may be stuck: their rows and columns, and their neighbourhoods."""
    found = np.empty((pixels.size // 30, 2 + NEIGHBOURHOOD), np.float32)
    count = function("candidates", c_int)(to_picture(pixels), found, len(found))
    return found.view(np.int32)[:count, 1::-1].copy(), found[:count, 2:].copy()


def classify_hot_pixel(neighbourhood: Array) -> Array:
    """The odds that it is stuck, and the radii of its footprint."""
    classification = np.empty(3, np.float32)
    check(function("classify_hot_pixel", c_int)(np.ascontiguousarray(neighbourhood, np.float32),
                                                classification))
    return classification


def faults(pixels: Array) -> tuple[bool, bool]:
    """Whether the dialog would point out stuck pixels, and stripes."""
    stuck, stripes = c_bool(), c_bool()
    check(function("faults", c_int)(to_picture(pixels), byref(stuck), byref(stripes)))
    return stuck.value, stripes.value


def push(pixels: Array, stops: float) -> Array:
    """Multiplies the light."""
    if not stops:
        return pixels
    light = np.where(pixels > 0.04045, ((np.abs(pixels) + 0.055) / 1.055) ** 2.4, pixels / 12.92)
    light = light * 2 ** stops
    value = np.where(light > 0.0031308, 1.055 * np.abs(light) ** (1 / 2.4) - 0.055, 12.92 * light)
    return np.asarray(value, np.float32)
