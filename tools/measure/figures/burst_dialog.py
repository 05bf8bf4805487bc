"""Takes the picture of the burst's dialog that the guide shows.

Usage: tools/with-gimp tools/on-screen tools/measure/figures/burst_dialog.py docs/images/burst.png
"""

import sys
import time
from pathlib import Path

import numpy as np

import pictures
from screen import Dialog, use_theme, with_dialog_of
from scripting import Array, Gimp, add_layer, new_layer, save, stack, temporary


def frame(index: int) -> Array:
    shifted = np.roll(pictures.sample(), np.random.default_rng(index).integers(-9, 9, 2), (0, 1))
    return pictures.to_8_bits(pictures.add_camera_noise(shifted[10:-10, 10:-10], 16, index))


def pose(dialog: Dialog) -> Array:
    dialog.wait_for_text("%")
    dialog.keys("plus", *["Up"] * 12, *["Left"] * 6)
    time.sleep(4)
    shot = dialog.photograph()
    dialog.keys("Escape")
    return shot


def main() -> None:
    use_theme("dark")
    with temporary(new_layer(frame(0), "U8_NON_LINEAR")) as first:
        first.set_name("IMG_0410.jpg")
        layers = [first] + [add_layer(first.get_image(), frame(i), f"IMG_041{i}.jpg")
                            for i in range(1, 8)]
        shot, _ = with_dialog_of(lambda: stack(layers, run_mode=Gimp.RunMode.INTERACTIVE), pose)
    with temporary(new_layer(shot / 255, "U8_NON_LINEAR")) as layer:
        save(layer.get_image(), Path(sys.argv[1]).resolve())


main()
