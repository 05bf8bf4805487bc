"""The clean scenes that training photographs: views of pictures, and generated ones."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import simulator
import sources
from native import Array
from sources import Sources

ORDINARY = {"colour": 0.35, "scattered": 0.15, "defocused": 0.05, "busiest": 0.12, "grey": 0.15,
            "soft": 0.04, "objects": 0.04, "foliage": 0.02, "collage": 0.02, "textured": 0.01,
            "surface": 0.05}
ALL_TEXTURE = {"busiest": 0.25, "busiest grey": 0.2, "foliage": 0.02, "collage": 0.1,
               "grey collage": 0.05, "textured": 0.08, "surface": 0.3}
BUSY_TRIES = 6
SWATCH = 80


def busyness(scene: Array) -> float:
    """The fine detail of its plainer parts."""
    side = min(scene.shape[:2]) // 16 * 16
    detail = np.abs(np.diff(scene[:side, :side, 1], axis=0, append=0))
    return float(np.quantile(detail.reshape(side // 16, 16, -1, 16).mean((1, 3)), 0.15))


@cache
def swatches(paths: tuple[Path, ...]) -> list[list[Array]]:
    """The busiest squares of each picture that has some, at its own size and smaller."""
    groups = []
    for path in dict.fromkeys(paths):
        whole = Image.fromarray(sources.read_bytes(path))
        for divisor in (1, 1.6, 2.5):
            side = int(min(whole.size) / divisor)
            square = (0, 0, min(whole.size), min(whole.size))
            pixels = np.asarray(whole.resize((side, side), Image.Resampling.LANCZOS, square))
            corners = range(0, side - SWATCH + 1, SWATCH * 2 // 3)
            squares = [pixels[y:y + SWATCH, x:x + SWATCH] for y in corners for x in corners]
            ranked = sorted(((busyness(part / 255), i) for i, part in enumerate(squares)),
                            reverse=True)
            groups.append([squares[i] for detail, i in ranked[:6] if detail > 3.5 / 255])
    return [group for group in groups if group]


def collage(paths: list[Path], side: int, rng: np.random.Generator) -> Array:
    """Of swatches from one picture or a few, with ragged seams."""
    groups = swatches(tuple(paths))
    chosen = [swatch for i in rng.integers(len(groups), size=rng.integers(1, 4))
              for swatch in groups[i]]
    canvas = np.zeros((side + 2 * SWATCH, side + 2 * SWATCH, 3), np.float32)
    disc = np.hypot(*(np.mgrid[:SWATCH, :SWATCH] - SWATCH / 2)) < SWATCH / 2
    corners = np.mgrid[:side + SWATCH:SWATCH * 2 // 3, :side + SWATCH:SWATCH * 2 // 3]
    for y, x in rng.permutation(corners.reshape(2, -1).T):
        swatch = np.rot90(chosen[rng.integers(len(chosen))], int(rng.integers(4)))
        canvas[y:y + SWATCH, x:x + SWATCH][disc] = swatch[disc]
    return canvas[SWATCH // 2:, SWATCH // 2:][:side, :side] / np.float32(255)


def textured(scene: Array, rng: np.random.Generator) -> Array:
    """Most of a scene under a texture as fine as noise, like distant grass or sand. Unlike noise it
    has the colour of its ground, with a coarser mottle of one other, and is patchy."""
    def field(*radii: float) -> Array:
        values = ndimage.gaussian_filter(rng.standard_normal(scene.shape[:2], np.float32), radii)
        return np.asarray(values / values.std())

    radius, patch = rng.uniform(0.3, 0.7), np.exp(rng.uniform(1, 2.7))
    coarseness = rng.uniform(0.1, 0.7)
    stretch = rng.permutation([1, rng.uniform(1, 2)])
    texture = (field(*rng.permutation([radius, radius * rng.uniform(1, 2)]))
               + coarseness * (field(*1.1 * stretch) + rng.uniform(0.3, 1) * field(*2.5 * stretch)))
    texture += rng.uniform(-0.15, 0.1) * (texture ** 2 - texture.var())
    objects = ndimage.gaussian_filter(scene @ rng.normal(size=3), 1.5)
    cover = objects >= np.quantile(objects, max(rng.uniform(-0.1, 0.35), 0))
    contrast = np.exp(rng.uniform(-3.2, -1.4) + rng.uniform(0.1, 0.5) * field(patch, patch))
    ground = scene + rng.uniform(0, 1) * (scene.mean(2, keepdims=True) - scene)
    mottle = field(*2 * [rng.uniform(0.8, 3)]) + field(*2 * [rng.uniform(3, 9)])
    hue = rng.normal(size=3) * rng.uniform(0, 0.35)
    change = (texture[..., None] + mottle[..., None] * hue) * (cover * contrast)[..., None]
    return np.asarray(scene + ground * change, np.float32)


def on_surface(scene: Array, paths: list[Path], rng: np.random.Generator) -> Array:
    """Most of a scene replaced by a photographed surface at any distance, in the scene's light."""
    side = min(scene.shape[:2])
    scene, tile = scene[:side, :side], sources.read_bytes(paths[rng.integers(len(paths))])
    distance, foreshortening = np.exp(rng.uniform(0, [0.9, 0.7]) * (rng.random(2) < 0.6))
    seen = rng.permutation([side * distance, side * distance * foreshortening]).astype(int)
    rows, columns = (np.arange(count) + rng.integers(length)
                     for count, length in zip(seen, tile.shape))
    part = Image.fromarray(tile.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap"))
    surface = np.asarray(part.resize((side, side), Image.Resampling.LANCZOS)) / np.float32(255)
    mean = surface.mean((0, 1))
    surface = 1 + (surface / (mean + 0.02) - mean / (mean + 0.02)) * np.exp(rng.uniform(-0.6, 0.5))
    ground = mean * rng.uniform(0.3, 0.65) / (mean.mean() + 0.02)
    ground = ground + rng.uniform(0, 0.8) * (ndimage.uniform_filter(scene, (7, 7, 1)) - ground)
    objects = ndimage.uniform_filter(scene @ rng.normal(size=3).astype(np.float32), 5)
    cover = objects >= np.quantile(objects[::4, ::4], max(rng.uniform(-0.1, 0.45), 0))
    return np.where(cover[..., None], ground * surface, scene).clip(0, 1)


def part_of(paths: list[Path], side: int, rng: np.random.Generator) -> Array:
    pixels = sources.read_bytes(paths[rng.integers(len(paths))])
    top, left = rng.integers(0, np.maximum(np.subtract(pixels.shape[:2], side), 0) + 1)
    return pixels[top:top + side, left:left + side] / np.float32(255)


def busiest_part(paths: list[Path], side: int, rng: np.random.Generator) -> Array:
    return max((part_of(paths, side, rng) for _ in range(BUSY_TRIES)), key=busyness)


def scattered(path: Path, side: int, rng: np.random.Generator) -> Array:
    """Parts from all over one picture, as the estimator samples a large one."""
    across = int(rng.integers(2, 4))
    parts = [[part_of([path], side // across + 1, rng) for _ in range(across)]
             for _ in range(across)]
    return np.vstack([np.hstack(row) for row in parts])


def defocused(paths: list[Path], side: int, rng: np.random.Generator) -> Array:
    """Plain all over, as a sky or a wall is."""
    part = ndimage.gaussian_filter(part_of(paths, int(rng.integers(6, 40)), rng), (1.5, 1.5, 0))
    planes = (Image.fromarray(plane).resize((side, side), Image.Resampling.BICUBIC)
              for plane in np.moveaxis(part, 2, 0))
    return np.dstack([np.asarray(plane) for plane in planes])


def coloured(pixels: Array, side: int, rng: np.random.Generator) -> Array:
    """A grey picture, mirrored up to size, in colours that follow its place and its tones."""
    grey = pixels[..., 0]
    grey = np.pad(grey, (0, side - len(grey)), "reflect")
    grey = (grey - grey.mean()) * rng.uniform(0.9, 1.5) + grey.mean()
    tones = ndimage.gaussian_filter(grey, np.exp(rng.uniform(-0.3, 1.8)))
    corners = Image.fromarray(rng.standard_normal((5, 5), np.float32))
    place = np.asarray(corners.resize((side, side)))
    phase = tones * rng.uniform(2, 14) + place * rng.uniform(0.3, 1.5)
    fields = np.dstack([np.ones_like(phase), np.sin(phase), np.cos(phase)])
    hues = rng.normal(size=(3, 3)) * np.exp(rng.uniform(-3.6, -2))
    hues *= np.outer([1.5, 1, 1], [1, 0.4, 1.3])
    return np.asarray(grey[..., None] * (1 + fields @ hues), np.float32).clip(0, 1)


def draw_source(kind: str, where: Sources, side: int, rng: np.random.Generator) -> Array | None:
    colour, grey, wide = sources.colour(where), sources.grey(where), side * int(rng.integers(1, 3))
    large = sources.large(where)
    makers: dict[str, Callable[[], Array | None]] = {
        "colour": lambda: part_of(colour, wide, rng),
        "scattered": lambda: scattered(large[rng.integers(len(large))], side, rng),
        "defocused": lambda: defocused(colour, side, rng),
        "busiest": lambda: busiest_part(colour, side, rng),
        "grey": lambda: coloured(part_of(grey, side, rng), side, rng),
        "busiest grey": lambda: coloured(busiest_part(grey, side, rng), side, rng),
        "soft": lambda: part_of([*map(sources.truth_of, sources.real_pairs(where))], side, rng),
        "objects": lambda: None,
        "foliage": lambda: simulator.foliage(side, side, int(rng.integers(1 << 62))),
        "collage": lambda: collage(colour, side, rng),
        "grey collage": lambda: coloured(collage(grey, side, rng), side, rng),
        "textured": lambda: textured(
            ndimage.zoom(part_of(colour, side // 3, rng), (3, 3, 1), order=1), rng).clip(0, 1),
        "surface": lambda: on_surface(part_of(colour, side, rng), sources.surfaces(where), rng),
    }
    return makers[kind]()


def pick(shares: dict[str, float], rng: np.random.Generator) -> str:
    return str(rng.choice(list(shares), p=list(shares.values())))


def draw(where: Sources, shares: dict[str, float], side: int, softness: float,
         rng: np.random.Generator) -> Array:
    """`softness` is the chance of the blur that a lens and many megapixels give."""
    return simulator.view(draw_source(pick(shares, rng), where, side, rng), side, side, softness,
                          int(rng.integers(1 << 62)))
