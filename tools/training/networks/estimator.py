"""The network of core/noise/profile_fit.c, and its training."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import dataset
import examples
import training
from core import BANDS, BLOCK_FEATURES, CHANNELS, KNOTS, VIDEO_TINT
from estimator_features import BLOCK_BANDS, BRIGHTNESS, GRID, LEVEL, PROFILE_BANDS, SHAPE
from native import Array

WIDTH, HEADS = 64, 4
SPECTRUM = CHANNELS * BANDS
COMBINED_OUTPUT = (SPECTRUM, SPECTRUM, CHANNELS * KNOTS, 1, 2, 1, 1)
HELD_OUT = 400
# Coefficients of the sliding DCT that each band stands for.
MEMBERS = torch.tensor([0.3, 0.9, 3, 6, 8, 16, 22, 30, 42, 52, 46, 30]) / 256


class Estimate(NamedTuple):
    """Amplitudes are natural logarithms of 8-bit levels."""

    spectrum: Tensor
    curve: Tensor
    map: Tensor
    tint: Tensor
    processing: Tensor  # A logit.
    error: Tensor       # A logarithm.


def weight_of(logit: Tensor) -> Tensor:
    """Bounded, so that among thousands of blocks a few odd ones cannot decide."""
    return torch.exp(4 * torch.tanh(logit / 4))


def shares_of(logits: Tensor, present: Tensor) -> Tensor:
    weights = weight_of(logits) * present
    return (weights / weights.sum(1, keepdim=True)).transpose(1, 2)


def knot_shares(blocks: Tensor) -> Tensor:
    position = blocks[..., BRIGHTNESS, None] * (KNOTS - 1)
    return (1 - (position - torch.arange(KNOTS)).abs()).clamp(min=0)


def cell_means(values: Tensor, present: Tensor) -> Tensor:
    """Over two by two blocks."""
    def sums(x: Tensor) -> Tensor:
        return x.view(len(x), GRID // 2, 2, GRID // 2, 2, -1).sum((2, 4))
    return sums(values * present) / sums(present).clamp(min=1)


def find_map(excess: Tensor, weight: Tensor, present: Tensor) -> Tensor:
    sums = cell_means(torch.cat([weight * excess, weight], 2), present).permute(0, 3, 1, 2)
    taps = torch.tensor([0.25, 1, 0.25])
    sums = F.conv2d(sums, (taps[:, None] * taps).expand(2, 1, 3, 3), padding=1, groups=2)
    return F.softshrink(sums[:, 0] / (sums[:, 1] + 1), 0.05).clamp(-2.5, 1.5)


class Estimator(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(BLOCK_FEATURES, 96)
        self.second = nn.Linear(96, WIDTH)
        self.attention = nn.Linear(WIDTH, HEADS)
        self.context = nn.Linear(HEADS * WIDTH + 1, WIDTH)
        self.nearby = nn.Linear(2 * WIDTH, WIDTH)
        self.third = nn.Linear(WIDTH, WIDTH)
        self.fourth = nn.Linear(WIDTH, WIDTH)
        self.block_output = nn.Linear(WIDTH, HEADS + CHANNELS + 1)
        self.summary = nn.Linear(HEADS * WIDTH + SPECTRUM + WIDTH, 128)
        self.combined_output = nn.Linear(128, sum(COMBINED_OUTPUT))

    def forward(self, blocks: Tensor, present: Tensor) -> Estimate:
        """`blocks` is (photographs, GRID * GRID, features), and `present` 1 for those sampled."""
        count = len(blocks)
        own = self.second(self.first(blocks).relu()).relu()
        fewness = torch.log(GRID * GRID / present.sum(1)) / 4
        pooled = shares_of(self.attention(own), present) @ own
        context = self.context(torch.cat([pooled.flatten(1), fewness], 1)).relu()

        cells = cell_means(own, present)
        nearby = self.nearby(torch.cat([cells, context[:, None, None].expand_as(cells)], 3))
        informed = self.third(own).view(count, GRID // 2, 2, GRID // 2, 2, -1)
        informed = self.fourth((informed + nearby[:, :, None, :, None]).relu().view_as(own)).relu()
        logits, levels, map_logit = self.block_output(informed).split([HEADS, CHANNELS, 1], 2)
        levels = levels + 2 * blocks[..., LEVEL, None]
        shares = shares_of(logits, present)

        shape = (shares[:, :1] @ blocks[..., SHAPE]).view(count, CHANNELS, BLOCK_BANDS)
        shape = shape[..., PROFILE_BANDS].flatten(1)
        summary = self.summary(torch.cat([(shares @ informed).flatten(1), shape, context], 1))
        offset, gain, prior, confidence, tint, processing, error = self.combined_output(summary.relu()).split(
            list(COMBINED_OUTPUT), 1)
        spectrum = (offset + (1 + gain) * shape).view(count, CHANNELS, BANDS)

        knots = knot_shares(blocks)
        evidence = shares[:, 1, :, None] * knots
        prior = prior.view(count, CHANNELS, KNOTS) + (shares[:, 1:2] @ levels).transpose(1, 2)
        confidence = 0.02 * weight_of(confidence)[..., None]
        curve = ((levels.transpose(1, 2) @ evidence + confidence * prior)
                 / (evidence.sum(1, keepdim=True) + confidence))

        excess = levels[..., :1] - knots @ curve[:, 0, :, None]
        return Estimate(spectrum, curve, find_map(excess, weight_of(map_logit), present),
                        tint + torch.tensor(VIDEO_TINT), processing[:, 0], error[:, 0])

    def example(self) -> dict[str, Tensor]:
        blocks = torch.from_numpy(examples.estimator_blocks()).view(1, GRID * GRID, -1)
        estimate = self(blocks, torch.ones(1, GRID * GRID, 1))
        return dict(estimate._asdict())


def variances(estimate: Estimate, blocks: Tensor) -> Tensor:
    """What the denoiser will assume in each block, channel and band."""
    curve = knot_shares(blocks) @ torch.exp(2 * estimate.curve.clamp(-12, 8)).transpose(1, 2)
    place = F.interpolate(torch.exp(2 * estimate.map[:, None]), scale_factor=2, mode="bilinear")
    spectrum = torch.exp(2 * estimate.spectrum.clamp(-12, 8))
    return (curve * place.flatten(1)[..., None])[..., None] * spectrum[:, None]


def expected_error(assumed: Tensor, signal: Tensor, noise: Tensor) -> Tensor:
    """Of a Wiener filter that is somewhat too firm, as the denoiser is on texture, and whose pilot
    keeps the noise that exceeds what was assumed."""
    leak = (noise / (noise + 3 * assumed)).square()
    seen = signal + noise * leak * leak
    gain = seen / (seen + 1.2 * assumed)
    return ((1 - gain).square() * signal + gain.square() * noise).mean(2) @ MEMBERS


def smoothed(energy: Tensor) -> Tensor:
    """Over 3 by 3 blocks, since one block's noise is itself noisy."""
    grid = energy.view(len(energy), GRID, GRID, -1).permute(0, 3, 1, 2)
    return F.avg_pool2d(grid, 3, 1, 1, count_include_pad=False).permute(0, 2, 3, 1).reshape(
        energy.shape)


