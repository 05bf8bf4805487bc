"""The photographs that the networks learn from: simulated ones, graphics, and real noise."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage

import graphics
import real_noise
import scenes
import simulator
import sources
from native import Array
from simulator import Photograph
from sources import Sources

SIDE = 256
# From this quality on, what compression has left of a clean picture is the picture.
FAITHFUL_QUALITY = 60
# For each kind, the share of pictures that are texture all over. Those are rare, and the ones on
# which most can go wrong. They are sharp and have little noise, so that the texture is the only
# thing that looks like it.
ALL_TEXTURE = {"raw": 0.35, "jpeg": 0.12, "phone": 0.12, "grain": 0.35, "white": 0.25, "clean": 0.6,
               "photons": 0.1}
# The shares of pictures that are edited, that have blown highlights, that lie on a page, and that
# are in a mat.
EDITED, BLOWN, ON_PAGE, IN_MAT = 0.7, 0.08, 0.06, 0.05
SOFTNESS = {"jpeg": 0.6, "phone": 0.6, "clean": 0.2}


class Entry(NamedTuple):
    noisy: Array
    truth: Array
    processed: bool  # A camera has smoothed and compressed the noise.


def read_pair(path: Path) -> Photograph:
    return Photograph(sources.read(path), sources.read(sources.truth_of(path)))


def real_pair(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    paths = sources.real_pairs(where)
    pair, turn = read_pair(paths[rng.integers(len(paths))]), int(rng.integers(8))
    pair = Photograph(*(np.rot90(half, turn)[::1 if turn < 4 else -1] for half in pair))
    camera = simulator.draw("raw", seed, edited=rng.random() < 0.6)
    camera.update(enlargement=max(camera["enlargement"], 0))
    camera.update(rounded=max(camera["rounded"], camera["enlargement"] == 0))
    camera.update(exposure=camera["exposure"] * (-3 < camera["exposure"] < 0.5))
    return simulator.edit(camera, pair, seed)


def scene_for(where: Sources, all_texture: bool, side: int, softness: float, seed: int,
              rng: np.random.Generator) -> Array:
    scene = (scenes.draw(where, scenes.ALL_TEXTURE, side, softness / 3, rng) if all_texture
             else scenes.draw(where, scenes.ORDINARY, side, softness, rng))
    if rng.random() < (0.5 if all_texture else 0.25):
        scene = simulator.shoot({"unsharp_mask": rng.uniform(0.2, 1)}, scene, seed).truth.clip(0, 1)
    if rng.random() < 0.35:
        scene = simulator.shoot({"saved_quality": rng.uniform(75, 98)}, scene, seed).noisy
    return scene


def without_noise(camera: simulator.Camera, photograph: Photograph) -> Photograph:
    faithful = not 0 < camera["saved_quality"] < FAITHFUL_QUALITY
    return Photograph(photograph.noisy, photograph.noisy) if faithful else photograph


def side_for(camera: simulator.Camera) -> int:
    return int(math.ceil(SIDE / 2 ** camera["enlargement"]))


def simulated_photograph(where: Sources, kind: str, seed: int,
                         rng: np.random.Generator) -> Photograph:
    all_texture = rng.random() < ALL_TEXTURE[kind]
    camera = simulator.draw(kind, seed, edited=rng.random() < EDITED)
    if all_texture and rng.random() < 0.35:
        camera |= {name: camera[name] / 2.5
                   for name in ("sensor_noise", "grain", "white", "blotches")}
    scene = scene_for(where, all_texture, side_for(camera), SOFTNESS.get(kind, 0.35), seed, rng)
    if camera["clips"] and rng.random() < BLOWN:
        scene = scene / max(float(np.quantile(scene[::4, ::4], rng.uniform(0.3, 0.85))), 0.3)
    if kind == "photons":
        scene = scene * min(camera["photon"] / 255 * np.exp(rng.uniform(1.5, 5)), 1)
        camera["monochrome"] = 0
    photograph = simulator.shoot(camera, scene, seed)
    if kind == "photons" and rng.random() < 0.6:
        return Photograph(*(half[..., 1:2].repeat(3, 2) for half in photograph))
    return without_noise(camera, photograph) if kind == "clean" else photograph


def noise_of(camera: simulator.Camera) -> float:
    """Roughly, in 8-bit levels."""
    return 55 * camera["sensor_noise"] + camera["grain"] + camera["white"]


def at_level(camera: simulator.Camera, level: float) -> simulator.Camera:
    return camera | {name: camera[name] * level / noise_of(camera) for name in (
        "sensor_noise", "grain", "white", "blotches", "row_stripes", "column_stripes")}


def lamplit(seed: int, rng: np.random.Generator) -> simulator.Camera:
    """Under light that leaves a channel or two nearly dark."""
    camera = simulator.draw(scenes.pick({"raw": 0.5, "grain": 0.35, "jpeg": 0.15}, rng), seed,
                            edited=rng.random() < 0.5)
    return camera | {"light_colour": rng.uniform(3, 14), "monochrome": 0,
                     "light_variety": rng.random() * (rng.random() < 0.3),
                     "matrix": camera["matrix"] * (rng.random() < 0.6),
                     "grain_tilt": rng.uniform(0, 0.6),
                     "grain_grey": camera["grain_grey"] * (rng.random() < 0.3)}


def blotched(seed: int, rng: np.random.Generator) -> simulator.Camera:
    camera = simulator.draw(scenes.pick({"grain": 0.55, "raw": 0.3, "white": 0.15}, rng), seed,
                            edited=rng.random() < 0.4)
    camera = at_level(camera, np.exp(rng.uniform(1.2, 2.9)))
    return camera | {"blotches": noise_of(camera) * rng.uniform(0.15, 0.8), "monochrome": 0,
                     "blotch_radius": np.exp(rng.uniform(0.7, 2)),
                     "grain_grey": camera["grain_grey"] * (rng.random() < 0.4)}


def compressed(seed: int, rng: np.random.Generator) -> simulator.Camera:
    kind = scenes.pick({"clean": 0.2, "grain": 0.35, "raw": 0.35, "white": 0.1}, rng)
    camera = simulator.draw(kind, seed, edited=rng.random() < 0.4)
    if kind != "clean":
        camera = at_level(camera, np.exp(rng.uniform(1.5, 3.1)))
    highest = FAITHFUL_QUALITY if kind == "clean" else 85
    return camera | {"saved_quality": rng.uniform(10, highest), "exposure": 0, "rounded": 1}


def textured(seed: int, rng: np.random.Generator) -> simulator.Camera:
    """For a scene that is texture all over: noise of about its strength, often without the fine
    colour that would tell the two apart."""
    camera = simulator.draw(scenes.pick({"raw": 0.5, "grain": 0.4, "white": 0.1}, rng), seed,
                            edited=True)
    changes = {"chroma_blur": rng.uniform(0.8, 2.5), "saved_quality": rng.uniform(60, 97)}
    return at_level(camera, np.exp(rng.uniform(0.6, 2.7))) | {"exposure": 0, "rounded": 1} | {
        name: value for name, value in changes.items() if rng.random() < 0.3}


# Cameras that are rare among random ones, and hard. Each has its share of scenes that are texture
# all over.
HARD_CAMERAS = {"lamplit": (lamplit, 0.3), "blotched": (blotched, 0.25),
                "compressed": (compressed, 0.2), "textured": (textured, 1)}


def hard_photograph(where: Sources, kind: str, seed: int, rng: np.random.Generator) -> Photograph:
    draw_camera, all_texture = HARD_CAMERAS[kind]
    camera = draw_camera(seed, rng)
    scene = scene_for(where, rng.random() < all_texture, side_for(camera), 0.25, seed, rng)
    photograph = simulator.shoot(camera, scene, seed)
    return matted(photograph, rng) if rng.random() < 0.15 * all_texture else photograph


def graphic(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """Most are as a program made them. Some are edited, and some scanned or photographed."""
    shares = {"clean": 0.72, "grain": 0.1, "raw": 0.06, "phone": 0.08, "white": 0.04}
    kind = scenes.pick(shares, rng)
    camera = simulator.draw(kind, seed, edited=rng.random() < 0.3)
    scene = graphics.draw(where, side_for(camera), rng)
    if kind == "clean":
        return without_noise(camera, simulator.shoot(camera, scene, seed))
    radius, black = rng.uniform(0.4, 1.2), rng.uniform(0, 0.2)
    scene = black + rng.uniform(0.5, 0.8) * ndimage.gaussian_filter(scene, (radius, radius, 0))
    return simulator.shoot(camera, scene, seed)


def screened(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """A photograph or a scan of a halftone, whose dots are picture."""
    kind = scenes.pick({"jpeg": 0.35, "raw": 0.25, "phone": 0.2, "grain": 0.2}, rng)
    camera = simulator.draw(kind, seed, edited=rng.random() < 0.3)
    radius, dots = rng.uniform(0.4, 0.9), graphics.halftone(where, side_for(camera), rng)
    scene = ndimage.gaussian_filter(dots, (radius, radius, 0)) * rng.uniform(0.25, 0.7)
    return simulator.shoot(camera, scene + rng.uniform(0.05, 0.3), seed)


def patterned(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """Noise with a direction or a period, on top of the random kind."""
    pattern = scenes.pick({"green_imbalance": 0.4, "interference": 0.25, "row_stripes": 0.07,
                           "column_stripes": 0.08, "dither_step": 0.2}, rng)
    kind = "raw" if pattern == "green_imbalance" or rng.random() < 0.5 else "grain"
    camera = simulator.draw(kind, seed, edited=rng.random() < 0.3)
    camera["sensor_noise"] = min(camera["sensor_noise"], rng.uniform(0.04, 0.2))
    noise = noise_of(camera)
    strongest = {"green_imbalance": 0.2, "dither_step": min(5 * noise, 24),
                 "interference": 1.6 * noise}.get(pattern, noise)
    camera[pattern] = np.exp(rng.uniform(-1.6, 0)) * strongest
    return simulator.shoot(camera, scene_for(where, False, side_for(camera), 0.5, seed, rng), seed)


def spotlit(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """A small bright subject in the dark, as on a stage or through a telescope."""
    camera = simulator.draw(scenes.pick({"raw": 0.5, "photons": 0.35, "jpeg": 0.15}, rng), seed)
    camera |= {"photon": min(camera["photon"], rng.uniform(0.2, 3)), "rounded": 1,
               "read_share": camera["read_share"] / 30}
    field = ndimage.gaussian_filter(rng.normal(size=(SIDE // 4, SIDE // 4)), rng.uniform(3, 10))
    field = ndimage.zoom(field, 4, order=1)
    lit_share = np.exp(rng.uniform(-5, -1.5))
    lit = ndimage.gaussian_filter(1.0 * (field > np.quantile(field, 1 - lit_share)), 1)
    scene = 0.15 + 0.8 * scene_for(where, rng.random() < 0.4, SIDE, 0.6, seed, rng)
    light = lit[..., None] + max(rng.uniform(-0.05, 0.04), 0)
    return simulator.shoot(camera, scene * light, seed)


def transplanted(where: Sources, seed: int, rng: np.random.Generator) -> Entry:
    """The noise of a real photograph's plain squares, on a clean scene."""
    noise, processed = real_noise.plain_mosaic(where, SIDE, rng)
    truth = scene_for(where, rng.random() < 0.15, SIDE, 0.6, seed, rng)
    tilt = ((truth.mean(2, keepdims=True) + 0.15) / 0.6) ** rng.uniform(-0.7, 0.3)
    noisy = (truth + noise * tilt * np.exp(rng.uniform(-0.2, 1.4))).clip(0, 1)
    camera = real_noise.mild_edits(seed, rng)
    return Entry(*simulator.edit(camera, Photograph(noisy, truth), seed), processed)


