"""The sweep on held-out real photographs. They have no truth, so it says how much of the fine
detail is left in their plain squares, where it is noise, and in their faintest texture."""

import io
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from scipy import ndimage

import core
import places
import real_photographs
from independent_base import Array, to_bytes

SQUARES = 5  # Of each sort, in a photograph.
# A photograph is noisy from this amplitude on, in 8-bit levels. It has gone wrong if more of its
# noise is left than this, or less of its texture.
NOISY, MOST_LEFT, LEAST_KEPT = 3, 0.5, 0.75
SHOWN, ZOOM = places.SIDE, 2


class Verdict(NamedTuple):
    share: float  # The median square's; NaN without any.
    pair: Array   # That square before and after.


class Outcome(NamedTuple):
    name: str
    level: float
    sigma: float
    unsure: bool
    plain: Verdict
    texture: Verdict

    def fault(self) -> float:
        """Above 0 if it has gone wrong."""
        left = self.plain.share - MOST_LEFT if self.level > NOISY else np.nan
        return float(np.nanmax([left, 2 * (LEAST_KEPT - self.texture.share), -1]))


def exported(pixels: Array) -> Array:
    """For the web: smaller, sharpened and compressed again."""
    file, picture = io.BytesIO(), Image.fromarray(pixels)
    size = picture.width * 3 // 5, picture.height * 3 // 5
    picture = picture.resize(size, Image.Resampling.LANCZOS)
    picture.filter(ImageFilter.UnsharpMask(1, 80, 0)).save(file, "JPEG", quality=90)
    return np.asarray(Image.open(file))


def fine_detail(square: Array) -> float:
    luma = square @ np.array([0.299, 0.587, 0.114])
    inside = slice(places.MARGIN, -places.MARGIN)
    return float((luma - ndimage.gaussian_filter(luma, 2))[inside, inside].std())


def judge(pixels: Array, corners: Array, measurement: core.Measurement,
          settings: dict[str, float]) -> Verdict:
    pairs = [(pixels[y:y + SHOWN, x:x + SHOWN],
              core.denoise_part(pixels, measurement, (x, y, SHOWN, SHOWN), **settings))
             for y, x in corners[:SQUARES]]
    if len(pairs) < 2:
        return Verdict(np.nan, np.zeros((SHOWN, 2 * SHOWN, 3)))
    shares = [fine_detail(after) / fine_detail(before) for before, after in pairs]
    median = np.argsort(shares)[len(shares) // 2]
    return Verdict(shares[median], np.hstack(pairs[median]))


def score(settings: dict[str, float], path: Path, export: bool) -> Outcome:
    stored = real_photographs.read(path)
    stored = exported(stored) if export else stored
    found, pixels = places.survey(stored), stored / np.float32(255)
    plain = found.plain & real_photographs.has_plain_places(path)
    texture = np.flatnonzero(found.texture)
    # What looked plain in a photograph that has no plain places is its faintest texture.
    texture = np.concatenate([np.flatnonzero(found.plain & ~plain), texture])
    measurement = core.measure(pixels)
    return Outcome(real_photographs.name_of(path) + ", exported" * export,
                   float(np.exp(np.median(found.levels[plain]))) if plain.any() else 0,
                   measurement.profile.sigma, measurement.certainty != 0,
                   judge(pixels, found.corners[plain], measurement, settings),
                   judge(pixels, found.corners[texture], measurement, settings))


def run(pictures: Path, settings: dict[str, float]) -> list[Outcome]:
    """The worst first."""
    paths = [path for path in real_photographs.listing(pictures)
             if real_photographs.is_held_out(path)
             and (real_photographs.has_plain_places(path)
                  or real_photographs.shows_daylight_texture(path))]
    with get_context("spawn").Pool() as pool:
        outcomes = pool.starmap(partial(score, settings),
                                [(path, export) for path in paths for export in (False, True)], 1)
    return sorted(outcomes, key=Outcome.fault, reverse=True)


def describe(o: Outcome) -> str:
    return (f"{o.plain.share:4.0%} of the noise and {o.texture.share:4.0%} of the texture  "
            f"sigma {o.sigma:4.1f}{', unsure' if o.unsure else '':8}  {o.name}")


def report(outcomes: list[Outcome], listed: int) -> None:
    print("\n".join(map(describe, outcomes[:listed])))
    left = np.array([o.plain.share for o in outcomes if o.level > NOISY and o.plain.share >= 0])
    kept = np.array([o.texture.share for o in outcomes if o.texture.share >= 0])
    print(f"{len(left)} noisy photographs keep {left.mean():.0%} of their noise on average, and "
          f"{(left > MOST_LEFT).sum()} over {MOST_LEFT:.0%}.")
    print(f"{len(kept)} keep {kept.mean():.1%} of their texture, and {(kept < LEAST_KEPT).sum()} "
          f"under {LEAST_KEPT:.0%}.")
    wrong = [o for o in outcomes if o.fault() > 0]
    print(f"{sum(o.unsure for o in outcomes)} of {len(outcomes)} are unsure, and "
          f"{sum(o.unsure for o in wrong)} of the {len(wrong)} that go wrong.")


def save(outcomes: list[Outcome], folder: Path) -> None:
    """A contact sheet. Each has a plain square and a textured one, before and after."""
    width, height, columns = 4 * ZOOM * SHOWN + 8, ZOOM * SHOWN + 16, 2
    sheet = Image.new("RGB", (columns * width, -(-len(outcomes) // columns) * height))
    for i, outcome in enumerate(outcomes):
        row = to_bytes(np.hstack([outcome.plain.pair, outcome.texture.pair]))
        left, top = i % columns * width, i // columns * height
        sheet.paste(Image.fromarray(row.repeat(ZOOM, 0).repeat(ZOOM, 1)), (left, top + 16))
        ImageDraw.Draw(sheet).text((left, top + 2), describe(outcome))
    folder.mkdir(parents=True, exist_ok=True)
    sheet.save(folder / "worst.png")
