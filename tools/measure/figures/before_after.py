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

CAMERA = {"sensor_noise": 0.19, "read_share": 0.02, "red_gain": 1, "blue_gain": 0.7, "demosaic": 2,
          "matrix": 0.6, "clips": 1, "rounded": 1}
PART = np.s_[60:270, 130:290]
FRAMES, SHAKE = 8, 6  # The second is in pixels.


def main() -> None:
    scene = np.asarray(Image.open(sys.argv[1]).convert("RGB")) / 255
    shifts = np.random.default_rng(1).uniform(-SHAKE, SHAKE, (FRAMES, 3)) * [1, 1, 0]
    views = [ndimage.shift(scene, shift, mode="mirror").clip(0, 1) for shift in shifts - shifts[0]]
    frames = [simulator.shoot(CAMERA, view, seed).noisy for seed, view in enumerate(views)]
    panels = [frames[0], core.denoise(frames[0]), core.merge(frames, 0)[0]]
    row = np.hstack([np.pad(panel[PART], ((0, 0), (1, 1), (0, 0)), constant_values=1)
                     for panel in panels])
    levels = np.round(255 * row.clip(0, 1)).astype(np.uint8)
    Image.fromarray(levels.repeat(2, 0).repeat(2, 1)).save(sys.argv[2], optimize=True)


if __name__ == "__main__":
    main()
