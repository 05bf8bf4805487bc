"""The sections on time and memory."""

import statistics
import subprocess
import time

import numpy as np

import pictures
import watch
from common import Bench, Skipped, gegl, layer_of, plug_in, report, timed, to_integers
from scripting import TOP, Failed, Gegl, Gimp, denoise, levels, load_pixels, psnr, temporary

EFFECT = "dct2net:denoise"
MEGABYTE = 1e6
BUSY = ("stone", "lawn")


def peers(bench: Bench) -> None:
    """3 MP under the white model at sigma 10, beside GEGL's two denoisers"""
    pixels = bench.pixels(3)
    ours, simple, dct = bench.seconds(
        pixels, plug_in(sigma=10, noise_model="white"), gegl("gegl:noise-reduction"),
        gegl("gegl:denoise-dct", sigma=10, patch_size="size16x16"))
    report("plug-in", ours, "s")
    report("gegl:noise-reduction", simple, "s")
    report("gegl:denoise-dct 16×16", dct, "s")
    report("speed against gegl:denoise-dct 16×16", dct / ours, "times", at_least=14)


def speed(bench: Bench) -> None:
    """24 MP, 8-bit colour, defaults"""
    pixels = bench.pixels(24)
    ours, theirs, plain, repairing = bench.seconds(
        pixels, plug_in(), gegl("gegl:noise-reduction"), plug_in(refine=0),
        plug_in(hot_pixels=1, banding=1), runs=5)
    report("plug-in", ours, "s")
    report("gegl:noise-reduction", theirs, "s")
    report("speed against gegl:noise-reduction (the aim is 5)", theirs / ours, "times",
           at_least=3.7)
    report("with refine 0", plain, "s")
    report("speed against gegl:noise-reduction (the aim is 7)", theirs / plain, "times",
           at_least=5.2)
    report("with hot-pixels and banding at 1, against the defaults", repairing / ours, "times",
           at_most=1.2)

    marks = []
    with temporary(layer_of(pixels)) as layer:
        with watch.progress(lambda done: marks.append((time.perf_counter(), done))):
            denoise(layer)
    clock, bar = np.array(marks).T
    clock = (clock - clock[0]) / (clock[-1] - clock[0])
    # The bar lags most just before it moves, and leads most just after.
    gap = max(np.max(clock[1:] - bar[:-1]), np.max(bar - clock))
    report("largest gap between the progress bar and the clock", 100 * gap, "%")


def busy(bench: Bench) -> None:
    """24 MP of busy pictures, clean and with white noise, beside the usual picture"""
    paths = [bench.data / f"photos/{name}.jpg" for name in BUSY]
    photographs = {path.stem: load_pixels(path) for path in paths if path.is_file()}
    usual = bench.seconds(bench.pixels(24), plug_in())[0]
    report("the usual picture", usual, "s")
    for name, clean in (photographs or {"the sample": pictures.sample()}).items():
        for noise, pixels, most in (("clean", clean, 1),
                                    ("white noise", pictures.add_white_noise(clean, 15), 2)):
            large = pictures.tiled(to_integers(pixels), *bench.size(24))
            seconds = bench.seconds(large, plug_in())[0]
            report(f"{name}, {noise}, against it", seconds / usual, "times", at_most=most)


def scale(bench: Bench) -> None:
    """Time per pixel and peak memory, on one 2.4 MP crop mirrored to each size"""
    crop = bench.pixels(2.4)
    base = bench.seconds(crop, plug_in())[0] / crop[..., 0].size
    report("2.4 MP: time per pixel", 1e9 * base, "ns")
    for megapixels in 24, 96:
        pixels = bench.pixels(megapixels, crop=2.4)
        for in_float in (False, True):
            with temporary(layer_of(pixels)) as layer:
                if in_float:
                    layer.add_alpha()
                    layer.get_image().convert_precision(Gimp.Precision.FLOAT_LINEAR)
                with watch.peak_memory() as peak:
                    cost = timed(lambda: denoise(layer)) / pixels[..., 0].size
            label = f"{megapixels} MP{', linear float with alpha' if in_float else ''}"
            report(f"{label}: time per pixel", 1e9 * cost, "ns")
            if not in_float:
                report(f"{label}: against 2.4 MP", cost / base, "times", at_most=1.1)
            if not peak[0]:
                raise Failed("the plug-in's process was not found")
            report(f"{label}: peak resident memory", peak[0] / MEGABYTE, "MB", at_most=300)


def threads(bench: Bench) -> None:
    """Peak memory of 32 threads on 96 MP, in a GIMP of its own"""
    run_program(TOP / "tools/in-gimp", "--quiet", "--gimprc", "(num-processors 32)",
                TOP / "tools/measure/benchmark/many_threads.py",
                bench.file(bench.pixels(2.4), ".ppm"), *bench.size(96))


def run_program(*command: object) -> None:
    """Passes on what the program prints."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    for line in done.stdout.splitlines():
        print(f"  {line.strip()}", flush=True)
    if done.returncode:
        raise Failed(f"{command[0]}: {done.stderr}")


def core(bench: Bench) -> None:
    """The core alone: its kernels against the FMA peak, and two threads against one"""
    program = bench.build / "tools/dct2net-bench-core"
    if not program.exists():
        raise Skipped(f"{program} was not built")
    run_program(program, bench.file(bench.pixels(3) if bench.quick else bench.photograph, ".png"))


def dialog(bench: Bench) -> None:
    """The dialog's preview on 24 MP"""
    run_program(TOP / "tools/on-screen", "--quiet", TOP / "tools/measure/benchmark/preview.py",
                bench.file(bench.pixels(24), ".ppm"))


def effect(bench: Bench) -> None:
    """The layer effect beside the plug-in, on 3 MP"""
    pixels = bench.pixels(3)
    results = []
    for action in (plug_in(), gegl(EFFECT)):
        with temporary(layer_of(pixels)) as layer:
            action(layer)
            results.append(levels(layer))
    ours, merged = bench.seconds(pixels, plug_in(), gegl(EFFECT))
    report("plug-in", ours, "s")
    report("merging the effect", merged, "s")
    report("time against the plug-in", merged / ours, "times", at_most=2)
    report("agreement of their pixels (inf: identical)", psnr(*results), "dB", at_least=65)
    report("painting 6×6 pixels under it, on 24 MP", painting(bench), "s", at_most=0.5)


def painting(bench: Bench) -> float:
    """How much longer all of the canvas takes to fetch after a dab than without one."""
    with temporary(layer_of(bench.pixels(24))) as layer:
        image = layer.get_image()
        layer.append_filter(Gimp.DrawableFilter.new(layer, EFFECT, ""))

        def fetch() -> float:
            return timed(lambda: Gimp.Layer.new_from_visible(image, image, "Canvas").delete())

        def after_dab(at: int) -> float:
            buffer = layer.get_buffer()
            buffer.set(Gegl.Rectangle.new(at, at, 6, 6), "R'G'B' u8", bytes(6 * 6 * 3))
            buffer.flush()
            layer.update(at, at, 6, 6)
            return fetch() - fetch()

        fetch()
        return statistics.median(after_dab(at) for at in (300, 600, 900))
