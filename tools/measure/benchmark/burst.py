"""The section on merging bursts."""

import shutil
import subprocess

import numpy as np
from scipy import ndimage

import pictures
import watch
from common import Bench, Skipped, layer_of, plug_in, report, timed, to_integers
from scripting import Array, Gimp, levels, load_pixels, psnr, stack, temporary, write

MEGABYTE = 1e6
BORDER = 40  # Pixels that some frames miss, which are not scored.


def frame_of(scene: Array, index: int) -> Array:
    """As 8-bit integers. All but the first are shifted and turned."""
    rng = np.random.default_rng(index)
    turn = np.exp(1j * rng.uniform(-15, 15) / scene.shape[1] * (index > 0))
    matrix = np.array([[turn.real, -turn.imag], [turn.imag, turn.real]])
    middle = np.array(scene.shape[:2]) / 2
    offset = middle - matrix @ middle + rng.uniform(-20, 20, 2) * (index > 0)
    view = np.dstack([ndimage.affine_transform(scene[..., c], matrix, offset, mode="mirror")
                      for c in range(3)])
    return to_integers(pictures.add_camera_noise(view, 10, index))


def add_frames(first: Gimp.Layer, frames: list[Array]) -> list[Gimp.Layer]:
    layers = [first.copy() for _ in frames]
    for layer, frame in zip(layers, frames):
        first.get_image().insert_layer(layer, None, 0)
        write(layer, frame, "R'G'B' u8")
    return layers


def aligned_by_hugin(bench: Bench, frames: list[Array]) -> tuple[float, Array]:
    """The time to align the files, and their mean."""
    paths = [bench.file(frame, f"-{i}.tif") for i, frame in enumerate(frames)]
    command = ["align_image_stack", "--use-given-order", "--align-to-first", "-a", "aligned",
               *paths]
    seconds = timed(lambda: subprocess.run(list(map(str, command)), cwd=bench.scratch, check=True,
                                           capture_output=True))
    total = sum(load_pixels(path)[..., :3] for path in bench.scratch.glob("aligned*.tif"))
    return seconds, np.asarray(total) / len(frames)


def burst(bench: Bench) -> None:
    """Hand-held frames of 24 MP at sigma 10, beside Hugin's alignment and a mean"""
    # At half its size, the photograph's own noise is small.
    half = ndimage.uniform_filter(bench.photograph / np.float32(255), (2, 2, 1))[::2, ::2]
    scene, inner = pictures.tiled(half, *bench.size(24)), np.s_[BORDER:-BORDER, BORDER:-BORDER]
    frames = [frame_of(scene, index) for index in range(8)]
    single = bench.seconds(frames[0], plug_in())[0]
    report("denoising one frame", single, "s")
    with temporary(layer_of(frames[0])) as first:
        layers = [first, *add_frames(first, frames[1:])]
        with watch.peak_memory() as peak:
            eight = timed(lambda: stack(layers))
        report("8 frames", eight, "s")
        report("8 frames, against denoising one", eight / single, "times", at_most=3)
        report("8 frames: peak memory", peak[0] / MEGABYTE, "MB", at_most=600)
        for label, denoise in ("merged", False), ("merged and denoised", True):
            result = levels(stack(layers, reference=first, denoise=denoise)[0])
            report(f"8 frames, {label}", psnr(result[inner], scene[inner]), "dB")
        layers += add_frames(first, 3 * frames[1:] + frames[1:4])
        with watch.peak_memory() as peak:
            many = timed(lambda: stack(layers))
        report("32 frames: time per frame, against 8", many / 4 / eight, "times", at_most=1)
        report("32 frames: peak memory", peak[0] / MEGABYTE, "MB", at_most=800)
    if not shutil.which("align_image_stack"):
        raise Skipped("align_image_stack is not installed")
    seconds, mean = aligned_by_hugin(bench, frames)
    report("align_image_stack, 8 frames", seconds, "s")
    report("the mean of its frames", psnr(mean[inner], scene[inner]), "dB")
