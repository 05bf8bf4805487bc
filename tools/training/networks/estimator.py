"""The model of core/noise/estimator.c and profile_fit.c."""

from collections.abc import Mapping
from typing import NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor, nn

import examples
import graph
from core import BANDS, BLOCK_BANDS, CHANNELS, KNOTS, OCTAVES, PIXEL_STEPS, PIXEL_VALUES
from estimator_samples import GRID, LOW_BANDS
from nodes import Kind, Node

ROUNDS, CODE, STATE, HEADS = 3, 48, 64, 3
CURVE_HEAD = 2
SPECTRUM = CHANNELS * BANDS
FEATURES = CODE + 1 + CHANNELS * (BLOCK_BANDS + OCTAVES + 1)
BLOCK_OUTPUT = [STATE, HEADS, CHANNELS, 1]
PICTURE_OUTPUT = [STATE, SPECTRUM, SPECTRUM, CHANNELS * KNOTS, 1, 2, CHANNELS, 3, 1]
PIXEL_NODES = [Node(Kind.INPUT, 4 * PIXEL_VALUES), Node(Kind.CONVOLUTION, 32, True),
               Node(Kind.HALVING, 48, True), Node(Kind.CONVOLUTION, CODE, True)]


class Estimate(NamedTuple):
    """Amplitudes are natural logarithms of 8-bit levels."""

    spectrum: Tensor
    curves: Tensor
    map: Tensor
    tint: Tensor  # To add to that of the sampling.
    correlation: Tensor
    processing: Tensor  # This and the rest are logits.
    risk: Tensor
    counted: Tensor


class Perceptron(graph.Network):
    """Two pointwise layers."""

    def __init__(self, inputs: int, hidden: int, outputs: int) -> None:
        super().__init__([Node(Kind.INPUT, inputs), Node(Kind.POINTWISE, hidden, True),
                          Node(Kind.POINTWISE, outputs)])
        nn.init.normal_(self.layers["2"].weight, std=0.3 / hidden ** 0.5)

    def forward(self, *parts: Tensor) -> Tensor:
        """The input comes in parts that broadcast, so that one which blocks share costs little."""
        first, second = self.layers.values()
        weights = first.weight.split([part.shape[-1] for part in parts], 1)
        hidden = first.bias
        for part, weight in sorted(zip(parts, weights), key=lambda pair: pair[0][..., 0].numel()):
            hidden = hidden + F.linear(part, weight)
        return second(hidden.relu())


class PixelReader(graph.Network):
    """On one block at a time, and so without padding."""

    def __init__(self) -> None:
        super().__init__(PIXEL_NODES)
        for layer in self.layers.values():
            nn.init.kaiming_normal_(layer.weight)

    def forward(self, groups: Tensor) -> Tensor:
        first, second, third = self.layers.values()
        x = groups.flatten(0, -4).float().permute(0, 3, 1, 2)
        for layer, side, stride, scale in (first, 3, 1, 1 / PIXEL_STEPS), (second, 2, 2, 1):
            weights = scale * layer.weight.view(len(layer.weight), side, side, -1)
            x = F.conv2d(x, weights.permute(0, 3, 1, 2), layer.bias, stride).relu_()
        return third(x.permute(0, 2, 3, 1).flatten(1)).relu().view(*groups.shape[:-3], CODE)


def weight_of(logit: Tensor) -> Tensor:
    return torch.exp(5 * torch.tanh(logit / 5))


def knot_shares(brightness: Tensor) -> Tensor:
    position = brightness.clamp(0, 1)[..., None] * (KNOTS - 1)
    return (1 - (position - torch.arange(KNOTS)).abs()).clamp(min=0)


def find_map(excess: Tensor, weight: Tensor, present: Tensor) -> Tensor:
    sums = (torch.cat([weight * excess, weight], 3) * present).sum(2) / present.sum(2).clamp(min=1)
    taps = torch.tensor([0.125, 1, 0.125])
    sums = F.conv2d(sums.mT.view(-1, 2, GRID, GRID), (taps[:, None] * taps).expand(2, 1, 3, 3),
                    padding=1, groups=2)
    return F.softshrink(sums[:, 0] / (sums[:, 1] + 1), 0.05).clamp(-3, 1.5)


