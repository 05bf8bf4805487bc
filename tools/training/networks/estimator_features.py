"""What the estimator learns from: each photograph's sampled blocks, and the truth in the same."""

import numpy as np
from scipy import ndimage

import core
import dataset
from native import Array
from sources import Sources

# Besides the dataset, the files that decide a sample.
MADE_BY = ("core/base/colour.h", "core/base/source.*", "core/noise/block.*",
           "core/noise/gradients.*", "core/noise/sampling.*")

MIXTURE = dataset.Mixture(
    {"raw": 0.22, "jpeg": 0.24, "grain": 0.23, "white": 0.09, "clean": 0.12, "real": 0.1}, 0.3,
    0.85)
GRID = dataset.SIDE // 16  # Blocks along a side.
# Places in a DnBlock.
LEVEL, SHAPE, BRIGHTNESS = 0, slice(1, 46), 100
TINT, UPRIGHT, SLANT = slice(116, 118), slice(118, 122), slice(122, 124)
BLOCK_BANDS = 15
PROFILE_BANDS = [0, 1, *range(5, BLOCK_BANDS)]
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])


def in_grid(blocks: Array) -> Array:
    """Blocks are sampled square by square."""
    squares = GRID // 8
    return blocks.reshape(squares, squares, 8, 8, -1).swapaxes(1, 2).reshape(GRID, GRID, -1)


def band_amplitudes(pixels: Array, tint: Array) -> Array:
    """For each block, channel and band, in 8-bit levels."""
    blocks = core.sampling(pixels, tint).blocks
    logs = 2 * (blocks[:, SHAPE] + blocks[:, LEVEL, None])
    return np.asarray(np.exp(logs).reshape(-1, core.CHANNELS, BLOCK_BANDS)[..., PROFILE_BANDS])


def moments(pixels: Array, tint: Array) -> Array:
    """Of the fine detail in the tinted luma, u and v."""
    planes = np.vstack([OPPONENT[0] + tint @ OPPONENT[1:], OPPONENT[1:]])
    change = (pixels[2::2, 2::2] - pixels[:-2:2, :-2:2]).reshape(-1, 3)
    return np.asarray(planes @ (change.T @ change) @ planes.T + 1e-12 * np.eye(3))


def best_tint_change(noise: Array, truth: Array, tint: Array) -> Array:
    """Towards the least noise in the luma, as far as that does not cost more of its detail."""
    noisy, detail = moments(noise, tint), moments(truth, tint)
    change = -np.linalg.solve(noisy[1:, 1:] + 0.02 * noisy[0, 0] * np.eye(2), noisy[1:, 0])

    def merit(share: float) -> float:
        luma = np.array([1, *(share * change)])
        return float(luma @ detail @ luma / (luma @ noisy @ luma) * (1 - 0.01 * share))

    return np.asarray(max((0, 0.25, 0.5, 1), key=merit) * change.clip(-1, 1), np.float32)


def correlations(noise: Array, tint: Array) -> Array:
    """Of each channel with the next. A channel with next to no noise has none."""
    found = moments(noise, tint)
    deviations = np.sqrt(np.diag(found) + 1e-3 * found[0, 0])
    return np.asarray((found / np.outer(deviations, deviations))[[0, 1, 2], [1, 2, 0]], np.float32)


def removable_share(noisy: Array, noise: Array, signal: Array) -> Array:
    """Of each band's squared error. Detail that compression has lost is an error too, but taking
    more away does not mend it: only the error that goes with the noisy picture counts."""
    weight = 1 / (signal + noise.mean(0) + 1e-6)
    total = (weight * noise).sum(0) + 1e-9
    lost = weight * (signal + noise - noisy) / 2
    uncertainty = 2 * np.sqrt(len(lost)) * lost.std(0)
    share = 1 - ((lost.sum(0) - uncertainty) / total).clip(0, 0.8)
    share[:, :2] = 1  # The coarsest bands have too few coefficients to tell.
    return np.asarray(share)


def gather(where: Sources, index: int) -> dict[str, Array]:
    noisy, truth, kind = dataset.entry(where, MIXTURE, index)
    sampling = core.sampling(noisy)
    noisy, truth = core.push(noisy, sampling.exposure), core.push(truth, sampling.exposure)
    change = best_tint_change(noisy - truth, truth, sampling.tint)
    tint = sampling.tint + change
    whole, noise, signal = (band_amplitudes(part, tint) ** 2
                            for part in (noisy, noisy - truth, truth))
    noise = in_grid(noise * removable_share(whole, noise, signal))
    # Over 3 by 3 blocks, since one block's noise is itself noisy.
    noise = ndimage.uniform_filter(noise, (3, 3, 1))
    return {
        "blocks": in_grid(sampling.blocks).astype(np.float16),
        "noise": np.sqrt(noise.clip(0)).astype(np.float16),
        "signal": np.sqrt(in_grid(signal)).astype(np.float16),
        "tint": change,
        "correlation": correlations(noisy - truth, tint),
        "processing": np.array(kind == "jpeg", np.float32),
        "kind": np.array(dataset.KINDS.index(kind)),
    }
