"""GIMP's images as NumPy arrays, for the scripts that tools/in-gimp runs.

An array has the shape (height, width, channels), with white at 1 on the sRGB curve.
"""

import os
import runpy
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import gi
import numpy as np

gi.require_version("Babl", "0.1")
gi.require_version("Gegl", "0.4")
gi.require_version("Gimp", "3.0")
from gi.repository import Babl, Gegl, Gimp, Gio  # noqa: E402

__all__ = ["Babl", "Gegl", "Gimp", "Gio"]

Array = np.ndarray[Any, np.dtype[Any]]

TOP = Path(__file__).resolve().parents[3]
PROCEDURE = "plug-in-dct2net"
MODELS = {1: "Y~", 2: "Y~A", 3: "R~G~B~", 4: "R~G~B~A"}
TYPES = {"u8": "u1", "u16": "u2", "u32": "u4", "half": "f2", "float": "f4", "double": "f8"}


class Failed(Exception):
    """A procedure did not succeed. The text is its message."""


class Noise(NamedTuple):
    """What the plug-in returns."""

    sigma: float
    profile: str


def run_script() -> None:
    """Runs the command line that tools/in-gimp left in the profile."""
    arguments = Path(Gimp.directory(), "argv").read_bytes().split(b"\0")[:-1]
    sys.argv = [os.fsdecode(argument) for argument in arguments]
    sys.path.insert(0, str(Path(sys.argv[0]).resolve().parent))
    Gegl.init(None)
    # Errors come back to the script as exceptions, so GIMP need not print them too.
    Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as stop:
        if stop.code:
            message = stop.code if isinstance(stop.code, str) else f"Exit status {stop.code}"
            Path(Gimp.directory(), "failure").write_text(f"{message}\n", errors="replace")
    finally:
        sys.stdout.flush()


def call(name: str, **arguments: Any) -> list[Any]:
    """Runs a procedure and returns its values. Underscores in names stand for hyphens."""
    procedure = Gimp.get_pdb().lookup_procedure(name)
    if procedure is None:
        raise Failed(f"GIMP has no procedure {name}")
    config = procedure.create_config()
    for key, value in arguments.items():
        if key == "drawables":
            config.set_core_object_array(key, value)
        elif isinstance(value, Path):
            config.set_property(key.replace("_", "-"), Gio.File.new_for_path(str(value)))
        else:
            config.set_property(key.replace("_", "-"), value)
    result = procedure.run(config)
    if result.index(0) != Gimp.PDBStatusType.SUCCESS:
        raise Failed(Gimp.get_pdb().get_last_error())
    return [result.index(i) for i in range(1, result.length())]


def denoise(drawables: Gimp.Drawable | Sequence[Gimp.Drawable], **settings: Any) -> Noise:
    """Calls the plug-in, without a dialog unless `run_mode` says otherwise."""
    listed = [drawables] if isinstance(drawables, Gimp.Drawable) else list(drawables)
    settings.setdefault("run_mode", Gimp.RunMode.NONINTERACTIVE)
    if "image" not in settings:
        settings["image"] = listed[0].get_image()
    return Noise(*call(PROCEDURE, drawables=listed, **settings))


def stack(layers: Sequence[Gimp.Drawable], **settings: Any) -> tuple[Gimp.Layer, float]:
    """Merges a burst. Returns the new layer, and the noise that merging left."""
    defaults = {"run_mode": Gimp.RunMode.NONINTERACTIVE, "image": layers[0].get_image()}
    layer, sigma = call(f"{PROCEDURE}-stack", drawables=list(layers), **defaults | settings)
    return layer, sigma


def encoding_of(drawable: Gimp.Drawable) -> str:
    """The drawable's own layout, such as "R'G'B' u8"."""
    return str(Babl.format_get_encoding(drawable.get_format()))