class Estimator(nn.Module):
    """Tensors run over photographs, then their squares, and then each square's blocks."""

    def __init__(self) -> None:
        super().__init__()
        self.pixels = PixelReader()
        self.start = Perceptron(2 * FEATURES + 2, 96, STATE)
        for i in range(ROUNDS):
            self.add_module(f"block{i}", Perceptron(3 * STATE + SPECTRUM, 64, sum(BLOCK_OUTPUT)))
            self.add_module(f"whole{i}", Perceptron((HEADS + 1) * STATE + SPECTRUM + 1, 96,
                                                    sum(PICTURE_OUTPUT)))

    def first_states(self, batch: Mapping[str, Tensor], levels: Tensor) -> Tensor:
        means = batch["mean"] * torch.tensor([4, 8, 8]) - torch.tensor([2, 0, 0])
        codes = batch["codes"] if "codes" in batch else self.pixels(batch["groups"])
        features = torch.cat([codes, levels / 2,
                              (batch["bands"].flatten(3) - levels) / 2,
                              2 * batch["correlation"].flatten(3), means], 3)
        return self.start(features[:, :, 1:], features[:, :, :1],
                          batch["sampled tint"][:, None, None])

    def forward(self, batch: Mapping[str, Tensor], present: Tensor) -> Estimate:
        """`present` is 1 for the blocks that were sampled."""
        bands, count = batch["bands"], len(present)
        own_levels = bands[..., 0, :].mean(3, keepdim=True)
        states = self.first_states(batch, own_levels)
        low = bands[:, :, :1, :, :LOW_BANDS].expand(-1, -1, states.shape[2], -1, -1)
        bands, own_levels = torch.cat([low, bands[:, :, 1:]], 4), own_levels[:, :, 1:]
        shapes = (bands.flatten(3) - own_levels).flatten(1, 2) / 2
        knots = knot_shares(batch["mean"][:, :, 1:, 0]).flatten(1, 2)
        fewness = -torch.log(present.mean((1, 2))) / 4
        in_square = (present / present.sum(2, keepdim=True).clamp(min=1)).mT
        picture, residuals = torch.zeros(count, STATE), bands
        for i in range(ROUNDS):
            change, logits, levels, map_logit = getattr(self, f"block{i}")(
                states, in_square @ states, picture[:, None, None],
                residuals.flatten(3) / 2).split(BLOCK_OUTPUT, 3)
            states, levels = states + change, levels + own_levels
            weights = (weight_of(logits) * present).flatten(1, 2)
            shares = (weights / weights.sum(1, keepdim=True)).mT
            shape = shares[:, :2] @ shapes
            shape = torch.cat([shape[:, 0, :BANDS], shape[:, 1, BANDS:]], 1)
            means = (shares @ states.flatten(1, 2)).flatten(1)
            pooled = torch.cat([means, shape, picture, fewness], 1)
            picture, offset, gain, prior, prior_logit, tint, correlation, odds, noisy = getattr(
                self, f"whole{i}")(pooled).split(PICTURE_OUTPUT, 1)
            spectrum = offset + (2 + gain) * shape + F.logsigmoid(4 + 4 * noisy)
            spectrum = spectrum.view(count, CHANNELS, BANDS)

            evidence = shares[:, CURVE_HEAD, :, None] * knots
            sums = levels.flatten(1, 2).mT @ evidence
            prior = prior.view(count, CHANNELS, KNOTS) + sums.sum(2, keepdim=True)
            prior_weight = 0.02 * weight_of(prior_logit)[..., None]
            curves = (sums + prior_weight * prior) / (evidence.sum(1, keepdim=True) + prior_weight)
            fitted = (knots @ curves.mT).view_as(levels)
            residuals = bands - fitted[..., None] - spectrum[:, None, None]
        return Estimate(spectrum, curves,
                        find_map((levels - fitted)[..., :1], weight_of(map_logit), present), tint,
                        correlation.tanh(), *odds.T)

    def example(self) -> dict[str, Tensor]:
        blocks = examples.estimator_blocks()
        batch = {name: torch.from_numpy(blocks[name].copy())[None]
                 for name in blocks.dtype.names or ()}
        batch |= {"groups": in_groups(batch["pixels"]), "sampled tint": torch.zeros(1, 2)}
        return dict(self(batch, torch.ones(1, len(blocks), blocks.shape[1] - 1, 1))._asdict())


def in_groups(pixels: Tensor) -> Tensor:
    """Two by two pixels in each. Two pixels' bytes move as one number, which is much faster."""
    side = pixels.shape[-2] // 2
    pairs = pixels.flatten().view(torch.int64).view(-1, side, 2, side).transpose(2, 3)
    return pairs.flatten().view(torch.int8).view(*pixels.shape[:-3], side, side, -1)
