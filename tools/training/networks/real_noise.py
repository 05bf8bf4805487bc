"""Squares of real photographs. A photograph's plain squares tell the noise of all the others."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

import core
import scenes
import simulator
import sources
from native import Array
from places import MARGIN, SIDE
from sources import Sources

# A square is used only if a plain one has about its tone, or if it is blown.
NEAR_TONE, BLOWN = 0.13, 0.97
# Ways to choose squares, and the odds that each gives to plain ones and to texture.
CHOICES = {"any": 0.45, "busy": 0.2, "texture": 0.13, "plain": 0.22}
ODDS = {"any": (0.5, 0.7), "busy": (1e-6, 1), "texture": (1e-6, 100), "plain": (15, 1)}
TREND_RADIUS = 14


class Squares(NamedTuple):
    """Without their margins."""

    shown: Array
    plain: Array
    processed: bool


def any_photograph(where: Sources, rng: np.random.Generator, all_texture: bool = False) -> Array:
    photographs = sources.real_squares(where, all_texture)
    return photographs[rng.integers(len(photographs))]


def mosaic(squares: Array) -> Array:
    across = round(len(squares) ** 0.5)
    return np.vstack([np.hstack(list(row)) for row in np.split(squares, across)])


def mild_edits(seed: int, rng: np.random.Generator) -> simulator.Camera:
    """Those that treat all places alike, and leave the noise recognisable."""
    camera = simulator.draw("clean", seed, edited=rng.random() < 0.6)
    return camera | {"uneven": 0, "marks": 0, "cover": 0, "rounded": 1,
                     "enlargement": float(np.clip(camera["enlargement"], 0, 1)),
                     "exposure": camera["exposure"] * (-2 < camera["exposure"] < 1),
                     "saved_quality": camera["saved_quality"] * (camera["saved_quality"] > 65)}


def plain_mosaic(where: Sources, side: int, rng: np.random.Generator) -> tuple[Array, bool]:
    """Noise of one photograph and about one tone, around 0; and whether a camera processed it."""
    squares = any_photograph(where, rng)
    plain = np.flatnonzero(squares["plain"])
    distances = np.abs(squares["tone"][plain] - squares["tone"][rng.choice(plain)])
    chosen = rng.choice(plain[distances < NEAR_TONE / 2], (side // core.SQUARE_SIDE) ** 2)
    pixels = squares["pixels"][chosen] / np.float32(255)
    # The mirror image keeps a slope from turning into a bend at the border.
    padded = np.pad(pixels[:, ::2, ::2], [(0, 0), (20, 20), (20, 20), (0, 0)], "reflect",
                    reflect_type="odd")
    trend = ndimage.gaussian_filter(padded, TREND_RADIUS / 2, axes=(1, 2), truncate=2.5)
    noise = pixels - trend[:, 20:-20, 20:-20].repeat(2, 1).repeat(2, 2)
    return mosaic(noise[:, MARGIN:-MARGIN, MARGIN:-MARGIN]), bool(squares["processed"][0])


def edited(pixels: Array, more_contrast: bool, seed: int, rng: np.random.Generator) -> Array:
    """Few of the photographs are very noisy, so half get more contrast within each square."""
    pixels = pixels / np.float32(255)
    means = pixels.mean((1, 2), keepdims=True)
    contrast = max(np.exp(rng.uniform(-1.1, 1.1)) * more_contrast, 1)
    pixels = (means + (pixels - means) * np.float32(contrast)).clip(0, 1)
    strip = np.vstack(list(pixels))
    strip = simulator.edit(mild_edits(seed, rng), simulator.Photograph(strip, strip), seed).noisy
    middles = (np.arange(len(pixels)) + 0.5) * len(strip) / len(pixels)
    tops = middles.astype(int) - SIDE // 2 + MARGIN
    left = (strip.shape[1] - core.SQUARE_SIDE) // 2
    return np.stack([strip[top:top + core.SQUARE_SIDE, left:left + core.SQUARE_SIDE]
                     for top in tops])


def draw(where: Sources, count: int, seed: int, all_texture: bool) -> Squares:
    """So many squares of one photograph, and plain ones of their tones, all edited alike."""
    rng = np.random.default_rng(seed)
    squares = any_photograph(where, rng, all_texture)
    tones, plain = squares["tone"], np.flatnonzero(squares["plain"])
    distances = np.abs(tones[:, None] - tones[plain])
    for_plain, for_texture = ODDS[scenes.pick(CHOICES, rng)]
    odds = np.where(squares["plain"], for_plain, np.where(squares["texture"], for_texture, 1.0))
    odds *= (distances.min(1) < NEAR_TONE) | all_texture | (tones > BLOWN)
    shown = rng.choice(len(odds), count, replace=(odds > 0).sum() < count, p=odds / odds.sum())
    nearest = np.argsort(distances[shown] + rng.uniform(0, 0.04, (count, len(plain))))[:, 0]
    pixels = edited(squares["pixels"][np.concatenate([shown, plain[np.unique(nearest)]])],
                    not all_texture, seed, rng)
    return Squares(pixels[:count], pixels[count:], bool(squares["processed"][0]))