def float_encoding(drawable: Gimp.Drawable) -> str:
    channels = (3 if drawable.is_rgb() or drawable.is_indexed() else 1) + drawable.has_alpha()
    return f"{MODELS[channels]} float"


def format_name(drawable: Gimp.Drawable, encoding: str) -> str:
    return str(Babl.get_name(Babl.format_with_space(encoding, drawable.get_format())))


def read(drawable: Gimp.Drawable, encoding: str | None = None) -> Array:
    """The pixels, as floats or in a given encoding, in the drawable's own colour space."""
    encoding = encoding or float_encoding(drawable)
    width, height = drawable.get_width(), drawable.get_height()
    data = drawable.get_buffer().get(Gegl.Rectangle.new(0, 0, width, height), 1.0,
                                     format_name(drawable, encoding), Gegl.AbyssPolicy.NONE)
    return np.frombuffer(data, TYPES[encoding.split()[-1]]).reshape(height, width, -1).copy()


def write(drawable: Gimp.Drawable, pixels: Array, encoding: str | None = None) -> None:
    """Sets the pixels, with no undo step."""
    encoding = encoding or float_encoding(drawable)
    height, width = pixels.shape[:2]
    buffer = drawable.get_buffer()
    buffer.set(Gegl.Rectangle.new(0, 0, width, height), format_name(drawable, encoding),
               pixels.astype(TYPES[encoding.split()[-1]]).tobytes())
    buffer.flush()
    drawable.update(0, 0, width, height)


def add_layer(image: Gimp.Image, pixels: Array, name: str = "Photo") -> Gimp.Layer:
    height, width, channels = pixels.shape
    kinds = Gimp.ImageType
    kind = (kinds.GRAY_IMAGE, kinds.GRAYA_IMAGE, kinds.RGB_IMAGE, kinds.RGBA_IMAGE)[channels - 1]
    layer = Gimp.Layer.new(image, name, width, height, kind, 100, Gimp.LayerMode.NORMAL)
    image.insert_layer(layer, None, 0)
    write(layer, pixels)
    return layer


def new_layer(pixels: Array, precision: str = "FLOAT_NON_LINEAR",
              profile: Gimp.ColorProfile | None = None) -> Gimp.Layer:
    """The only layer of a new image. `precision` names a Gimp.Precision."""
    height, width, channels = pixels.shape
    base = Gimp.ImageBaseType.RGB if channels >= 3 else Gimp.ImageBaseType.GRAY
    image = Gimp.Image.new_with_precision(width, height, base, getattr(Gimp.Precision, precision))
    if profile:
        image.set_color_profile(profile)
    return add_layer(image, pixels)


@contextmanager
def temporary(layer: Gimp.Layer) -> Iterator[Gimp.Layer]:
    """Deletes the layer's image afterwards."""
    image = layer.get_image()
    try:
        yield layer
    finally:
        image.delete()


def load(path: Path) -> Gimp.Layer:
    """The top layer of a picture file."""
    image = call("gimp-file-load", run_mode=Gimp.RunMode.NONINTERACTIVE, file=path)[0]
    return image.get_layers()[0]


def save(image: Gimp.Image, path: Path) -> None:
    call("gimp-file-save", run_mode=Gimp.RunMode.NONINTERACTIVE, image=image, file=path)


def levels(drawable: Gimp.Drawable) -> Array:
    """The stored numbers, with white at 1, whatever curve they are on."""
    pixels = read(drawable, encoding_of(drawable))
    white = np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else 1
    return np.asarray(pixels / np.float32(white), np.float32)


def load_pixels(path: Path) -> Array:
    """The numbers in a picture file, as `levels` gives them."""
    with temporary(load(path)) as layer:
        if layer.is_indexed():
            layer.get_image().convert_rgb()
        return levels(layer)


def psnr(a: Array, b: Array) -> float:
    error = float(np.mean(np.square(a.astype(np.float64) - b)))
    return float(-10 * np.log10(error)) if error != 0 else float("inf")
