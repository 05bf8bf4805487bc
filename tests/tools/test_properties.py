"""What holds on any picture, tried on scikit-image's photographs. Nothing is trained on them."""

from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image
from scipy import ndimage

from tooling import main

import core
import independent_edits
from independent_base import Trial

PATHS = [Path(skimage.data.__file__).with_name(name) for name in (
    "astronaut.png", "chelsea.png", "coffee.png", "motorcycle_left.png", "rocket.jpg")]
SIDE = 256


def scene(seed):
    pixels = np.asarray(Image.open(PATHS[seed % len(PATHS)]).convert("RGB")) / 255
    top, left = np.random.default_rng(seed).integers(0, np.subtract(pixels.shape[:2], SIDE))
    return pixels[top:top + SIDE, left:left + SIDE]


def invented_colour(result, noisy):
    """In levels, how far any colour goes beyond those of the input within 24 pixels."""
    def colour(pixels):
        return ndimage.gaussian_filter(pixels - pixels.mean(2, keepdims=True), (3, 3, 0))

    low, high = (extreme(colour(noisy), (49, 49, 1))
                 for extreme in (ndimage.minimum_filter, ndimage.maximum_filter))
    return 255 * np.maximum(low - colour(result), colour(result) - high).max()


def test_no_colour_is_invented_at_any_strength():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        smooth = ndimage.gaussian_filter(scene(seed), (seed, seed, 0))
        quality = rng.integers(8, 40)
        trial = independent_edits.compress(Trial(smooth, smooth, []), "JPEG", quality, 2)
        measurement = core.measure(trial.noisy)
        found = [invented_colour(core.denoise(trial.noisy, measurement, luma_strength=strength,
                                              chroma_strength=strength), trial.noisy)
                 for strength in (1, 2, 3)]
        assert found[0] < 4 and max(found) < 5.5, (seed, found)


if __name__ == "__main__":
    main()
