"""Pictures that programs make. They are full of fine detail, and none of it is noise."""

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import scenes
import sources
from native import Array
from sources import Sources

ANY = {"text": 0.3, "code": 0.12, "drawing": 0.15, "dither": 0.15, "pixel art": 0.2, "screen": 0.08}
PAGES = {"text": 0.5, "blank": 0.3, "drawing": 0.1, "screen": 0.1}
SYMBOLS = [*map(chr, range(33, 127)), *(4 * "etaoinshrdlu"), *(22 * " ")]

Colour = tuple[int, ...]


def any_colour(rng: np.random.Generator) -> Colour:
    return tuple(map(int, rng.integers(256, size=3)))


def paper_and_ink(rng: np.random.Generator) -> tuple[Colour, Colour]:
    if rng.random() < 0.25:
        return any_colour(rng), any_colour(rng)
    spread = rng.choice([1, 60])
    light, dark = (255 - rng.integers(spread) - rng.integers(spread // 4 + 1, size=3),
                   3 * [rng.integers(spread)])
    pair = tuple(map(int, light)), tuple(map(int, dark))
    return pair if rng.random() < 0.75 else (pair[1], pair[0])


def write(where: Sources, page: Image.Image, ink: Colour, rng: np.random.Generator) -> None:
    paths, size = sources.fonts(where), int(np.exp(rng.uniform(1.9, 3.5)))
    font, pen = ImageFont.truetype(paths[rng.integers(len(paths))], size), ImageDraw.Draw(page)
    pen.fontmode = "L" if rng.random() < 0.75 else "1"
    left, top = rng.integers(-page.width // 2, page.width // 2, 2).clip(-5)
    ragged = rng.random() < 0.4
    for y in range(top, page.height, int(size * rng.uniform(1, 1.8)) + 1):
        length = int(2.4 * page.width / size * (rng.random() if ragged else 1))
        pen.text((left, y), "".join(rng.choice(SYMBOLS, length)), ink, font)


def text(where: Sources, side: int, rng: np.random.Generator) -> Image.Image:
    paper, ink = paper_and_ink(rng)
    page = Image.new("RGB", (side, side), paper)
    write(where, page, ink, rng)
    return page


def enlarged(cells: Array, side: int, factors: Array) -> Image.Image:
    rows, columns = ((np.arange(side) / factor).astype(int) for factor in factors)
    return Image.fromarray(np.uint8(cells.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap")))


def code(side: int, rng: np.random.Generator) -> Image.Image:
    """Bars or a matrix of modules."""
    colours, module = np.array(paper_and_ink(rng)), np.exp(rng.uniform(0.4, 2.4))
    module = round(module) if rng.random() < 0.7 else module
    bits = rng.random((side, side)) < rng.uniform(0.35, 0.65)
    bits[:rng.integers(8)] = bits[:, :rng.integers(8)] = False
    height = module if rng.random() < 0.75 else module * rng.uniform(3, 30)
    return enlarged(colours[bits * 1], side, rng.permutation([module, height]))


def drawing(side: int, rng: np.random.Generator) -> Image.Image:
    """Strokes, outlines and hatching, with smooth or jagged edges."""
    (paper, ink), scale = paper_and_ink(rng), int(rng.choice([1, 3]))
    page, coloured = Image.new("RGB", (scale * side, scale * side), paper), rng.random() < 0.3
    pen, reach = ImageDraw.Draw(page), scale * np.exp(rng.uniform(1.5, 4))
    for _ in range(int(np.exp(rng.uniform(2, 5.5)))):
        path = rng.uniform(0, scale * side, 2) + np.cumsum(rng.normal(0, reach, (4, 2)), 0)
        colour, width = any_colour(rng) if coloured else ink, int(scale * rng.uniform(1, 2.5))
        box, step = [*path.min(0), *path.max(0)], scale * rng.uniform(-5, 5, 2)
        shape = rng.integers(5)
        if shape < 2:
            fill = any_colour(rng) if coloured else None
            (pen.ellipse, pen.rectangle)[shape](box, fill, ink, width)
        for i in range((0, 0, 1, 1, 15)[shape]):
            pen.line((path[:2 if shape == 4 else 4] + i * step).ravel().tolist(), colour, width)
    return page.reduce(scale)


def photograph(where: Sources, side: int, rng: np.random.Generator) -> Image.Image:
    part = scenes.part_of(sources.colour(where), int(side * rng.uniform(0.6, 2)), rng)
    return Image.fromarray(np.uint8(255 * part)).resize((side, side))


def dither(where: Sources, side: int, rng: np.random.Generator) -> Image.Image:
    """To so few colours that the pattern is the picture's style."""
    picture, method = photograph(where, side, rng), rng.integers(3)
    if method == 0:
        return picture.convert("1")
    if method == 1:
        return picture.quantize(palette=picture.quantize(int(rng.integers(2, 12))))
    matrix: Array = np.zeros((1, 1))
    steps = rng.integers(1, 4)
    for _ in range(rng.integers(1, 4)):
        matrix = np.block([[matrix, matrix + 2], [matrix + 3, matrix + 1]]) / 4
    pixels = np.asarray(picture if rng.random() < 0.5 else picture.convert("L").convert("RGB"))
    thresholds = np.tile(matrix, (side, side))[:side, :side, None]
    return Image.fromarray(np.uint8(np.floor(pixels / 255 * steps + thresholds) * 255 / steps))


def pixel_art(where: Sources, side: int, rng: np.random.Generator) -> Image.Image:
    """A small picture in few colours, with speckled tiles, enlarged without smoothing."""
    factor = int(rng.integers(2, 10))
    cells = np.array(photograph(where, side // factor + 1, rng)
                     .quantize(int(rng.integers(3, 32))).convert("RGB"))
    for _ in range(rng.integers(6)):
        shades = np.exp(rng.normal(0, rng.uniform(0.04, 0.3), (rng.integers(2, 7), 1)))
        palette = shades * any_colour(rng) + rng.normal(0, rng.uniform(0, 6), (len(shades), 3))
        tile = palette.clip(0, 255)[rng.integers(len(palette), size=rng.integers(6, 40, 2))]
        top, left = rng.integers(-len(cells), len(cells), 2).clip(0)
        cells[top:, left:] = np.asarray(enlarged(tile, len(cells), np.ones(2)))[top:, left:]
    return enlarged(cells, side, np.full(2, factor))


def screen(where: Sources, side: int, rng: np.random.Generator) -> Image.Image:
    """Panels of other graphics on a gradient."""
    corners = np.uint8(np.clip(paper_and_ink(rng)[0] + rng.normal(0, 15, (2, 2, 3)), 0, 255))
    page = Image.fromarray(corners).resize((side, side), Image.Resampling.BILINEAR)
    for _ in range(rng.integers(2, 7)):
        size = int(rng.integers(32, side))
        panel = text(where, size, rng) if rng.random() < 0.7 else drawing(size, rng)
        left, top = map(int, rng.integers(-side // 4, side, 2))
        page.paste(panel.crop((0, 0, size, int(rng.integers(12, size)))), (left, top))
    return page


def halftone(where: Sources, side: int, rng: np.random.Generator) -> Array:
    """The dots of a printed picture or of an even tint, in one ink or three."""
    tones = (np.asarray(photograph(where, side, rng)) / 255 if rng.random() < 0.5
             else np.full((side, side, 3), rng.uniform(0.25, 0.85)))
    angles = rng.uniform(0, np.pi) + np.radians([0, 30, 60]) * (rng.random() < 0.4)
    y, x = np.mgrid[:side, :side, :1][:2]
    phase = (x + 1j * y) * np.exp(1j * angles) * 2 * np.pi / np.exp(rng.uniform(1.3, 2.5))
    thresholds = 0.5 + (np.cos(phase.real) + np.cos(phase.imag)) / 4
    return np.asarray((0.5 + 4 * (tones - thresholds)).clip(0, 1), np.float32)


def draw(where: Sources, side: int, rng: np.random.Generator,
         shares: dict[str, float] = ANY) -> Array:
    makers: dict[str, Callable[[], Image.Image]] = {
        "blank": lambda: Image.new("RGB", (side, side), paper_and_ink(rng)[0]),
        "text": lambda: text(where, side, rng),
        "code": lambda: code(side, rng),
        "drawing": lambda: drawing(side, rng),
        "dither": lambda: dither(where, side, rng),
        "pixel art": lambda: pixel_art(where, side, rng),
        "screen": lambda: screen(where, side, rng),
    }
    return np.asarray(makers[scenes.pick(shares, rng)]().convert("RGB")) / np.float32(255)
