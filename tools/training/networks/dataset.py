"""The photographs that the networks learn from: simulated ones, and real pairs with edits."""

import itertools
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

import simulator
from native import Array
from simulator import Photograph

SIDE = 256
SHARES = {"raw": 0.19, "jpeg": 0.27, "grain": 0.17, "white": 0.13, "clean": 0.12, "real": 0.12}
GENERATED_SHARE = 0.12
# Pictures that are texture all over are rare, and the ones on which most can go wrong. So some
# scenes are the busiest of a few tries, and every third is put together from texture alone.
BUSY_SHARE, BUSY_TRIES = 0.2, 4
FOLIAGE_EVERY = 3
GRASS_EVERY = 12
SWATCH = 80
# Edits that hide the noise are rare too, so some cameras are drawn until they have one.
HARD_EDIT_EVERY = 7


class Entry(NamedTuple):
    noisy: Array
    truth: Array
    kind: str


def read(path: Path) -> Array:
    return np.asarray(Image.open(path).convert("RGB"), np.float32) / np.float32(255)


def read_pair(path: Path) -> Photograph:
    return Photograph(read(path), read(path.with_name(path.name.replace("_real", "_mean"))))


@cache
def listing(pictures: Path, pattern: str) -> list[Path]:
    paths = sorted(pictures.glob(pattern))
    if not paths:
        raise SystemExit(f"{pictures} holds no {pattern}; data/README.md says what it needs")
    return paths


@cache
def source(path: Path) -> Array:
    return np.asarray(Image.open(path).convert("RGB"))


