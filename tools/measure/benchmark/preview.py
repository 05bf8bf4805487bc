"""Times the preview by watching the screen. `tools/bench dialog` runs this on a 24 MP photograph.

Usage: tools/with-gimp tools/on-screen --quiet tools/measure/benchmark/preview.py PHOTOGRAPH

The first preview is timed from the procedure's call to the denoised picture. A slider is timed
from the start of the program that presses a key on it to the new picture. Each figure is a median.
"""

import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from common import report
from screen import PATIENCE, Box, Dialog, box_of, frame_buffer, until, use_theme, with_dialog
from scripting import Array, Gimp, load, temporary

RUNS = 3
ROW_STEP = 24  # Looking at every row would take time from the plug-in.
POLL = 0.004
QUIET = 1.5  # A picture that stays this long is the last.

# Each slider's mnemonic.
SLIDERS = {"sigma": "n", "luma-strength": "i", "chroma-strength": "u", "grain": "g",
           "patch-size": "p", "dilation": "d"}

Film = list[tuple[float, Array]]


def film(seconds: float, preview: Box | None = None) -> Film:
    """Each state of the screen with its time, until it has been still for `seconds`.

    Given the `preview`, it looks no further right or down, and waits for a first change.
    """
    bottom, right = (preview.y + preview.height, preview.x + preview.width) if preview else (-1, -1)
    rows = frame_buffer()[:bottom:ROW_STEP, :right, 1]
    frames = [(time.monotonic(), rows.copy())]
    while time.monotonic() - frames[-1][0] < (PATIENCE if preview and not frames[1:] else seconds):
        time.sleep(POLL)
        if not np.array_equal(rows, frames[-1][1]):
            frames.append((time.monotonic(), rows.copy()))
    return frames


def last_change(frames: Film, box: Box) -> float:
    part = np.s_[box.y // ROW_STEP + 1:(box.y + box.height) // ROW_STEP, box.x:box.x + box.width]
    changes = [when for (_, before), (when, after) in zip(frames, frames[1:])
               if not np.array_equal(before[part], after[part])]
    if not changes:
        raise RuntimeError("the preview did not change")
    return changes[-1]


def time_input(dialog: Dialog, *action: object) -> float:
    canvas = box_of(dialog.canvas)
    with ThreadPoolExecutor(1) as pool:
        filming = pool.submit(film, QUIET, canvas)
        time.sleep(0.2)
        start = time.monotonic()
        dialog.send(*action)
        return last_change(filming.result(), canvas) - start


def time_once(layer: Gimp.Layer) -> dict[str, float]:
    def user(dialog: Dialog) -> dict[str, float]:
        until(dialog.at_rest, "the preview")
        # The original shows first. If the film ended on that, go on with the late picture.
        frames = opening.result() + film(0)
        times = {"first-preview": last_change(frames, box_of(dialog.canvas)) - start}
        dialog.resize_preview(800, 600)
        dialog.keys("alt+a")
        until(dialog.at_rest, "the preview and the overview")
        for name, mnemonic in SLIDERS.items():
            dialog.keys(f"alt+{mnemonic}")
            times[name] = time_input(dialog, "key", "Down" if name == "patch-size" else "Up")
        dialog.point(dialog.canvas)
        times["pan"] = time_input(dialog, "mousedown", 1, "mousemove_relative", 50, 0, "mouseup", 1)
        dialog.keys("Escape")
        return times

    with ThreadPoolExecutor(1) as pool:
        opening = pool.submit(film, 2 * QUIET)
        start = time.monotonic()
        # Looking for the widgets would keep the dialog busy while it opens.
        return with_dialog(layer, user, first=opening.result)[0]


def main() -> None:
    use_theme("dark")
    with temporary(load(Path(sys.argv[1]).resolve())) as layer:
        runs = [time_once(layer) for _ in range(RUNS)]
    times = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
    report("first preview", times.pop("first-preview"), "s", at_most=1.2)
    report("800x600 preview after a pan of 50 pixels", 1000 * times.pop("pan"), "ms", at_most=80)
    for name, seconds in times.items():
        report(f"800x600 preview after a step of {name}", 1000 * seconds, "ms", at_most=200)


main()
