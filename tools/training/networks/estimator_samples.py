"""What the estimator learns from: each photograph's sampled squares, and the truth in the same."""

import numpy as np
from scipy import ndimage

import core
import dataset
import places
import real_noise
from core import BANDS, BLOCK_BANDS, OPPONENT, SQUARE_BLOCKS
from native import Array
from sample_cache import Samples
from sources import Sources

# Besides the dataset, the files that decide a sample.
MADE_BY = ("core/base/colour.h", "core/base/source.*", "core/noise/block.*",
           "core/noise/lighting.*", "core/noise/sampling.*")

# A "photograph" is real, and labelled by its own plain squares. A "texture" has none.
KINDS = (*dataset.ALL_TEXTURE, "pair", "transplanted", "graphic", "photograph", "patterned",
         "spotlit", "texture", "presented", "adaptive", *dataset.HARD_CAMERAS, "inset", "scanned",
         "screened")
PER_KIND = 10 ** 6  # A sample's index says its kind.
GRID = dataset.SIDE // core.SQUARE_SIDE  # Squares along a side.
ACROSS = 4  # Blocks along a square's side.
LOW_BANDS = BANDS - BLOCK_BANDS
TONE_WIDTH = 0.06
# The amplitude that a camera leaves in daylight, in the luma and the chroma.
DAYLIGHT_NOISE = np.array([[2.0], [3], [3]])


def powers(blocks: Array) -> Array:
    """For each square, block, channel and band of the profile, in squared 8-bit levels."""
    low = blocks["bands"][:, :1, :, :LOW_BANDS].repeat(SQUARE_BLOCKS, 1)
    return np.asarray(np.exp(2 * np.concatenate([low, blocks["bands"][:, 1:]], 3)))


def smoothed(values: Array) -> Array:
    """Over 3 by 3 blocks, since one block's noise is itself noisy."""
    grid = values.reshape(GRID, GRID, ACROSS, ACROSS, -1).swapaxes(1, 2)
    means = ndimage.uniform_filter(grid.reshape(GRID * ACROSS, GRID * ACROSS, -1), (3, 3, 1))
    return np.asarray(means.reshape(grid.shape).swapaxes(1, 2).reshape(values.shape).clip(0))


def moments(pixels: Array, tint: Array) -> Array:
    """Of the fine detail in the tinted luma, u and v."""
    planes = np.vstack([OPPONENT[0] + tint @ OPPONENT[1:], OPPONENT[1:]])
    change = (pixels[..., 2::2, 2::2, :] - pixels[..., :-2:2, :-2:2, :]).reshape(-1, 3)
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
    noisy, noise, signal = (part.reshape(-1, *part.shape[2:]) for part in (noisy, noise, signal))
    weight = 1 / (signal + noise.mean(0) + 1e-6)
    total = (weight * noise).sum(0) + 1e-9
    lost = weight * (signal + noise - noisy) / 2
    uncertainty = 2 * np.sqrt(len(lost)) * lost.std(0)
    share = 1 - ((lost.sum(0) - uncertainty) / total).clip(0, 0.8)
    share[:, :LOW_BANDS] = 1  # The coarsest bands have too few coefficients to tell.
    return np.asarray(share)


def sample_of(sampling: core.Sampling, noise: Array, signal: Array, change: Array,
              correlation: Array, processed: bool) -> Samples:
    blocks = sampling.blocks
    return {
        "pixels": blocks["pixels"],
        **{name: blocks[name].astype(np.float16) for name in ("bands", "correlation", "mean")},
        "sampled tint": sampling.tint - core.VIDEO_TINT,
        "noise": np.sqrt(noise).clip(0, 6e4).astype(np.float16),
        "signal": np.sqrt(signal).clip(0, 6e4).astype(np.float16),
        "tint": change,
        "noise correlation": correlation,
        "processing": np.array(processed, np.float32),
    }


def from_truth(entry: dataset.Entry) -> Samples:
    sampling = core.sampling(entry.noisy)
    noisy, truth = (core.push(half, sampling.exposure) for half in entry[:2])
    change = best_tint_change(noisy - truth, truth, sampling.tint)
    tint = sampling.tint + change
    whole, noise, signal = (powers(core.sampling(part, tint).blocks)
                            for part in (noisy, noisy - truth, truth))
    return sample_of(sampling, smoothed(noise * removable_share(whole, noise, signal)), signal,
                     change, correlations(noisy - truth, tint), entry.processed)


def noise_at(tones: Array, plain: Array) -> Array:
    """For blocks of these tones, from the `plain` squares of near ones."""
    power = powers(plain).mean(1)
    # Real shading and mottle are in the lowest bands too.
    for band in 2, 1, 0:
        power[..., band] = np.minimum(power[..., band], [1.3, 2, 2] * power[..., band + 1])
    distances = np.square((tones[..., None] - plain["mean"][:, 0, 0]) / TONE_WIDTH)
    weights = np.exp(-(distances - distances.min(2, keepdims=True)) / 2) + 0.01
    # The mean of cube roots lies between the mean and the median, and forgives an outlier.
    return np.asarray(np.tensordot(weights / weights.sum(2, keepdims=True), np.cbrt(power), 1) ** 3)


def from_plain_squares(squares: real_noise.Squares, all_texture: bool) -> Samples:
    sampling = core.sampling(real_noise.mosaic(squares.shown))
    shown, plain = (core.push(part, sampling.exposure) for part in squares[:2])
    change = best_tint_change(plain, shown, sampling.tint)
    tint = sampling.tint + change
    blocks = places.blocks_of(shown, tint)
    whole = powers(blocks)
    noise = noise_at(blocks["mean"][:, 1:, 0], places.blocks_of(plain, tint))
    if all_texture:
        noise = np.minimum(noise, DAYLIGHT_NOISE ** 2)
    # A blown or smoothed square has less than its tone's.
    noise *= np.minimum(1.5 * whole[:, :, :1, 3:].mean((1, 3), keepdims=True)
                        / noise[:, :, :1, 3:].mean((1, 3), keepdims=True), 1)
    return sample_of(sampling, noise, (whole - 1.5 * noise).clip(0), change,
                     correlations(plain, tint), squares.processed)


def gather(where: Sources, index: int) -> Samples:
    kind = KINDS[index // PER_KIND % 100]
    if kind not in ("photograph", "texture"):
        return from_truth(dataset.entry(where, kind, index))
    all_texture = kind == "texture"
    return from_plain_squares(real_noise.draw(where, GRID * GRID, index, all_texture), all_texture)
