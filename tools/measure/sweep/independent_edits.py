"""The edits of the sweep's second family. Each is made to the truth too, but for compression."""

import io

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from independent_base import (Generator, Trial, decode, encode, log_uniform, pick, resized,
                              to_bytes)


def saturate(trial: Trial, rng: Generator) -> Trial:
    gain = log_uniform(rng, 1.3, 2.5) if rng.random() < 0.75 else rng.uniform(0.2, 0.7)
    return trial.apply("saturation", lambda p: p + (gain - 1) * (p - p.mean(2, keepdims=True)))


def tone(trial: Trial, rng: Generator) -> Trial:
    """Black and white, through a gradient of three colours."""
    weights, toned = rng.dirichlet([2, 3, 1]), rng.random() < 0.6
    stops = np.array([[0.0], [0.5], [1]]) + toned * rng.normal(0, [[0.03], [0.1], [0.03]], (3, 3))
    return trial.apply("toned" if toned else "black and white", lambda p: np.dstack(
        [np.interp(p @ weights, [0, 0.5, 1], stops[:, c]) for c in range(3)]))


def bend(trial: Trial, rng: Generator) -> Trial:
    powers = np.exp(rng.uniform(-0.5, 0.3) + rng.normal(0, 0.12, 3))
    black, white = rng.uniform(0, 0.12), rng.uniform(0.85, 1.1)
    return trial.apply("curves", lambda p: black + (white - black) * (
        (p.clip(0) + 0.02) ** powers - 0.02 ** powers))


def swap(trial: Trial, rng: Generator) -> Trial:
    order = rng.permutation(3)
    return trial.apply("channels swapped", lambda p: p[..., order])


def sharpen(trial: Trial, rng: Generator) -> Trial:
    radius = log_uniform(rng, 0.7, 12)
    amount = rng.uniform(0.3, 1.2) if radius < 3 else rng.uniform(0.2, 0.6)
    return trial.apply("sharpened", lambda p: p + amount * (
        p - ndimage.gaussian_filter(p, (radius, radius, 0))))


def scale(trial: Trial, rng: Generator) -> Trial:
    factor = rng.uniform(0.6, 0.9) if rng.random() < 0.5 else rng.uniform(1.15, 2)
    return trial.apply(f"scaled {factor:.1f}", lambda p: resized(p, factor)[:480, :480])


def straighten(trial: Trial, rng: Generator) -> Trial:
    angle, corner = rng.uniform(-8, 8), float(rng.integers(2))
    return trial.apply("rotated", lambda p: ndimage.rotate(p, angle, reshape=False, cval=corner))


def shade(trial: Trial, rng: Generator) -> Trial:
    """A graduated filter, or a vignette that is added or corrected."""
    y, x = np.meshgrid(*(np.linspace(-1, 1, side) for side in trial.truth.shape[:2]), indexing="ij")
    stops = rng.uniform(-1.5, 1.5) * (y if rng.random() < 0.5 else (x * x + y * y) / 2)
    return trial.apply("shaded", lambda p: encode(decode(p) * np.exp2(stops)[..., None]))


def paint(trial: Trial, rng: Generator) -> Trial:
    """Scribbles and writing."""
    height, width = trial.truth.shape[:2]
    layer = Image.new("RGBA", (width, height))
    pen = ImageDraw.Draw(layer)
    for _ in range(int(log_uniform(rng, 2, 50))):
        ink = (*map(int, rng.integers(256, size=3)), int(rng.choice([255, 255, 120])))
        x, y = rng.uniform(0, (width, height))
        if rng.random() < 0.3:
            pen.text((x, y), "".join(rng.choice(list("abcdefgh 0123"), 14)), ink)
        else:
            path = (x, y) + np.cumsum(rng.normal(0, log_uniform(rng, 2, 15), (5, 2)), 0)
            pen.line(path.ravel().tolist(), ink, int(rng.integers(1, 7)))
    rgba = np.asarray(layer) / 255
    return trial.apply("painted", lambda p: p + rgba[..., 3:] * (rgba[..., :3] - p))


def frame(trial: Trial, rng: Generator) -> Trial:
    """A mat of one colour or a gradient, a key line, or a blurred copy of the picture."""
    pads = np.array([rng.integers(8, 70, 2), rng.integers(0, 70, 2), (0, 0)])
    grown = np.pad(trial.truth, pads, "reflect")
    style = pick(rng, {"plain": 2, "gradient": 1, "blurred": 1})
    ends = rng.random((2, 3)) if rng.random() < 0.5 else np.full((2, 3), float(rng.integers(2)))
    ramp = np.linspace(0, style == "gradient", len(grown))[:, None, None]
    mat = (ndimage.gaussian_filter(grown, (6, 6, 0)) if style == "blurred"
           else np.broadcast_to(ends[0] + ramp * (ends[1] - ends[0]), grown.shape))
    inside = np.pad(np.ones(trial.truth.shape, bool), pads)
    line = ndimage.maximum_filter(inside, (5, 5, 1)) & (rng.random() < 0.5)
    around = np.where(line, 0.9, mat)
    return trial.apply("framed", lambda p: np.where(inside, np.pad(p, pads), around))


def compress(trial: Trial, name: str, quality: int, subsampling: int) -> Trial:
    file = io.BytesIO()
    Image.fromarray(to_bytes(trial.noisy)).save(file, name, quality=int(quality), compress_level=0,
                                                subsampling=subsampling)
    step = name if name == "PNG" else f"{name} {quality}"
    return Trial(np.asarray(Image.open(file)) / 255, trial.truth.clip(0, 1), [*trial.steps, step])


def export(trial: Trial, rng: Generator) -> Trial:
    name = pick(rng, {"PNG": 9, "JPEG": 8, "WEBP": 1, "float": 2})
    if name == "float":
        return trial.apply(name, lambda p: p.clip(0, 1))
    return compress(trial, name, round(101 - log_uniform(rng, 3, 40)), int(rng.integers(3)))


# In the order in which they are made, each with its probability.
EDITS = {saturate: 0.2, tone: 0.15, bend: 0.2, swap: 0.04, shade: 0.12, straighten: 0.06,
         scale: 0.14, sharpen: 0.2, paint: 0.12, frame: 0.1, export: 1}


def edit(trial: Trial, rng: Generator) -> Trial:
    for step, probability in EDITS.items():
        if rng.random() < probability:
            trial = step(trial, rng)
    return trial
