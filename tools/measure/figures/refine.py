"""Draws the manual's picture of the second stage.

Usage: PYTHONPATH=tools/common/bindings python3 tools/measure/figures/refine.py OUTPUT.png
"""

import sys

import numpy as np
from PIL import Image

import core
import simulator
from native import TOP
from panels import CAMERA, save_row

NOISE = {"sensor_noise": 0.16}
PART = np.s_[20:170, 150:270]
AMPLIFICATION = 8


def main() -> None:
    scene = np.asarray(Image.open(TOP / "tools/common/sample/astronaut.png").convert("RGB")) / 255
    noisy = simulator.shoot(CAMERA | NOISE, scene, 1).noisy
    hybrid, refined = core.denoise(noisy, refine=0), core.denoise(noisy)
    panels = [noisy, hybrid, refined, 0.5 + AMPLIFICATION * (refined - hybrid)]
    save_row((panel[PART] for panel in panels), sys.argv[1])


if __name__ == "__main__":
    main()
