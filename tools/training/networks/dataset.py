"""The photographs that the networks learn from: simulated ones, and real pairs with edits."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

import scenes
import simulator
import sources
from native import Array
from simulator import Photograph
from sources import Sources

SIDE = 256
KINDS = ("raw", "jpeg", "grain", "white", "clean", "real")
# Pictures that are texture all over are rare, and the ones on which most can go wrong. They are
# sharp, and have little noise, so that the texture is the only thing that looks like it.
TEXTURE_KINDS = {"raw": 0.25, "jpeg": 0.05, "grain": 0.35, "white": 0.08, "clean": 0.27}
# From this quality on, what compression has left of a clean picture is the picture.
FAITHFUL_QUALITY = 60


class Mixture(NamedTuple):
    kinds: dict[str, float]
    all_texture: float  # The share of such pictures...
    edited: float       # ...and of the others, those that are edited.


class Entry(NamedTuple):
    noisy: Array
    truth: Array
    kind: str


def read_pair(path: Path) -> Photograph:
    return Photograph(sources.read(path), sources.read(sources.truth_of(path)))


def real_photograph(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    paths = sources.real_pairs(where)
    pair, turn = read_pair(paths[rng.integers(len(paths))]), int(rng.integers(8))
    pair = Photograph(*(np.rot90(half, turn)[::1 if turn < 4 else -1] for half in pair))
    camera = simulator.draw("raw", seed, edited=rng.random() < 0.6)
    camera.update(enlargement=max(camera["enlargement"], 0))
    camera.update(rounded=max(camera["rounded"], camera["enlargement"] == 0))
    camera.update(exposure=camera["exposure"] * (-3 < camera["exposure"] < 0.5))
    return simulator.edit(camera, pair, seed)


def simulated_photograph(where: Sources, kind: str, all_texture: bool, edited: float, seed: int,
                         rng: np.random.Generator) -> Photograph:
    camera = simulator.draw(kind, seed, edited=rng.random() < (0.6 if all_texture else edited))
    if all_texture and rng.random() < 0.5:
        camera |= {name: camera[name] / 2.5
                   for name in ("sensor_noise", "grain", "white", "blotches")}
    side = math.ceil(SIDE / 2 ** camera["enlargement"])
    softness = 0.6 if kind == "jpeg" else 0.2 if kind == "clean" else 0.35
    scene = (scenes.draw(where, scenes.ALL_TEXTURE, side, softness / 3, rng) if all_texture
             else scenes.draw(where, scenes.ORDINARY, side, softness, rng))
    if rng.random() < (0.5 if all_texture else 0.25):
        scene = simulator.shoot({"unsharp_mask": rng.uniform(0.2, 1)}, scene, seed).truth.clip(0, 1)
    if kind != "jpeg" and rng.random() < 0.35:
        scene = simulator.shoot({"saved_quality": rng.uniform(75, 98)}, scene, seed).noisy
    photograph = simulator.shoot(camera, scene, seed)
    if kind == "clean" and not 0 < camera["saved_quality"] < FAITHFUL_QUALITY:
        return Photograph(photograph.noisy, photograph.noisy)
    return photograph


def entry(where: Sources, mixture: Mixture, index: int) -> Entry:
    rng = np.random.default_rng(index)
    all_texture = rng.random() < mixture.all_texture
    kind = scenes.pick(TEXTURE_KINDS if all_texture else mixture.kinds, rng)
    noisy, truth = (
        real_photograph(where, index, rng) if kind == "real"
        else simulated_photograph(where, kind, all_texture, mixture.edited, index, rng))
    return Entry(noisy[:SIDE, :SIDE], truth[:SIDE, :SIDE], kind)
