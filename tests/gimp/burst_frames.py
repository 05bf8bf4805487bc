"""Frames of the sample photograph, as a moving camera would take them."""

import numpy as np
from PIL import Image
from scipy import ndimage

import pictures
from harness import photo
from scripting import add_layer, new_layer, read, stack, temporary

SIDE = 240


def scene(channels=3):
    return ndimage.gaussian_filter(0.1 + 0.8 * photo(SIDE, SIDE, channels), (0.5, 0.5, 0))


def moved(pixels, down=0.0, right=0.0, degrees=0.0):
    """By cubic splines, and mirrored at the border."""
    rows, columns = np.indices(pixels.shape[:2]) - np.array(pixels.shape[:2])[:, None, None] / 2
    places = (columns + 1j * rows) * np.exp(1j * np.radians(degrees)) - (right + 1j * down)
    places = [places.imag + len(pixels) / 2, places.real + pixels.shape[1] / 2]
    return np.dstack([ndimage.map_coordinates(plane, places, mode="mirror")
                      for plane in np.moveaxis(pixels, 2, 0)])


def hand_held(pixels, count=6, most=12):
    rng = np.random.default_rng(count)
    return [pixels] + [moved(pixels, *rng.uniform(-most, most, 2), rng.uniform(-1.5, 1.5))
                       for _ in range(count - 1)]


def noisy(views, sigma=10):
    return [pictures.add_camera_noise(view, sigma, seed) for seed, view in enumerate(views)]


def save_shot(path, pixels, second):
    """As a JPEG that was taken at that second, with its own name as its artist."""
    exif = Image.Exif()
    exif[315] = path.name
    exif.get_ifd(34665)[36867] = f"2020:01:01 00:{second // 60:02}:{second % 60:02}"
    Image.fromarray(np.uint8(np.round(255 * pixels.clip(0, 1)))).save(
        path, quality=98, subsampling=0, exif=exif)


def as_layers(frames, precision="FLOAT_NON_LINEAR"):
    first = new_layer(frames[0], precision)
    return [first] + [add_layer(first.get_image(), frame, f"Frame {i}")
                      for i, frame in enumerate(frames[1:], 1)]


def merged(frames, reference=0, **settings):
    layers = as_layers(frames)
    with temporary(layers[0]):
        chosen = None if reference is None else layers[reference]
        return read(stack(layers, reference=chosen, **settings)[0])