def judge(model: Estimator, batch: Mapping[str, Tensor], present: Tensor) -> dict[str, Tensor]:
    """The parts of the loss, for each photograph."""
    def mean(values: Tensor) -> Tensor:
        return (values * present[..., 0]).sum(1) / present.sum((1, 2))

    blocks = batch["blocks"].float().flatten(1, 2)
    noise, signal = (batch[name].float().view(len(blocks), -1, CHANNELS, BANDS).square()
                     for name in ("noise", "signal"))
    estimate = model(blocks, present)
    assumed, noise = variances(estimate, blocks) + 1e-6, smoothed(noise)

    # Noise that is far under the picture's own detail, or a tenth of a level, need not be known.
    slack = 0.001 * signal + 0.02
    misfit = F.smooth_l1_loss(torch.log(assumed + slack), torch.log(noise + slack), beta=0.3,
                              reduction="none").mean(3) @ torch.tensor([0.5, 0.25, 0.25])
    true_power, assumed_power = (mean(power.mean(2) @ MEMBERS) for power in (noise, assumed))
    unnoticed = 0.03 * true_power + 0.3
    best = mean(expected_error(noise + 1e-6, signal, noise)) + unnoticed
    regret = torch.log((mean(expected_error(assumed, signal, noise)) + unnoticed) / best)
    off = (torch.log((assumed_power + 1) / (true_power + 1)).abs() / 2).detach()
    return {
        "misfit": mean(misfit),
        "regret": regret,
        "uneven": mean(F.interpolate(estimate.map[:, None].abs(), scale_factor=2).flatten(1)),
        "tint": F.smooth_l1_loss(estimate.tint, batch["tint"], beta=0.1, reduction="none").sum(1),
        "processing": F.binary_cross_entropy_with_logits(estimate.processing, batch["processing"],
                                                         reduction="none"),
        "error": (off + 0.01) * torch.exp(-estimate.error) + estimate.error,
        "off": off,
    }


WEIGHTS = {"misfit": 1, "regret": 2, "uneven": 0.1, "tint": 0.15, "processing": 0.1,
           "error": 0.03}


def random_parts(count: int, rng: np.random.Generator) -> Tensor:
    """Mostly all blocks, and now and then a small crop."""
    present = torch.ones(count, GRID, GRID, 1)
    for part in present[::5]:
        (top, left), (high, wide) = rng.integers(0, GRID - 2, 2), rng.integers(2, 12, 2)
        part.zero_()[top:top + high, left:left + wide] = 1
    return present.flatten(1, 2)


def train(evidence: Mapping[str, Array], schedule: training.Schedule, start: Path | None,
          output: Path) -> None:
    data = {name: torch.from_numpy(values) for name, values in evidence.items()}
    held_out = {name: values[:HELD_OUT] for name, values in data.items()}
    torch.manual_seed(1)
    rng, model = np.random.default_rng(1), Estimator()
    if start:
        training.load(model, start)

    def loss() -> Tensor:
        chosen = torch.from_numpy(rng.integers(HELD_OUT, len(data["kind"]), 24))
        parts = judge(model, {name: values[chosen] for name, values in data.items()},
                      random_parts(len(chosen), rng))
        return torch.stack([weight * parts[name] for name, weight in WEIGHTS.items()]).sum(0).mean()

    def report() -> str:
        parts = judge(model, held_out, torch.ones(HELD_OUT, GRID * GRID, 1))
        kinds = [held_out["kind"] == i for i in range(len(dataset.SHARES))]
        total = sum(weight * parts[name].mean() for name, weight in WEIGHTS.items())
        return f"held out {total:.4f}; level off by, and dB lost: " + ", ".join(
            f"{kind} {parts['off'][chosen].mean():.0%} {4.343 * parts['regret'][chosen].mean():.2f}"
            for kind, chosen in zip(dataset.SHARES, kinds))

    optimiser = training.Optimiser(model, ("attention", "block_output", "combined_output"))
    training.train(model, optimiser, loss, report, schedule, output)