def adaptive(where: Sources, seed: int, rng: np.random.Generator) -> Entry:
    """The same on a soft scene, from a camera that smooths plain places more than others, and
    whose tone curve has a toe."""
    noise, processed = real_noise.plain_mosaic(where, SIDE, rng)
    truth = scenes.draw(where, scenes.ORDINARY, SIDE, 0.9, rng) ** rng.uniform(1, 1.8)
    luma = truth.mean(2)
    slope = ndimage.gaussian_filter(ndimage.gaussian_gradient_magnitude(luma, 1.5), 3)
    at_detail = 1 + rng.uniform(0.2, 1.5) * slope / (slope + np.median(slope) + 1e-4)
    toe = (luma + 0.03) / (luma + rng.uniform(0.03, 0.4))
    factor = at_detail * toe * ((luma + 0.3) / 0.7) ** rng.uniform(-1, 0)
    deviation = np.exp(rng.uniform(0.6, 2.3)) / 255
    gain = np.clip(deviation / (noise.std() * factor.mean() + 1e-6), 0.7, 5)
    noisy = np.asarray(truth + noise * (gain * factor)[..., None], np.float32).clip(0, 1)
    camera = real_noise.mild_edits(seed, rng)
    return Entry(*simulator.edit(camera, Photograph(noisy, truth), seed), processed)


