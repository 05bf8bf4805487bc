"""Draws the README's picture: a noisy frame, that frame denoised, and a burst of eight merged.

Usage: PYTHONPATH=tools/common/bindings python3 tools/measure/figures/before_after.py CAT OUTPUT.png

CAT is chelsea.png of scikit-image.
"""

import sys

import numpy as np
from PIL import Image
from scipy import ndimage

import core
import simulator
from panels import CAMERA, save_row

NOISE = {"sensor_noise": 0.19}
PART = np.s_[60:270, 130:290]
FRAMES, SHAKE = 8, 6  # The second is in pixels.


def main() -> None:
    scene = np.asarray(Image.open(sys.argv[1]).convert("RGB")) / 255
    shifts = np.random.default_rng(1).uniform(-SHAKE, SHAKE, (FRAMES, 3)) * [1, 1, 0]
    views = [ndimage.shift(scene, shift, mode="mirror").clip(0, 1) for shift in shifts - shifts[0]]
    frames = [simulator.shoot(CAMERA | NOISE, view, seed).noisy
              for seed, view in enumerate(views)]
    panels = [frames[0], core.denoise(frames[0]), core.merge(frames, 0)[0]]
    save_row((panel[PART] for panel in panels), sys.argv[2])


if __name__ == "__main__":
    main()
