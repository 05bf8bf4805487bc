"""Saves parts of pictures side by side, at 200 %."""

from collections.abc import Iterable

import numpy as np
from PIL import Image

from native import Array

# A raw file's noise, but for its level.
CAMERA = {"read_share": 0.02, "red_gain": 1, "blue_gain": 0.7, "demosaic": 2, "matrix": 0.6,
          "clips": 1, "rounded": 1}


def save_row(panels: Iterable[Array], path: str) -> None:
    row = np.hstack([np.pad(panel, ((0, 0), (1, 1), (0, 0)), constant_values=1)
                     for panel in panels])
    levels = np.round(255 * row.clip(0, 1)).astype(np.uint8)
    Image.fromarray(levels.repeat(2, 0).repeat(2, 1)).save(path, optimize=True)
