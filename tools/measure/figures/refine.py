"""Draws the manual's picture of the second stage.

Usage: PYTHONPATH=tools/common/bindings python3 tools/measure/figures/refine.py OUTPUT.png
"""

import sys

import numpy as np
from PIL import Image

import core
import simulator
from native import TOP

CAMERA = {"sensor_noise": 0.16, "read_share": 0.02, "red_gain": 1, "blue_gain": 0.7, "demosaic": 2,
          "matrix": 0.6, "clips": 1, "rounded": 1}
PART = np.s_[20:170, 150:270]
AMPLIFICATION = 8


def main() -> None:
    scene = np.asarray(Image.open(TOP / "tools/common/sample/astronaut.png").convert("RGB")) / 255
    noisy = simulator.shoot(CAMERA, scene, 1).noisy
    hybrid, refined = core.denoise(noisy, refine=0), core.denoise(noisy)
    panels = [noisy, hybrid, refined, 0.5 + AMPLIFICATION * (refined - hybrid)]
    row = np.hstack([np.pad(panel[PART], ((0, 0), (1, 1), (0, 0)), constant_values=1)
                     for panel in panels])
    levels = np.round(255 * row.clip(0, 1)).astype(np.uint8)
    Image.fromarray(levels.repeat(2, 0).repeat(2, 1)).save(sys.argv[1], optimize=True)


if __name__ == "__main__":
    main()
