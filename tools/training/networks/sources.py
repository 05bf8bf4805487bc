"""The pictures that training starts from, and which of them are held out."""

import re
import subprocess
from collections.abc import Iterator
from functools import cache, partial
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

import numpy as np
from PIL import Image

import places
import real_photographs
from native import TOP, Array

HELD_OUT_EVERY = 10
# SIDD's pictures are numbered five to a scene.
SIDD_PER_SCENE, SIDD_HELD_OUT = 5, 3
# The first half of the grey crops shows the pictures of validation/bsds.
FIRST_GREY = 200
# Debian's packages of photographs, and where they have them under usr/share.
WALLPAPERS = {
    "budgie-backgrounds": "backgrounds/budgie/*.jpg",
    "lomiri-wallpapers-16.04": "backgrounds/*.jpg",
    "lomiri-wallpapers-20.04": "backgrounds/*.jpg",
    "mate-backgrounds": "backgrounds/mate/nature/*.jpg",
    "plasma-workspace-wallpapers": "wallpapers/*/contents/images/2560x1600.jpg",
}
# Shrunk so far, they have lost their own noise and JPEG blocks.
WALLPAPER_WIDTH, LEAST_SHRINKING = 1100, 2.5
# A game's photographs of grass, soil, rock, bark and wood, without the maps of their relief.
SURFACE_PACKAGE, SURFACE_ARCHIVE = "ufoai-textures", "games/ufoai/base/0textures.pk3"
SURFACE_NAMES = r"textures/tex_(nature|material)/.*(?<!_[gnrs]m)\.(png|jpg)"
SURFACE_SIDE = 256
FONT_PACKAGES = ("fonts-dejavu-core", "fonts-urw-base35")
# A real photograph is a clean scene once it is shrunk until its noise is under this many levels.
CLEAN_LEVEL, TEXTURE_SHRINKING, LEAST_SIDE = 1.2, 3, 320
LOSSLESS, LOSSLESS_SHRINKING = "codec-corpus/clic2025/*/*.png", 1.6
# The squares that are kept of each real photograph: any, plain ones, and texture.
KEPT_SQUARES, FEWEST_PLAIN = (200, 80, 50), 5
SQUARES = np.dtype([("pixels", np.uint8, (places.SIDE, places.SIDE, 3)), ("tone", np.float32),
                    ("plain", bool), ("texture", bool), ("processed", bool)])


class Sources(NamedTuple):
    """Either those to train on, or those that are held out."""

    pictures: Path
    work: Path
    held_out: bool


def wallpapers(share: Path) -> Iterator[Image.Image]:
    for pattern in dict.fromkeys(WALLPAPERS.values()):
        for path in sorted(share.glob(pattern)):
            if not path.is_symlink():
                picture = Image.open(path).convert("RGB")
                factor = max(picture.width / WALLPAPER_WIDTH, LEAST_SHRINKING)
                size = round(picture.width / factor), round(picture.height / factor)
                yield picture.resize(size, Image.Resampling.LANCZOS)


def surface_photographs(share: Path) -> Iterator[Image.Image]:
    with ZipFile(share / SURFACE_ARCHIVE) as archive:
        for name in sorted(archive.namelist()):
            if re.fullmatch(SURFACE_NAMES, name):
                picture = Image.open(archive.open(name)).convert("RGBA")
                if min(picture.size) >= SURFACE_SIDE and np.asarray(picture)[..., 3].min() == 255:
                    yield picture.convert("RGB")


def fetch(work: Path) -> None:
    """The pictures that come from Debian."""
    packages, draft = work / "packages", work / "draft"
    for name, pictures in (("wallpapers", wallpapers), ("surfaces", surface_photographs)):
        if not (work / name).exists():
            subprocess.run([TOP / "tools/environment/debian/fetch", "trixie", packages,
                            *WALLPAPERS, SURFACE_PACKAGE, *FONT_PACKAGES], check=True)
            draft.mkdir(exist_ok=True)
            for index, picture in enumerate(pictures(packages / "usr/share")):
                picture.save(draft / f"{index:03}.png", compress_level=1)
            draft.rename(work / name)


def shrunk(pixels: Array, factor: float) -> Image.Image:
    size = round(pixels.shape[1] / factor), round(pixels.shape[0] / factor)
    return Image.fromarray(pixels).resize(size, Image.Resampling.LANCZOS)


