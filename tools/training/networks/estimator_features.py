"""What the estimator learns from: each photograph's sampling, and the truth in the same blocks."""

from pathlib import Path

import numpy as np

import dataset
import core
from native import Array

GRID = dataset.SIDE // 16  # Blocks along a side.
# Places in a DnBlock.
LEVEL, SHAPE, BRIGHTNESS = 0, slice(1, 46), 100
BLOCK_BANDS = 15
PROFILE_BANDS = [0, 1, *range(5, BLOCK_BANDS)]
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])


def in_grid(blocks: Array) -> Array:
    """A sampling goes square by square."""
    squares = GRID // 8
    return blocks.reshape(squares, squares, 8, 8, -1).swapaxes(1, 2).reshape(GRID, GRID, -1)


def band_amplitudes(pixels: Array, tint: tuple[float, float]) -> Array:
    """For each block, channel and band, in 8-bit levels."""
    blocks = core.sampling(pixels, tint).blocks
    logs = 2 * (blocks[:, SHAPE] + blocks[:, LEVEL, None])
    return np.asarray(np.exp(logs).reshape(-1, core.CHANNELS, BLOCK_BANDS)[..., PROFILE_BANDS])


def best_tint(noise: Array) -> tuple[float, float]:
    """The one that leaves the least noise in the luma. Without colour noise it is video luma's."""
    change = (noise[2:, 2:] - noise[:-2, :-2]).reshape(-1, 3) @ OPPONENT.T
    moments = change.T @ change
    caution = 0.01 * moments[0, 0] + 1e-12
    u, v = np.linalg.solve(moments[1:, 1:] + caution * np.eye(2),
                           caution * np.array(core.VIDEO_TINT) - moments[1:, 0])
    return float(u), float(v)


def removable_share(noisy: Array, noise: Array, signal: Array) -> Array:
    """Of each band's squared error. Detail that compression has lost is an error too, but taking
    more away does not mend it: only the error that goes with the noisy picture counts."""
    weight = 1 / (signal + noise.mean(0) + 1e-6)
    total = (weight * noise).sum(0) + 1e-9
    lost = weight * (signal + noise - noisy) / 2
    doubt = 2 * np.sqrt(len(lost)) * lost.std(0)
    share = 1 - ((lost.sum(0) - doubt) / total).clip(0, 0.8)
    share[:, :2] = 1  # The coarsest bands have too few coefficients to tell.
    return np.asarray(share)


def gather(pictures: Path, work: Path, index: int) -> dict[str, Array]:
    noisy, truth, kind = dataset.entry(pictures, work, index)
    sampling = core.sampling(noisy)
    truth = core.push(truth, sampling.exposure)
    noisy = core.push(noisy, sampling.exposure)
    tint = best_tint(noisy - truth)
    whole, noise, signal = (band_amplitudes(part, tint) for part in (noisy, noisy - truth, truth))
    noise = noise * np.sqrt(removable_share(whole ** 2, noise ** 2, signal ** 2))
    return {
        "blocks": in_grid(sampling.blocks).astype(np.float16),
        "noise": in_grid(noise).astype(np.float16),
        "signal": in_grid(signal).astype(np.float16),
        "tint": np.array(tint, np.float32),
        "processing": np.array(kind == "jpeg", np.float32),
        "kind": np.array(list(dataset.SHARES).index(kind)),
    }
