"""The model of core/noise/estimator_network.c and profile_fit.c, and its training."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import dataset
import examples
import training
from core import BANDS, BLOCK_FEATURES, CHANNELS, KNOTS
from estimator_features import (BLOCK_BANDS, BRIGHTNESS, GRID, LEVEL, PROFILE_BANDS, SHAPE, SLANT,
                                TINT, UPRIGHT)
from native import Array
from sample_cache import Samples

WIDTH, HEADS = 64, 4
SPECTRUM = CHANNELS * BANDS
COMBINED_OUTPUT = (SPECTRUM, SPECTRUM, CHANNELS * KNOTS, 1, 2, CHANNELS, 1, 1)
BATCH, PASTED = 24, 3
# Coefficients of the sliding DCT that each band stands for.
MEMBERS = torch.tensor([0.3, 0.9, 3, 6, 8, 16, 22, 30, 42, 52, 46, 30]) / 256
# How much firmer than a Wiener filter the denoiser is on texture, in each channel.
FIRMNESS = torch.tensor([[1.2], [1.6], [1.6]])


class Estimate(NamedTuple):
    """Amplitudes are natural logarithms of 8-bit levels."""

    spectrum: Tensor
    curve: Tensor
    map: Tensor
    tint: Tensor  # To add to that of the sampling.
    correlation: Tensor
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
        offset, gain, prior, confidence, tint, correlation, processing, error = (
            self.combined_output(summary.relu()).split(list(COMBINED_OUTPUT), 1))
        spectrum = (offset + (1 + gain) * shape).view(count, CHANNELS, BANDS)

        knots = knot_shares(blocks)
        evidence = shares[:, 1, :, None] * knots
        prior = prior.view(count, CHANNELS, KNOTS) + (shares[:, 1:2] @ levels).transpose(1, 2)
        confidence = 0.02 * weight_of(confidence)[..., None]
        curve = ((levels.transpose(1, 2) @ evidence + confidence * prior)
                 / (evidence.sum(1, keepdim=True) + confidence))

        excess = levels[..., :1] - knots @ curve[:, 0, :, None]
        return Estimate(spectrum, curve, find_map(excess, weight_of(map_logit), present),
                        tint, correlation.tanh(), processing[:, 0], error[:, 0])

    def example(self) -> dict[str, Tensor]:
        blocks = torch.from_numpy(examples.estimator_blocks()).view(1, GRID * GRID, -1)
        estimate = self(blocks, torch.ones(1, GRID * GRID, 1))
        return dict(estimate._asdict())


def variances(estimate: Estimate, blocks: Tensor, judged: Tensor) -> Tensor:
    """What the denoiser will assume in each judged block, channel and band."""
    curve = knot_shares(blocks[:, judged]) @ torch.exp(2 * estimate.curve.clamp(-12, 8)).mT
    place = F.interpolate(torch.exp(2 * estimate.map[:, None]), scale_factor=2, mode="bilinear")
    spectrum = torch.exp(2 * estimate.spectrum.clamp(-12, 8))
    return (curve * place.flatten(1)[:, judged, None])[..., None] * spectrum[:, None]


def expected_error(assumed: Tensor, signal: Tensor, noise: Tensor) -> Tensor:
    """Of a Wiener filter that is somewhat too firm, as the denoiser is on texture, and whose pilot
    keeps the noise that exceeds what was assumed."""
    leak = (noise / (noise + 3 * assumed)).square()
    seen = signal + noise * leak * leak
    gain = seen / (seen + FIRMNESS * assumed)
    return ((1 - gain).square() * signal + gain.square() * noise).mean(2) @ MEMBERS


def judge(model: Estimator, batch: Mapping[str, Tensor], present: Tensor,
          corner: int = 0) -> dict[str, Tensor]:
    """The parts of the loss, for each photograph. To save time, they are taken on one corner of
    each two by two blocks."""
    judged = torch.arange(GRID * GRID).view(GRID, GRID)[corner // 2::2, corner % 2::2].flatten()
    counted = present[:, judged, 0]

    def mean(values: Tensor) -> Tensor:
        return (values * counted).sum(1) / counted.sum(1)

    blocks = batch["blocks"].float().flatten(1, 2)
    noise, signal = (batch[name].view(len(blocks), -1, CHANNELS, BANDS)[:, judged].float().square()
                     for name in ("noise", "signal"))
    estimate = model(blocks, present)
    assumed = variances(estimate, blocks, judged) + 1e-6

    # Noise that is far under the picture's own detail, or under half a level, need not be known.
    slack = 0.005 * signal + 0.15
    misfit = F.smooth_l1_loss(torch.log(assumed + slack), torch.log(noise + slack), beta=0.3,
                              reduction="none").mean(3) @ torch.tensor([0.5, 0.25, 0.25])
    true_power, assumed_power = (mean(power.mean(2) @ MEMBERS) for power in (noise, assumed))
    # Detail hides a small error. Without that, the mere chance that a busy picture is clean would
    # keep any noise from being removed from it.
    unnoticed = 0.03 * true_power + 0.3 + (0.01 * mean(signal.mean(2) @ MEMBERS)).clamp(max=2)
    best = mean(expected_error(noise + 1e-6, signal, noise)) + unnoticed
    error = mean(expected_error(assumed, signal, noise)) + unnoticed
    off = (torch.log((assumed_power + 1) / (true_power + 1)).abs() / 2).detach()
    return {
        "misfit": mean(misfit),
        "regret": torch.log(error / best),
        "harm": torch.log(error / (true_power + unnoticed)).relu(),
        "uneven": mean(estimate.map.abs().flatten(1)),
        "tint": F.smooth_l1_loss(estimate.tint, batch["tint"], beta=0.1, reduction="none").sum(1),
        "correlation": (estimate.correlation - batch["correlation"]).square().sum(1),
        "processing": F.binary_cross_entropy_with_logits(estimate.processing, batch["processing"],
                                                         reduction="none"),
        "error": (off + 0.01) * torch.exp(-estimate.error) + estimate.error,
        "off": off,
    }


WEIGHTS = {"misfit": 1.5, "regret": 2, "harm": 0.5, "uneven": 0.1, "tint": 0.15, "correlation": 0.1,
           "processing": 0.1, "error": 0.03}


def random_parts(count: int, rng: np.random.Generator) -> Tensor:
    """Mostly all blocks, and now and then a crop."""
    present = torch.ones(count, GRID, GRID, 1)
    for part in present[::3]:
        high, wide = rng.integers(2, GRID, 2)
        top, left = rng.integers(0, (GRID - high + 1, GRID - wide + 1))
        part.zero_()[top:top + high, left:left + wide] = 1
    return present.flatten(1, 2)


def turned(blocks: Tensor, rng: np.random.Generator) -> Tensor:
    """As if each photograph were mirrored, or transposed, at random."""
    signs = torch.ones(len(blocks), 1, 1, BLOCK_FEATURES, dtype=blocks.dtype)
    for features in (UPRIGHT, SLANT):
        signs[torch.from_numpy(rng.random(len(blocks)) < 0.5), :, :, features] = -1
    return blocks * signs


def paste_in(batch: Mapping[str, Tensor], clean: Mapping[str, Tensor],
             rng: np.random.Generator) -> None:
    """Gives the first few photographs some blocks of a clean one, in a rectangle or scattered."""
    for i, blocks in enumerate(clean["blocks"]):
        high, wide = rng.permutation([rng.integers(1, GRID // 2), rng.integers(1, GRID + 1)])
        top, left = rng.integers(0, (GRID - high + 1, GRID - wide + 1))
        pasted = torch.zeros(GRID, GRID, dtype=torch.bool)
        pasted[top:top + high, left:left + wide] = True
        if rng.random() < 0.3:
            pasted = torch.from_numpy(rng.random((GRID, GRID)) < rng.uniform(0.01, 0.1))
        blocks[..., TINT] = batch["blocks"][i, 0, 0, TINT]
        for name in ("blocks", "noise", "signal"):
            batch[name][i][pasted] = clean[name][i][pasted]


def total_loss(parts: Mapping[str, Tensor]) -> Tensor:
    return torch.stack([weight * parts[name] for name, weight in WEIGHTS.items()]).sum(0).mean()


def train(samples: Samples, held_out: Samples, run: training.Run) -> None:
    torch.manual_seed(1)
    model = Estimator()
    # Those with plain parts, which show that they are clean.
    clean = np.flatnonzero((samples["kind"] == dataset.KINDS.index("clean"))
                           & (samples["blocks"][..., LEVEL].min((1, 2)) < 0))

    def batch_of(source: Samples, chosen: Array) -> dict[str, Tensor]:
        return {name: torch.from_numpy(values[chosen]) for name, values in source.items()}

    def loss(step: int, rng: np.random.Generator) -> Tensor:
        batch = batch_of(samples, rng.integers(len(samples["kind"]), size=BATCH))
        paste_in(batch, batch_of(samples, rng.choice(clean, PASTED)), rng)
        batch["blocks"] = turned(batch["blocks"], rng)
        return total_loss(judge(model, batch, random_parts(BATCH, rng), int(rng.integers(4))))

    def report() -> str:
        groups = np.array_split(np.arange(len(held_out["kind"])), len(held_out["kind"]) // 64 + 1)
        batches = [judge(model, batch_of(held_out, chosen), torch.ones(len(chosen), GRID * GRID, 1))
                   for chosen in groups]
        parts = {name: torch.cat([batch[name] for batch in batches]) for name in batches[0]}
        kinds = [torch.from_numpy(held_out["kind"] == i) for i in range(len(dataset.KINDS))]
        harmed = (parts["harm"] > 0.05).float().mean()
        return (f"held out {total_loss(parts):.4f}, {harmed:.1%} harmed; "
                "level off by, and dB lost: " + ", ".join(
                    f"{kind} {parts['off'][chosen].mean():.0%} "
                    f"{4.343 * parts['regret'][chosen].mean():.2f}"
                    for kind, chosen in zip(dataset.KINDS, kinds)))

    optimiser = training.Optimiser(model, ("attention", "block_output", "combined_output"))
    training.train(model, optimiser, loss, report, run)
