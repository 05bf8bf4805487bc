"""Finds the squares of a whole photograph that hold nothing but noise, and those with texture."""

from typing import NamedTuple

import numpy as np

import core
from native import Array

MARGIN = 8
SIDE = core.SQUARE_SIDE + 2 * MARGIN
MOST = 3 * core.MOST_SQUARES
TONES = 8
# As logarithms of amplitude: how far a plain square may exceed the plainest of its tone, how far
# that may change from tone to tone, and how far texture exceeds it.
PLAIN_RANGE, TONE_STEP, TEXTURE_EXCESS = 0.25, 0.22, 1
# The deviation of the blocks' levels in an even square, and how far the noise's coarsest luma may
# exceed its usual band.
EVEN, MOTTLE = 0.36, 0.75
MIDDLE_BANDS = slice(1, 7)


class Places(NamedTuple):
    """Each field has an entry for each square."""

    corners: Array  # Top and left, with the margin.
    tones: Array
    levels: Array   # The logarithm of the luma's amplitude, in the middle bands.
    plain: Array
    texture: Array  # Even, and clearly stronger than the noise.


def cut(pixels: Array, corners: Array) -> Array:
    return np.stack([pixels[y:y + SIDE, x:x + SIDE] for y, x in corners])


def blocks_of(squares: Array, tint: Array = core.VIDEO_TINT) -> Array:
    """As the estimator sees squares without their margins."""
    parts = np.array_split(squares, (len(squares) - 1) // core.MOST_SQUARES + 1)
    return np.concatenate([core.sampling(np.vstack(list(part)), tint).blocks for part in parts])


def least_levels(tones: Array, levels: Array) -> Array:
    """At each tone. Where all of a tone is texture, its neighbours limit it."""
    bins, least = np.minimum(tones * TONES, TONES - 1).astype(int), np.full(TONES, np.inf)
    for tone in range(TONES):
        found = np.sort(levels[bins == tone])
        if len(found) >= 4:
            least[tone] = min(found[len(found) // 6], found[2] + PLAIN_RANGE)
    # A tone curve flattens the noise near black and white, so those two limit no other.
    distances = np.abs(np.arange(TONES)[:, None] - np.arange(1, TONES - 1))
    return np.asarray(np.minimum(least, (least[1:-1] + TONE_STEP * distances).min(1)))


def survey(pixels: Array) -> Places:
    """`pixels` are bytes."""
    rng, room = np.random.default_rng(0), np.subtract(pixels.shape[:2], SIDE + MARGIN)
    grid = np.mgrid[:room[0]:SIDE - MARGIN, :room[1]:SIDE - MARGIN].reshape(2, -1).T
    corners = rng.permutation(grid)[:MOST]
    corners += rng.integers(MARGIN, size=corners.shape)
    squares = cut(pixels, corners)[:, MARGIN:-MARGIN, MARGIN:-MARGIN]
    blocks = blocks_of(squares / np.float32(255))
    luma, tones = blocks["bands"][:, 1:, 0], blocks["mean"][:, 0, 0].clip(0, 1)
    bands = np.log(np.exp(2 * luma).mean(1)) / 2
    levels, unevenness = bands[:, MIDDLE_BANDS].mean(1), luma[..., MIDDLE_BANDS].mean(2).std(1)
    blank = ((squares[..., 1] % 255 == 0).mean((1, 2)) > 0.05) | (levels < np.log(0.2))
    smooth = blocks["bands"][:, 0, 0, 1:3].mean(1) < bands[:, 1:5].max(1) + MOTTLE
    least = least_levels(tones[~blank], levels[~blank])
    excess = levels - least[np.minimum(tones * TONES, TONES - 1).astype(int)]
    even = unevenness < EVEN
    plain = ~blank & smooth & even & np.isfinite(excess) & (excess < PLAIN_RANGE)
    return Places(corners, tones, levels, plain, even & (excess > TEXTURE_EXCESS))