def save_squares(pixels: Array, processed: bool, path: Path, all_texture: bool = False) -> float:
    """Returns the level of the plain ones, or 0 if there are too few to tell the noise."""
    found = places.survey(pixels)
    if all_texture:
        found.plain[np.argsort(found.levels)[len(found.levels) // 20:][:FEWEST_PLAIN]] = True
    if found.plain.sum() < FEWEST_PLAIN:
        return 0
    kept = np.unique(np.concatenate([
        np.flatnonzero(flags)[:count]
        for flags, count in zip((found.tones >= 0, found.plain, found.texture), KEPT_SQUARES)]))
    squares = np.empty(len(kept), SQUARES)
    squares["pixels"], squares["tone"] = places.cut(pixels, found.corners[kept]), found.tones[kept]
    squares["plain"], squares["texture"] = found.plain[kept], found.texture[kept]
    squares["processed"] = processed
    np.save(path, squares)
    return float(np.exp(np.median(found.levels[found.plain])))


def prepare_photograph(draft: Path, path: Path) -> None:
    """Saves its squares, at its own size and as an export, and the clean scene that it gives."""
    pixels, name = real_photographs.read(path), real_photographs.name_of(path)
    folder = draft / ("held-out" if real_photographs.is_held_out(path) else "training")
    level = 0.0
    if path.suffix != ".png" and real_photographs.has_plain_places(path):
        processed = real_photographs.is_from_camera(path)
        level = save_squares(pixels, processed, folder / f"{name}.npy")
        if level > 2 * CLEAN_LEVEL and pixels.size > 3 * 4e6:
            factor = np.random.default_rng(pixels.size).uniform(1.4, 2.5)
            small = np.asarray(shrunk(pixels, factor))
            save_squares(small, processed, folder / f"{name} small.npy")
    elif path.suffix != ".png" and real_photographs.shows_daylight_texture(path):
        for size in 1, 1.6:
            save_squares(np.asarray(shrunk(pixels, size)), True,
                         folder / "texture" / f"{name} {size}.npy", all_texture=True)
    factor = (LOSSLESS_SHRINKING if path.suffix == ".png"
              else max(level / CLEAN_LEVEL, LEAST_SHRINKING) if level else TEXTURE_SHRINKING)
    if min(pixels.shape[:2]) / factor >= LEAST_SIDE:
        shrunk(pixels, factor).save(folder / f"{name}.png", compress_level=1)


def prepare_photographs(pictures: Path, work: Path, processes: int) -> None:
    if (work / "photographs").exists():
        return
    for part in "training", "held-out":
        (work / "draft" / part / "texture").mkdir(parents=True, exist_ok=True)
    with Pool(processes) as pool:
        pool.map(partial(prepare_photograph, work / "draft"),
                 real_photographs.listing(pictures)
                 + [*filter(real_photographs.is_usable, listing(pictures, LOSSLESS))], 1)
    (work / "draft").rename(work / "photographs")


def listing(folder: Path, pattern: str) -> list[Path]:
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise SystemExit(f"{folder} holds no {pattern}; data/README.md says what it needs")
    return paths


def chosen(sources: Sources, paths: list[Path]) -> list[Path]:
    return [path for index, path in enumerate(paths)
            if (index % HELD_OUT_EVERY == 0) == sources.held_out]


@cache
def colour(sources: Sources) -> list[Path]:
    """Each as often as it deserves: some are large, and cc0 has much natural detail."""
    return (chosen(sources, listing(sources.pictures, "cid22/*.png"))
            + 2 * chosen(sources, listing(sources.pictures, "cc0/*.png"))
            + 2 * large(sources))


def prepared(sources: Sources, pattern: str) -> list[Path]:
    return listing(sources.work / "photographs" / ("held-out" if sources.held_out else "training"),
                   pattern)


@cache
def large(sources: Sources) -> list[Path]:
    """Whole photographs, with their skies and shadows."""
    return prepared(sources, "*.png") + chosen(sources, listing(sources.work, "wallpapers/*.png"))


@cache
def real_squares(sources: Sources, all_texture: bool = False) -> list[Array]:
    """Of SQUARES, for each real photograph."""
    return [np.load(path, mmap_mode="r")
            for path in prepared(sources, "texture/" * all_texture + "*.npy")]


@cache
def fonts(sources: Sources) -> list[Path]:
    return listing(sources.work, "packages/usr/share/fonts/*type/*/*.[ot]tf")


@cache
def surfaces(sources: Sources) -> list[Path]:
    return chosen(sources, listing(sources.work, "surfaces/*.png"))


@cache
def grey(sources: Sources) -> list[Path]:
    return chosen(sources, listing(sources.pictures, "grey/*.png")[FIRST_GREY:])


@cache
def real_pairs(sources: Sources) -> list[Path]:
    return [path for path in listing(sources.pictures, "sidd/*_real.png")
            if (int(path.name[:2]) // SIDD_PER_SCENE == SIDD_HELD_OUT) == sources.held_out]


@cache
def read_bytes(path: Path) -> Array:
    return np.asarray(Image.open(path).convert("RGB"))


def read(path: Path) -> Array:
    return read_bytes(path) / np.float32(255)


def truth_of(path: Path) -> Path:
    return path.with_name(path.name.replace("_real", "_mean"))
