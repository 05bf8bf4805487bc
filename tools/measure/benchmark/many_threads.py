"""The benchmark's section `threads`. Usage: many_threads.py PHOTOGRAPH WIDTH HEIGHT"""

import sys
from pathlib import Path

import numpy as np

import pictures
import watch
from common import layer_of, report
from scripting import Gimp, denoise, load_pixels, temporary

crop = np.round(load_pixels(Path(sys.argv[1])) * 255).astype(np.uint8)
with temporary(layer_of(pictures.tiled(crop, int(sys.argv[2]), int(sys.argv[3])))) as layer:
    layer.add_alpha()
    layer.get_image().convert_precision(Gimp.Precision.FLOAT_LINEAR)
    with watch.peak_memory() as peak:
        denoise(layer)
report(f"{Gimp.get_num_processors()} threads, linear float with alpha", peak[0] / 1e6, "MB",
       at_most=1000)