def on_page(where: Sources, entry: Entry, rng: np.random.Generator) -> Entry:
    """A part of it, on a graphic that is exact or has a scanner's faint noise."""
    page = graphics.draw(where, SIDE, rng, graphics.PAGES)
    scanner_noise = rng.normal(0, max(rng.uniform(-1, 1), 0) / 255, page.shape)
    scanned = page + np.asarray(scanner_noise, np.float32)
    size = rng.integers(SIDE * 2 // 5, SIDE * 5 // 4, 2).clip(0, SIDE)
    top, left = rng.integers(SIDE - size + 1)
    part = np.s_[top:top + size[0], left:left + size[1]]
    scanned[part], page[part] = entry.noisy[part], entry.truth[part]
    return Entry(scanned, page, entry.processed)


def matted(photograph: Photograph, rng: np.random.Generator) -> Photograph:
    """Its margins are covered by a colour, a gradient or its own blurred copy, with a key line."""
    top, left, bottom, right = rng.integers(4, SIDE // 4, 4) * (rng.random(4) < 0.9)
    colours = rng.random((2, 3)) if rng.random() < 0.5 else np.full((2, 3), rng.integers(2))
    style, truth = rng.integers(3), photograph.truth[:SIDE, :SIDE]
    mat = np.empty_like(truth)
    mat[:] = (ndimage.gaussian_filter(truth, (rng.uniform(3, 12),) * 2 + (0,)) if style == 0
              else np.linspace(colours[0], colours[style - 1], SIDE)[:, None])
    line = int(rng.integers(1, 4) * (rng.random() < 0.5))
    mat[max(top - line, 0):SIDE - bottom + line,
        max(left - line, 0):SIDE - right + line] = rng.random()
    if rng.random() < 0.3:
        mat = simulator.printed(mat, 0.05, int(rng.integers(1 << 30)))
    noisy = mat + np.asarray(rng.normal(0, max(rng.uniform(-2, 1), 0) / 255, mat.shape), np.float32)
    inside = np.s_[top:SIDE - bottom, left:SIDE - right]
    noisy[inside], mat[inside] = photograph.noisy[inside], truth[inside]
    return Photograph(noisy, mat)


def presented(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """Plainly noisy, and made ready to be shown: toned, painted on, or in a mat."""
    kind = scenes.pick({"grain": 0.45, "raw": 0.35, "white": 0.1, "jpeg": 0.1}, rng)
    camera = simulator.draw(kind, seed, edited=True) | {"exposure": 0, "cover": 0}
    if kind == "grain":
        camera |= {"grain": max(camera["grain"], rng.uniform(3, 9)),
                   "grain_grey": min(rng.uniform(0, 2), 1)}
    changes = {"monochrome": 1, "toning": rng.uniform(0.1, 0.5), "chroma_blur": rng.uniform(1, 4),
               "marks": np.exp(rng.uniform(-9, -6)), "channel_order": float(rng.integers(6))}
    camera |= {name: value for name, value in changes.items() if rng.random() < 0.3}
    scene = scene_for(where, False, side_for(camera), 0.25, seed, rng)
    photograph = simulator.shoot(camera, scene, seed)
    return matted(photograph, rng) if rng.random() < 0.5 else photograph


def inset(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """Most of the frame is plain, with far less noise: a mat, a blown sky or deep shadow."""
    kind = scenes.pick({"grain": 0.45, "raw": 0.35, "white": 0.1, "jpeg": 0.1}, rng)
    camera = simulator.draw(kind, seed, edited=rng.random() < 0.4) | {"exposure": 0, "cover": 0}
    scene = scene_for(where, False, side_for(camera), 0.25, seed, rng)
    photograph = simulator.shoot(camera, scene, seed)
    tone = rng.choice([rng.uniform(0, 0.04), rng.uniform(0.93, 1), rng.random()])
    ground = np.full((SIDE, SIDE, 3), tone + rng.normal(0, 0.01, 3), np.float32).clip(0, 1)
    if rng.random() < 0.3:
        rows = rng.integers(16, SIDE // 2)
        ground[:rows] = simulator.printed(ground, 0.1, seed)[:rows]
    faint = ndimage.gaussian_filter(rng.normal(size=(SIDE, SIDE, rng.choice([1, 3]))),
                                    (max(rng.uniform(-0.8, 0.8), 0),) * 2 + (0,))
    noisy = ground + np.asarray(faint / faint.std() * rng.uniform(0.1, 1.2) / 255, np.float32)
    size = rng.permutation([rng.integers(SIDE * 3 // 8, SIDE * 5 // 8),
                            min(rng.integers(SIDE * 3 // 8, SIDE * 3 // 2), SIDE)])
    top, left = rng.integers(SIDE - size + 1)
    part = np.s_[top:top + size[0], left:left + size[1]]
    noisy[part], ground[part] = photograph.noisy[part], photograph.truth[part]
    return Photograph(noisy, ground)


def scanned(where: Sources, seed: int, rng: np.random.Generator) -> Photograph:
    """Film's coarse and nearly grey grain, which looks like a surface, also over a plain sky."""
    camera = at_level(simulator.draw("grain", seed, edited=rng.random() < 0.3), rng.uniform(3, 14))
    camera |= {"grain_radius": rng.uniform(0.6, 1.3), "grain_grey": min(rng.uniform(0.4, 1.2), 1),
               "unsharp_mask": max(rng.uniform(-0.5, 1.2), 0), "exposure": 0, "rounded": 1,
               "saved_quality": rng.uniform(75, 98) * (rng.random() < 0.7)}
    scene = scene_for(where, False, side_for(camera), 0.7, seed, rng)
    rows = max(int(rng.uniform(-0.4, 0.6) * len(scene)), 0)
    top = rng.uniform(0.2, 0.8) + rng.normal(0, 0.07, 3)
    scene[:rows] = np.linspace(top, top + rng.normal(0, 0.1), rows)[:, None].clip(0, 1)
    return simulator.shoot(camera, scene, seed)


MAKERS = {"pair": real_pair, "graphic": graphic, "screened": screened, "patterned": patterned,
          "spotlit": spotlit, "presented": presented, "inset": inset, "scanned": scanned}


def entry(where: Sources, kind: str, index: int) -> Entry:
    rng = np.random.default_rng(index)
    noisy, truth, processed = (
        transplanted(where, index, rng) if kind == "transplanted"
        else adaptive(where, index, rng) if kind == "adaptive"
        else (*MAKERS[kind](where, index, rng), False) if kind in MAKERS
        else (*hard_photograph(where, kind, index, rng), False) if kind in HARD_CAMERAS
        else (*simulated_photograph(where, kind, index, rng), kind in ("jpeg", "phone")))
    part = Photograph(noisy[:SIDE, :SIDE], truth[:SIDE, :SIDE])
    whole = Entry(*(matted(part, rng) if rng.random() < IN_MAT else part), processed)
    return on_page(where, whole, rng) if rng.random() < ON_PAGE else whole
