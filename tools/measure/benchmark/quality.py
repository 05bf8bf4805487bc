"""Quality on cc15 against time, for this plug-in's methods and its peers."""

import statistics
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import darktable
import pictures
from common import Bench, Filter, Skipped, gegl, layer_of, plug_in, report, timed
from plot import Point, draw
from scripting import Array, levels, load_pixels, psnr, temporary

# Denoises an 8-bit picture at a strength; gives the result, with white at 1, and the time taken.
Denoiser = Callable[[Array, float], tuple[Array, float]]

SIGMAS = (4, 5, 6.5, 8, 10, 12, 14, 17, 20, 24, 29, 35)


@dataclass
class Method:
    name: str
    denoiser: Denoiser
    strengths: Sequence[float]
    guess: float  # Where the search for the best starts.
    ours: bool = False


def inside_gimp(at_strength: Callable[[float], Filter]) -> Denoiser:
    def run(pixels: Array, strength: float) -> tuple[Array, float]:
        with temporary(layer_of(pixels)) as layer:
            seconds = timed(lambda: at_strength(strength)(layer))
            return levels(layer), seconds
    return run


def program(folder: Path, command: str) -> Denoiser:
    """A command that turns in.ppm into out.ppm, a format that costs no time to code."""
    def run(pixels: Array, strength: float) -> tuple[Array, float]:
        height, width = pixels.shape[:2]
        (folder / "in.ppm").write_bytes(b"P6\n%d %d\n255\n" % (width, height) + pixels.tobytes())
        words = command.format(strength=strength).split()
        (folder / "out.ppm").unlink(missing_ok=True)
        seconds = timed(
            lambda: subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL))
        written = (folder / "out.ppm").read_bytes()
        sample = np.dtype(">u2" if len(written) > 2 * pixels.size else "u1")
        result = np.frombuffer(written[-pixels.size * sample.itemsize:], sample)
        return np.round(result.reshape(pixels.shape) / np.iinfo(sample).max * 255) / 255, seconds
    return run


def profiled_denoise(folder: Path) -> Denoiser:
    run = program(folder, "darktable-cli in.ppm in.xmp out.ppm --apply-custom-presets false"
                  " --core --configdir darktable")

    def with_sidecar(pixels: Array, strength: float) -> tuple[Array, float]:
        (folder / "in.xmp").write_text(darktable.sidecar(strength))
        return run(pixels, strength)
    return with_sidecar


def methods(folder: Path) -> list[Method]:
    def ours(method: str) -> Method:
        return Method(f"DCT2net plug-in: {method}", inside_gimp(
            lambda s: plug_in(method=method, luma_strength=s, chroma_strength=s)),
            (0.6, 0.7, 0.85, 1, 1.15, 1.3, 1.5, 1.75, 2), 1, ours=True)

    def ffmpeg(bits: int) -> Method:
        return Method(f"ffmpeg dctdnoiz {1 << bits}×{1 << bits}", program(
            folder, "ffmpeg -nostdin -v error -y -i in.ppm"
            f" -vf dctdnoiz=sigma={{strength}}:n={bits} out.ppm"), SIGMAS, 12)

    def gmic(command: str) -> Denoiser:
        return program(folder, f"gmic -v -1 in.ppm {command} round cut 0,255 output out.ppm")

    return [
        ours("hybrid"),
        ours("dct2net"),
        ours("dct"),
        Method("gegl:noise-reduction",
               inside_gimp(lambda s: gegl("gegl:noise-reduction", iterations=int(s))),
               (1, 2, 3, 4, 6, 8, 11, 16, 22, 32), 4),
        # At 16×16 it scores a little lower, and would take minutes.
        Method("gegl:denoise-dct 8×8", inside_gimp(lambda s: gegl("gegl:denoise-dct", sigma=s)),
               SIGMAS, 10),
        Method("G'MIC denoise", gmic("denoise 10,{strength}"), SIGMAS, 8),
        Method("G'MIC nlmeans", gmic("nlmeans 3,5,{strength}"), SIGMAS, 12),
        Method("darktable, profiled", profiled_denoise(folder), (0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8),
               2),
        ffmpeg(3),
        ffmpeg(4),
    ]


def climb(score: Callable[[float], float], strengths: Sequence[float], start: float) -> float:
    """A strength that scores at least as well as both its neighbours."""
    at = strengths.index(start)
    for step in (1, -1):
        while 0 <= at + step < len(strengths) and \
                score(strengths[at + step]) > score(strengths[at]):
            at += step
    return strengths[at]


def measure(bench: Bench, method: Method, pairs: list[tuple[Array, Array]]) -> Point:
    @cache
    def score(strength: float) -> float:
        return statistics.fmean(psnr(method.denoiser(real, strength)[0], mean)
                                for real, mean in pairs)

    best = method.guess if bench.quick else climb(score, method.strengths, method.guess)
    seconds = method.denoiser(bench.pixels(3), best)[1]
    if method.ours:
        report(f"{method.name}, defaults", score(1), "dB")
    report(f"{method.name}, best strength ({best:g})", score(best), f"dB in {seconds:.2f} s")
    return Point(method.name, method.ours, seconds, score(best))


def quality(bench: Bench) -> None:
    """PSNR on cc15, and the time for 3 MP at that strength"""
    folder = bench.data / "camera/cc15"
    if not folder.is_dir():
        raise Skipped(f"there is no folder {folder}")
    pairs = [(np.round(load_pixels(real) * 255).astype(np.uint8), load_pixels(mean))
             for real, mean in pictures.pairs_in_folder(folder)[:1 if bench.quick else None]]
    noisy = statistics.fmean(psnr(real / 255, mean) for real, mean in pairs)
    report("not denoised", noisy, "dB")
    draw([measure(bench, method, pairs) for method in methods(bench.scratch)], noisy, bench.plot)
    print(f"  The plot is {bench.plot}")
