"""What the second stage learns from: what it sees of each photograph, and the hybrid's error."""

import numpy as np
from scipy import ndimage

import core
import dataset
import scenes
from core import OPPONENT
from native import Array
from sources import Sources

MADE_BY = ("core/pipeline/*", "core/kernels/*dct*", "core/kernels/kernels.h", "core/noise/*",
           "core/stages/*", "data/*.dct2net", "data/estimator.tensors")

KINDS = {"raw": 0.12, "jpeg": 0.14, "phone": 0.08, "grain": 0.08, "white": 0.22, "pair": 0.1,
         "transplanted": 0.08, "adaptive": 0.06, "patterned": 0.02, "photons": 0.02,
         "lamplit": 0.03, "compressed": 0.03, "graphic": 0.01, "clean": 0.01}
# The share of photographs whose level is misjudged, by so much in its logarithm; and of those with
# other strengths. Under 1, a strength lowers the thresholds only a little.
MISJUDGED, MISJUDGED_BY, OTHER_STRENGTHS, STRENGTHS = 0.3, 0.15, 0.2, (0.3, 3)
# The inputs that vary over a photograph are kept in a byte each, in so many steps to a unit.
LOCAL_INPUTS, INPUT_STEPS = 50, 16
LEVEL_RADIUS, BLOTCH_RADIUS = 20, 3
# The estimator does better on the photographs that it has learned from, so these start further on.
FIRST = 5 * 10 ** 7
# Without chroma to guide it, the luma is a task of its own. So more are made black and white.
GREY_EVERY = {"white": 2, "grain": 13, "raw": 13}
# Small things that barely stand out are rare in pictures, but missed when they go.
MARKED_EVERY = 5
# As numbers: the hybrid, DCT2net everywhere, and the DCT alone.
METHOD_SHARES = (0.95, 0.02, 0.03)


def in_groups(pixels: Array) -> Array:
    """Each channel's four pixels follow one another."""
    height, width, channels = pixels.shape
    groups = pixels.reshape(height // 2, 2, width // 2, 2, channels).transpose(0, 2, 4, 1, 3)
    return groups.reshape(height // 2, width // 2, 4 * channels)


def level_of(error: Array) -> Array:
    """It is another stage's business, and real truths have errors of level of their own."""
    side = len(error) // 4
    cells = error.reshape(side, 4, side, 4, -1).mean((1, 3))
    level = ndimage.gaussian_filter(cells, (LEVEL_RADIUS / 4, LEVEL_RADIUS / 4, 0))
    return np.asarray(level.repeat(4, 0).repeat(4, 1))


def without_blotches(error: Array, share: float) -> Array:
    """The hybrid removes blotches more firmly than the squared error would have it. The second
    stage is to bring back only those coarse colours that stand out."""
    for _ in range(2 if share > 0 else 0):
        coarse = ndimage.gaussian_filter(error[..., 1:], (BLOTCH_RADIUS, BLOTCH_RADIUS, 0))
        size = np.square(coarse).sum(2, keepdims=True)
        error[..., 1:] -= share * coarse * np.exp(-size / (9 * np.median(size) + 1e-12))
    return error


def faint_marks(rng: np.random.Generator) -> Array:
    """Of one random sort, in units of the noise: round or long, hard or soft, light or dark, and
    grey or coloured."""
    radius, length = np.exp(rng.uniform(-0.1, 1.1)), np.exp(max(rng.normal(0, 0.8), 0))
    places = (np.arange(-12, 13) + 1j * np.arange(-12, 13)[:, None]) * np.exp(7j * rng.random())
    distance = np.hypot(places.real / length, places.imag) / radius
    shape = ndimage.gaussian_filter(np.exp(-distance ** rng.uniform(2, 6)), rng.uniform(0.3, 0.8))
    colour = rng.choice([1, 1, -1]) * np.ones(3) + 0.2 * rng.normal(size=3)
    if rng.random() < 0.45:
        colour = 1.5 * rng.normal(size=3)
        colour -= rng.uniform(0.5, 1) * colour.mean()
    marks = np.zeros((dataset.SIDE + 24, dataset.SIDE + 24), np.float32)
    height = np.exp(rng.uniform(0.7, 2.3)) / shape.max()
    for y, x in rng.integers(dataset.SIDE, size=(int(np.exp(rng.uniform(3.2, 4.8))), 2)):
        marks[y:y + 25, x:x + 25] += height * np.exp(rng.normal(0, 0.3)) * shape
    return np.asarray(marks[12:-12, 12:-12, None] * colour, np.float32)


def describe(noisy: Array, truth: Array, level: float = 1,
             **settings: float) -> dict[str, Array]:
    measurement = core.measure(noisy)
    measurement.profile.sigma *= level
    inputs, units, removed = core.refiner_sample(noisy, measurement, **settings)
    stops, tint = measurement.profile.exposure, np.array(measurement.profile.tint, np.float32)
    noise = (core.push(noisy, stops) - core.push(truth, stops)) @ OPPONENT.T.astype(np.float32)
    removed[..., 0] -= removed[..., 1:] @ tint
    error = 255 * without_blotches(noise - removed - level_of(noise - removed),
                                   core.blotchiness(measurement.profile))
    # A higher strength asks for a smoother picture, so less of what it removes is to come back.
    wanted = 1 / max(1, settings.get("luma_strength", 1), settings.get("chroma_strength", 1)) ** 2
    steps = (INPUT_STEPS * inputs[..., :LOCAL_INPUTS]).round().clip(-127, 127)
    return {
        "inputs": steps.astype(np.int8),
        "noise": inputs[0, 0, LOCAL_INPUTS:].copy(),
        "units": (255 * units).astype(np.float16),
        "error": in_groups(wanted * error).astype(np.float16),
        "tint": tint,
        "power": np.array([np.mean(error ** 2), np.mean((255 * noise) ** 2)], np.float32),
    }


def kind_of(index: int) -> str:
    return scenes.pick(KINDS, np.random.default_rng([index, 3]))


def gather(where: Sources, index: int) -> dict[str, Array]:
    kind = kind_of(index)
    noisy, truth, _ = dataset.entry(where, kind, FIRST + index)
    if index % MARKED_EVERY == 1:
        rng = np.random.default_rng([index, 2])
        marks = min(np.std(noisy - truth), 0.06) * (faint_marks(rng) + faint_marks(rng))
        marks = (truth + marks).clip(0, 1) - truth.clip(0, 1)
        noisy, truth = noisy + marks, truth + marks
    if kind in GREY_EVERY and index % GREY_EVERY[kind] == 0:
        noisy, truth = (half[..., 1:2].repeat(3, 2) for half in (noisy, truth))
    rng = np.random.default_rng([index, 1])
    settings = {"method": float(rng.choice(len(METHOD_SHARES), p=METHOD_SHARES))}
    if rng.random() < OTHER_STRENGTHS:
        settings |= {name: rng.uniform(*STRENGTHS) for name in ("luma_strength", "chroma_strength")
                     if rng.random() < 0.7}
    level = np.exp(rng.normal(0, MISJUDGED_BY) * (rng.random() < MISJUDGED))
    return describe(noisy, truth, level, **settings)
