"""What the hot-pixel classifier learns from: candidates, with stuck pixels and without."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import core
import scenes
import simulator
from native import Array
from sources import Sources

MADE_BY = ("core/base/*", "core/stages/stuck_candidates.*")

SIDE = 192
CANDIDATES = 96  # From each photograph. An empty place has the answer -1.
STUCK_SHARE = 1.2e-3
FOOTPRINT_MAX = 3
KINDS = {"raw": 0.35, "jpeg": 0.35, "grain": 0.15, "white": 0.05, "clean": 0.1}


def with_stars(scene: Array, rng: np.random.Generator) -> Array:
    """As sharp as a good lens draws them, and some so bright that they are clipped."""
    scene = ndimage.gaussian_filter(scene, (6, 6, 0)) * rng.uniform(0.05, 0.5)
    radius, in_light = rng.uniform(0.5, 1.3), rng.random() < 0.5
    scene = scene ** 2.2 if in_light else scene
    rows, columns = np.mgrid[-4:5, -4:5]
    for y, x in rng.integers(4, SIDE - 5, (rng.integers(30, 200), 2)):
        dy, dx = rng.uniform(-0.5, 0.5, 2) * (rng.random() < 0.7)
        star = np.exp(-((rows - dy) ** 2 + (columns - dx) ** 2) / (2 * radius ** 2))
        tint = 1 + np.clip(rng.normal(0, 0.2), -0.5, 0.5) * np.array([1, 0, -1])
        scene[y - 4:y + 5, x - 4:x + 5] += star[..., None] * tint * np.exp(rng.uniform(-3, 0.7))
    return np.asarray(scene.clip(0, 1) ** (1 / 2.2 if in_light else 1), np.float32)


def with_catchlights(scene: Array, rng: np.random.Generator) -> Array:
    """Lamps mirrored in an eye, and small coloured lights."""
    rows, columns = np.mgrid[-5:6, -5:6]
    for y, x in rng.integers(5, SIDE - 6, (50, 2)):
        dy, dx = rng.uniform(-0.5, 0.5, 2)
        disc = (rng.uniform(0.9, 2.5) + 0.5 - np.hypot(rows - dy, columns - dx)).clip(0, 1)
        coloured = rng.random() < 0.3
        disc = ndimage.gaussian_filter(disc, rng.uniform(0.7 if coloured else 0.2, 0.9))
        part = scene[y - 5:y + 6, x - 5:x + 6]
        part += disc[..., None] * (rng.uniform(0 if coloured else 0.9, 1, 3) - part)
    return scene


def with_print(scene: Array, rng: np.random.Generator) -> Array:
    """Its dots and stops are a pixel or two wide."""
    page = Image.new("L", (SIDE, SIDE))
    size = int(rng.integers(7, 18))
    font = ImageFont.load_default(
        size) if rng.random() < 0.8 else ImageFont.load_default_imagefont()
    for y in range(2, SIDE - size, int(size * rng.uniform(1.3, 4))):
        words = "".join(rng.choice(list("abcdeghiiijjlmnorstu0127  ..,:;!'"), rng.integers(4, 50)))
        ImageDraw.Draw(page).text((int(rng.integers(20)), y), words, 255, font)
    cover = ndimage.gaussian_filter(np.asarray(page) / 255, rng.uniform(0, 0.6))[..., None]
    light, dark = rng.uniform(0.6, 1), rng.uniform(-0.1, 0.3,
                                                   1 if rng.random() < 0.8 else 3).clip(0)
    paper, ink = (light, dark) if rng.random() < 0.7 else (dark, light)
    paper = paper + rng.uniform(0, 0.2) * (scene - 0.5)
    return np.asarray(paper + cover * (ink - paper), np.float32).clip(0, 1)


def radii(footprint: Array, tolerance: float) -> list[int]:
    """How far from its middle it shows, in the luma and in the chroma."""
    opponent = footprint @ core.OPPONENT.T
    offsets = slice(-FOOTPRINT_MAX, FOOTPRINT_MAX + 1)
    distance = np.abs(np.mgrid[offsets, offsets]).max(0)
    sizes = np.abs(opponent[..., 0]), np.hypot(opponent[..., 1], opponent[..., 2])
    return [int(distance[size > tolerance].max(initial=0)) for size in sizes]


def photographs(where: Sources, index: int,
                rng: np.random.Generator) -> tuple[Array, Array, float]:
    """One without stuck pixels, the same with them, and the size of its noise."""
    kind = str(rng.choice(list(KINDS), p=list(KINDS.values())))
    camera = simulator.draw(kind, index, edited=True)
    camera.update(enlargement=0, cover=0, marks=0, uneven=0)
    found = scenes.draw(where, scenes.ORDINARY, SIDE, 0.4, rng)
    decoy = {1: with_stars, 2: with_stars, 3: with_catchlights, 4: with_print}.get(index % 8)
    scene = decoy(found, rng) if decoy else found
    sound = simulator.shoot(camera, scene, index)
    if camera["sensor_noise"] > 0 and camera["monochrome"] == 0 and rng.random() < 0.55:
        camera["stuck_sites"] = STUCK_SHARE
    else:
        camera["stuck_pixels"] = STUCK_SHARE
    stuck = simulator.shoot(camera, scene, index).noisy
    return sound.noisy, stuck, float(np.abs(sound.noisy - sound.truth).mean())


def gather(where: Sources, index: int) -> dict[str, Array]:
    rng = np.random.default_rng([index, 2])
    sound, stuck, noise = photographs(where, index, rng)
    footprints = np.pad(stuck - sound, 2 * [(FOOTPRINT_MAX, FOOTPRINT_MAX)] + [(0, 0)])
    around = ndimage.median_filter(stuck[::2, ::2], (3, 3, 1))
    cases = [(false_alarm, [0, 0, 0])
             for false_alarm in rng.permutation(core.candidates(sound)[1])[:48]]
    for (y, x), neighbourhood in zip(*core.candidates(stuck)):
        footprint = footprints[y:y + 2 * FOOTPRINT_MAX + 1, x:x + 2 * FOOTPRINT_MAX + 1]
        sizes = np.linalg.norm(footprint, axis=2)
        own = sizes[FOOTPRINT_MAX, FOOTPRINT_MAX]
        excess = np.linalg.norm(stuck[y, x] - around[y // 2, x // 2])
        if own > 0.6 * max(excess, sizes.max()):
            cases.append((neighbourhood, [1, *radii(footprint, max(0.07 * own, 2 * noise))]))
        elif own < 0.2 * excess and sizes.max() > excess:
            cases.append((neighbourhood, [0, 0, 0]))
    neighbourhoods = np.zeros((CANDIDATES, core.NEIGHBOURHOOD), np.float16)
    answers = np.full((CANDIDATES, 3), -1, np.int8)
    for place, case in enumerate(rng.permutation(len(cases))[:CANDIDATES]):
        neighbourhoods[place], answers[place] = cases[case]
    return {"neighbourhoods": neighbourhoods, "answers": answers}