def busyness(scene: Array) -> float:
    """The fine detail of its plainer parts."""
    side = len(scene) // 16 * 16
    detail = np.abs(np.diff(scene[:side, :side, 1], axis=0, append=0))
    return float(np.quantile(detail.reshape(side // 16, 16, -1, 16).mean((1, 3)), 0.15))


def find_scene(pictures: Path, side: int, softness: float, rng: np.random.Generator) -> Array:
    if rng.random() < GENERATED_SHARE:
        return simulator.view(None, side, side, softness, int(rng.integers(1 << 62)))
    # The photographs of cc0 are few, and have more natural detail than most of cid22.
    paths = listing(pictures, "cid22/*.png") + 2 * listing(pictures, "cc0/*.png")
    views = [simulator.view(source(paths[rng.integers(len(paths))]) / np.float32(255), side, side,
                            softness, int(rng.integers(1 << 62)))
             for _ in range(BUSY_TRIES if rng.random() < BUSY_SHARE else 1)]
    return max(views, key=busyness)


@cache
def swatches(pictures: Path) -> list[list[Array]]:
    """The busiest squares of each picture that has some, at its own size and smaller."""
    groups = []
    for path in listing(pictures, "cid22/*.png") + listing(pictures, "cc0/*.png"):
        whole = Image.fromarray(source(path))
        for divisor in (1, 1.6, 2.5):
            side = int(min(whole.size) / divisor)
            pixels = np.asarray(whole.resize((side, side), Image.Resampling.LANCZOS))
            corners = range(0, side - SWATCH + 1, SWATCH * 2 // 3)
            squares = [pixels[y:y + SWATCH, x:x + SWATCH] for y in corners for x in corners]
            ranked = sorted(((busyness(square / 255), i) for i, square in enumerate(squares)),
                            reverse=True)
            groups.append([squares[i] for detail, i in ranked[:6] if detail > 3.5 / 255])
    return [group for group in groups if group]


def collage(pictures: Path, side: int, rng: np.random.Generator) -> Array:
    """Of swatches from one picture or a few, with ragged seams."""
    groups = swatches(pictures)
    chosen = [swatch for i in rng.integers(len(groups), size=rng.integers(1, 4))
              for swatch in groups[i]]
    canvas = np.zeros((side + 2 * SWATCH, side + 2 * SWATCH, 3), np.float32)
    disc = np.hypot(*(np.mgrid[:SWATCH, :SWATCH] - SWATCH / 2)) < SWATCH / 2
    corners = np.mgrid[:side + SWATCH:SWATCH * 2 // 3, :side + SWATCH:SWATCH * 2 // 3]
    for y, x in rng.permutation(corners.reshape(2, -1).T):
        swatch = np.rot90(chosen[rng.integers(len(chosen))], int(rng.integers(4)))
        canvas[y:y + SWATCH, x:x + SWATCH][disc] = swatch[disc]
    return canvas[SWATCH // 2:, SWATCH // 2:][:side, :side] / np.float32(255)


def overgrown(scene: Array, rng: np.random.Generator) -> Array:
    """Most of a scene under a texture as fine as noise, like distant grass or sand. Unlike noise it
    has the colour of its ground, is patchy, and spares some objects."""
    def field(*radii: float) -> Array:
        values = ndimage.gaussian_filter(rng.standard_normal(scene.shape[:2], np.float32), radii)
        return np.asarray(values / values.std())

    radius, patch = rng.uniform(0.3, 0.7), np.exp(rng.uniform(1, 2.7))
    coarseness = rng.uniform(0.1, 0.7)
    texture = (field(*rng.permutation([radius, radius * rng.uniform(1, 2)]))
               + coarseness * (field(1.2, 1.2) + rng.uniform(0.3, 1) * field(3, 3)))
    texture += rng.uniform(-0.15, 0.1) * (texture ** 2 - texture.var())
    objects = ndimage.gaussian_filter(scene @ rng.normal(size=3), 1.5)
    cover = objects >= np.quantile(objects, max(rng.uniform(-0.1, 0.35), 0))
    contrast = np.exp(rng.uniform(-3.2, -1.4) + rng.uniform(0.1, 0.5) * field(patch, patch))
    ground = scene + rng.uniform(0, 1) * (scene.mean(2, keepdims=True) - scene)
    return np.asarray(scene + ground * (texture * cover * contrast)[..., None], np.float32)


def find_foliage(pictures: Path, side: int, softness: float, grass: bool,
                 rng: np.random.Generator) -> Array:
    seed = int(rng.integers(1 << 62))
    if grass:
        scene = overgrown(find_scene(pictures, side, rng.random(), rng), rng).clip(0, 1)
    elif rng.random() < 0.3:
        scene = simulator.foliage(side, side, seed)
    else:
        scene = collage(pictures, side, rng)
    scene = simulator.view(scene, side, side, softness, seed)
    if rng.random() < 0.6:
        scene = simulator.shoot({"unsharp_mask": rng.uniform(0.2, 1.5)}, scene, seed).truth
    return scene.clip(0, 1)


def draw_camera(kind: str, seed: int, edited: bool) -> simulator.Camera:
    if seed % HARD_EDIT_EVERY or kind == "clean":
        return simulator.draw(kind, seed, edited)
    cameras = (simulator.draw(kind, seed + (i << 32), True) for i in itertools.count())
    return next(camera for camera in cameras
                if camera["enlargement"] > 0.5 or 0 < camera["saved_quality"] < 68)


def real_photograph(pictures: Path, seed: int, rng: np.random.Generator) -> Photograph:
    paths = listing(pictures, "sidd/*_real.png")
    pair, turn = read_pair(paths[rng.integers(len(paths))]), int(rng.integers(8))
    pair = Photograph(*(np.rot90(half, turn)[::1 if turn < 4 else -1] for half in pair))
    camera = draw_camera("raw", seed, edited=rng.random() < 0.4)
    camera.update(enlargement=max(camera["enlargement"], 0))
    camera.update(rounded=max(camera["rounded"], camera["enlargement"] == 0))
    camera.update(exposure=camera["exposure"] * (-3 < camera["exposure"] < 0.5))
    return simulator.edit(camera, pair, seed)


def simulated_photograph(pictures: Path, kind: str, seed: int,
                         rng: np.random.Generator) -> Photograph:
    camera = draw_camera(kind, seed, edited=True)
    has_lens = kind in ("raw", "jpeg")
    side = math.ceil(SIDE / 2 ** camera["enlargement"])
    foliage = seed % FOLIAGE_EVERY == 0
    scene = (find_foliage(pictures, side, 0.45 if has_lens else 0.1, seed % GRASS_EVERY == 0, rng)
             if foliage else find_scene(pictures, side, 0.65 if has_lens else 0.2, rng))
    if foliage and not has_lens and rng.random() < 0.35:
        camera["grain"], camera["white"], camera["blotches"] = (
            camera[name] / 4 for name in ("grain", "white", "blotches"))
    if not has_lens and rng.random() < (0.5 if foliage else 0.3):
        scene = simulator.shoot({"saved_quality": rng.uniform(75, 98)}, scene, seed).noisy
    photograph = simulator.shoot(camera, scene, seed)
    # Without noise, what compression has left is the picture.
    return Photograph(photograph.noisy, photograph.noisy) if kind == "clean" else photograph


def make(pictures: Path, index: int) -> Entry:
    rng = np.random.default_rng(index)
    kind = str(rng.choice(list(SHARES), p=list(SHARES.values())))
    noisy, truth = (real_photograph(pictures, index, rng) if kind == "real"
                    else simulated_photograph(pictures, kind, index, rng))
    return Entry(noisy[:SIDE, :SIDE], truth[:SIDE, :SIDE], kind)


def entry(pictures: Path, work: Path, index: int) -> Entry:
    """Made once, and then kept in `work`."""
    path = work / "dataset" / f"{index}.npz"
    if not path.exists():
        noisy, truth, kind = make(pictures, index)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial.npz")
        np.savez(partial, noisy=noisy, noise=(noisy - truth).astype(np.float16), kind=kind)
        partial.rename(path)
    with np.load(path) as kept:
        noisy = kept["noisy"]
        return Entry(noisy, noisy - kept["noise"], str(kept["kind"]))
