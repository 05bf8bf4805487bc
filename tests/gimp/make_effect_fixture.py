"""Saves an XCF file with the layer effect, every setting but the file away from its default.

fixtures/effect-1.0.xcf was made by version 1.0 with the command below. It stands for the files that
users have, so it is never made again: a version that adds settings adds a fixture.

    tools/with-gimp tools/in-gimp tests/gimp/make_effect_fixture.py FILE.xcf
"""

import sys
from pathlib import Path

import harness
from effects import add_effect
from scripting import denoise, new_layer, save, temporary

SETTINGS = {
    "sigma": 14.5,
    "patch_size": 9,
    "dilation": 7,
    "method": "dct2net",
    "output": "noise",
    "noise_model": "white",
    "classifier": "tv",
    "edge_threshold": 0.01,
    "luma_strength": 1.25,
    "chroma_strength": 1.5,
    "grain": 0.25,
}


def make(path):
    """Returns the noise profile that the file holds."""
    pixels = harness.noisy_photo(96, 80)
    with temporary(new_layer(pixels)) as layer:
        profile = denoise(layer).profile
    with temporary(new_layer(pixels, "U8_NON_LINEAR")) as layer:
        add_effect(layer, noise_profile=profile, show="mask", **SETTINGS)
        save(layer.get_image(), path)
    return profile


if __name__ == "__main__":
    make(Path(sys.argv[1]).resolve())
