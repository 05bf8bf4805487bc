"""Takes the picture of the dialog that the README shows.

Usage: tools/with-gimp tools/on-screen tools/measure/figures/dialog.py docs/images/dialog.png
"""

import argparse
import os
from pathlib import Path

import numpy as np

import pictures
from screen import Box, Dialog, box_of, frame_buffer, until, use_theme, with_dialog
from scripting import Array, new_layer, save, temporary

VIEWS = ("result", "split", "mask", "noise")


def noisy_sample() -> Array:
    """The sample photograph with noise that is strongest in the shadows, as a camera's is."""
    clean = pictures.sample()
    noise = pictures.add_camera_noise(np.zeros_like(clean), 12)
    return pictures.to_8_bits(clean + noise * (1.25 - 0.6 * clean.mean(axis=2, keepdims=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--theme", choices=("dark", "gray", "light"), default="dark")
    parser.add_argument("--view", choices=VIEWS, default="split")
    parser.add_argument("--expert", action="store_true", help="open the expert settings")
    options = parser.parse_args()

    scale = int(os.environ.get("GDK_SCALE", "1"))

    def pose(dialog: Dialog) -> Array:
        dialog.in_view()
        dialog.with_role("RADIO_BUTTON")[VIEWS.index(options.view)].do_action(0)
        # To 200 %, with the face in the middle.
        dialog.keys("plus", *["Up"] * 12, *["Left"] * 6)
        if options.expert:
            dialog.keys("alt+x")
        until(dialog.at_rest, "the picture")
        shot = Box(*(scale * n for n in box_of(dialog.window))).cut(frame_buffer()).copy()
        dialog.keys("Escape")
        return shot

    use_theme(options.theme)
    with temporary(new_layer(noisy_sample(), "U8_NON_LINEAR")) as layer:
        shot, _ = with_dialog(layer, pose)
    with temporary(new_layer(shot / 255, "U8_NON_LINEAR")) as layer:
        save(layer.get_image(), options.output.resolve())


main()
