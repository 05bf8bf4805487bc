"""What the second stage learns from: what it sees of each photograph, and the hybrid's error."""

from pathlib import Path

import numpy as np
from scipy import ndimage

import dataset
import core
import simulator
from estimator_features import OPPONENT
from native import Array

LEVEL_RADIUS, BLOTCH_RADIUS = 20, 3
# The estimator does better on the photographs that it has learned from, so these start further on.
FIRST = 20000
# The simulated camera smears colours, and not every real one does. So small ones, and patches whose
# outline is not in the luma, are added after it.
BERRIES_EVERY = {"jpeg": 2, "raw": 8, "grain": 8, "real": 8}
PATCHES_EVERY = 11
# Few of the pictures have fine regular patterns, which would then be taken for noise that was left.
WEAVE_EVERY = 5
# Without chroma to guide it, the luma is a task of its own. So more are made black and white.
GREY_EVERY = {"white": 3, "grain": 13, "raw": 13}
# As numbers: the hybrid, DCT2net everywhere, and the DCT alone.
METHOD_SHARES = (0.84, 0.06, 0.1)


def in_sites(pixels: Array) -> Array:
    """(rows, columns, channels, 4)"""
    height, width, channels = pixels.shape
    groups = pixels.reshape(height // 2, 2, width // 2, 2, channels).transpose(0, 2, 4, 1, 3)
    return groups.reshape(height // 2, width // 2, channels, 4)


def without_level(error: Array) -> Array:
    """The level is another stage's business, and differs between simulated and real truths."""
    side = len(error) // 4
    cells = error.reshape(side, 4, side, 4, -1).mean((1, 3))
    level = ndimage.gaussian_filter(cells, (LEVEL_RADIUS / 4, LEVEL_RADIUS / 4, 0))
    return np.asarray(error - level.repeat(4, 0).repeat(4, 1))


def without_blotches(error: Array, share: float) -> Array:
    """The hybrid removes blotches more firmly than the squared error would have it. The second
    stage is to bring back only those coarse colours that stand out."""
    for _ in range(2):
        coarse = ndimage.gaussian_filter(error[..., 1:], (BLOTCH_RADIUS, BLOTCH_RADIUS, 0))
        size = np.square(coarse).sum(2, keepdims=True)
        error[..., 1:] -= share * coarse * np.exp(-size / (9 * np.median(size) + 1e-12))
    return error


def colour_patches(index: int) -> Array:
    rng = np.random.default_rng([index, 2])
    radii = np.exp(rng.uniform(1.5, 4, 2))
    field = ndimage.gaussian_filter(rng.standard_normal((dataset.SIDE, dataset.SIDE)), radii)
    inside = ndimage.gaussian_filter(np.float32(field > np.median(field)), rng.uniform(0, 0.8))
    chroma = rng.normal(size=2) * rng.uniform(0.03, 0.25)
    colour = np.array([-chroma @ core.VIDEO_TINT, *chroma]) @ OPPONENT
    return np.asarray((inside[..., None] - 0.5) * colour, np.float32)


def weave(index: int) -> Array:
    """Patches of folded cloth: stripes, or two sets that cross. Their contrast is at most 1."""
    rng = np.random.default_rng([index, 3])

    def field(radius: float) -> Array:
        values = ndimage.gaussian_filter(rng.standard_normal((dataset.SIDE, dataset.SIDE)), radius)
        return np.asarray(values / values.std())

    def stripes(angle: float, period: float) -> Array:
        y, x = np.mgrid[:dataset.SIDE, :dataset.SIDE]
        folds = rng.uniform(0, 0.35) ** 2 * 50 * field(rng.uniform(12, 30))
        phase = (x * np.cos(angle) + y * np.sin(angle) + folds) * 2 * np.pi / period
        return np.asarray(np.sin(phase) + rng.uniform(0, 0.25) * (period > 5) * np.cos(2 * phase))

    pattern = np.zeros((dataset.SIDE, dataset.SIDE))
    for _ in range(4):
        angle = rng.uniform(0, np.pi) if rng.random() < 0.7 else np.pi / 2 * rng.integers(2)
        period = float(np.exp(rng.uniform(0.85, 2.3)))
        cloth = stripes(angle, period)
        if rng.random() < 0.3:
            cloth = (cloth + stripes(angle + rng.uniform(1.2, 1.9), period)) / 1.5
        contrast = np.exp(rng.uniform(-3.5, -0.7) + 0.3 * field(10))
        inside = ndimage.gaussian_filter(np.float32(field(rng.uniform(10, 30)) > 0.6), 0.7)
        pattern += inside * (contrast * cloth - pattern)
    return np.asarray(pattern.clip(-1, 1)[..., None], np.float32)


def gather(pictures: Path, work: Path, index: int) -> dict[str, Array]:
    noisy, truth, kind = dataset.entry(pictures, work, FIRST + index)
    brightness = min(2 * float(np.quantile(truth, 0.9)), 1)
    if kind in BERRIES_EVERY and index % BERRIES_EVERY[kind] == 0:
        berries = brightness * simulator.berries(dataset.SIDE, dataset.SIDE, 15 + index % 53, index)
        noisy, truth = noisy + berries, truth + berries
    if kind in BERRIES_EVERY and index % PATCHES_EVERY == 0:
        patches = brightness * colour_patches(index)
        noisy, truth = noisy + patches, truth + patches
    if index % WEAVE_EVERY == 0:
        room = np.minimum(truth, np.maximum(1 - truth, 0.2 * truth)).clip(0)
        cloth = 1.4 * room * weave(index)
        noisy, truth = noisy + cloth, truth + cloth
    if kind in GREY_EVERY and index % GREY_EVERY[kind] == 0:
        noisy, truth = (half[..., 1:2].repeat(3, 2) for half in (noisy, truth))
    measurement = core.measure(noisy)
    method = np.random.default_rng([index, 1]).choice(len(METHOD_SHARES), p=METHOD_SHARES)
    inputs, scales, removed = core.refiner_sample(noisy, measurement, method=int(method))
    stops, tint = measurement.profile.exposure, np.array(measurement.profile.tint, np.float32)
    noise = (core.push(noisy, stops) - core.push(truth, stops)) @ OPPONENT.T.astype(np.float32)
    removed[..., 0] -= removed[..., 1:] @ tint
    error = without_blotches(255 * without_level(noise - removed),
                             core.blotchiness(measurement.profile))
    return {
        "inputs": inputs.astype(np.float16),
        "scales": (255 * scales).astype(np.float16),
        "error": in_sites(error).astype(np.float16),
        "tint": tint,
        "power": np.array([np.mean(error ** 2), np.mean((255 * noise) ** 2)], np.float32),
        "kind": np.array(list(dataset.SHARES).index(kind)),
    }
