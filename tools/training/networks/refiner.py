"""The network of core/stages/refine_network.c, and its training."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import Tensor, nn

import dataset
import examples
import training
from core import CHANNELS, REFINER_INPUTS
from native import Array
from sample_cache import Samples

FINE, MIDDLE, COARSE = 32, 48, 64
# In groups. The network sees zeros beyond a crop, so the error at its border is left out.
CROP, BORDER = 32, 2
BATCH = 10
# How often each kind is drawn, for its share of the dataset.
EMPHASIS = {"raw": 1, "jpeg": 1, "grain": 1, "white": 2, "clean": 0.25, "real": 1.1}


def convolve(layer: nn.Conv2d, x: Tensor) -> Tensor:
    """Tensors keep their channels last, as in the core."""
    return layer(x.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)


def enlarge(x: Tensor) -> Tensor:
    count, height, width, channels = x.shape
    return x.view(count, height, width, 2, channels // 2).transpose(2, 3).reshape(
        count, 2 * height, 2 * width, channels // 4)


class Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.wide = nn.Conv2d(width, width, 3, padding=1)
        self.mix = nn.Linear(width, width)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.mix(convolve(self.wide, x).relu())


class Refiner(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(REFINER_INPUTS, FINE)
        self.fine = Block(FINE)
        self.down = nn.Conv2d(FINE, MIDDLE, 2, 2)
        self.middle = Block(MIDDLE)
        self.further_down = nn.Conv2d(MIDDLE, COARSE, 2, 2)
        self.coarse = Block(COARSE)
        self.up = nn.Linear(COARSE, 4 * MIDDLE)
        self.further_up = nn.Linear(MIDDLE, 4 * FINE)
        self.last = Block(FINE)
        self.head = nn.Linear(FINE, 4 * CHANNELS)
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def forward(self, inputs: Tensor) -> Tensor:
        fine = self.fine(self.stem(inputs))
        middle = self.middle(convolve(self.down, fine))
        coarse = self.coarse(convolve(self.further_down, middle))
        middle = middle + enlarge(self.up(coarse))
        return self.head(self.last(fine + enlarge(self.further_up(middle))))

    def example(self) -> dict[str, Tensor]:
        inner = slice(examples.REFINER_MARGIN, -examples.REFINER_MARGIN)
        return {"outputs": self(torch.from_numpy(examples.refiner_inputs())[None])[0, inner, inner]}


def errors(model: Refiner, batch: Mapping[str, Tensor]) -> tuple[Tensor, Tensor]:
    """Each crop's mean squared error in RGB, before and after."""
    inner = np.s_[:, BORDER:-BORDER, BORDER:-BORDER]
    correction = model(batch["inputs"])[inner].unflatten(3, (CHANNELS, 4))
    untint = torch.eye(CHANNELS).repeat(len(correction), 1, 1)
    untint[:, 0, 1:] = -batch["tint"]
    correction = (correction * batch["scales"][inner][..., None]).transpose(3, 4).flatten(1, 3)
    error = batch["error"][inner].transpose(3, 4).reshape(correction.shape)
    left = error - correction @ untint.mT
    return error.square().mean((1, 2)), left.square().mean((1, 2))


def crops(samples: Mapping[str, Array], chosen: Sequence[int], corners: Array,
          side: int) -> dict[str, Tensor]:
    batch = {name: np.stack([samples[name][i, y:y + side, x:x + side]
                             for i, (y, x) in zip(chosen, corners)])
             for name in ("inputs", "scales", "error")}
    batch |= {name: samples[name][list(chosen)] for name in ("tint", "power")}
    return {name: torch.from_numpy(values).float() for name, values in batch.items()}


def unnoticed(batch: Mapping[str, Tensor]) -> Tensor:
    """An error under which there is nothing left to gain, in squared 8-bit levels."""
    return 0.01 * batch["power"][:, 1] + 0.3


def train(samples: Samples, held_out: Samples, run: training.Run) -> None:
    torch.manual_seed(1)
    model = Refiner().to(memory_format=torch.channels_last)
    shares = np.cumsum(np.array([EMPHASIS[kind] for kind in dataset.SHARES])[samples["kind"]])
    kinds = held_out["kind"][:len(held_out["kind"]) // 10 * 10]

    def loss(rng: np.random.Generator) -> Tensor:
        chosen = np.searchsorted(shares, rng.uniform(0, shares[-1], BATCH))
        # On the grid of the conditions' cells.
        corners = 2 * rng.integers(0, (dataset.SIDE // 2 - CROP) // 2 + 1, (BATCH, 2))
        batch = crops(samples, [int(i) for i in chosen], corners, CROP)
        before, after = errors(model, batch)
        # Relative, as PSNR is: half to the crop's own error, and half to its photograph's.
        return ((after - before) / ((before + batch["power"][:, 0]) / 2 + unnoticed(batch))).mean()

    def report() -> str:
        gains = []
        for first in range(0, len(kinds), 10):
            batch = crops(held_out, range(first, first + 10), np.full((10, 2), 16), 96)
            before, after = (error + unnoticed(batch) for error in errors(model, batch))
            gains += (10 * torch.log10(before / after)).tolist()
        return f"held out, dB gained: {np.mean(gains):.3f}; " + ", ".join(
            f"{kind} {np.mean(np.array(gains)[kinds == i]):.2f}"
            for i, kind in enumerate(dataset.SHARES))

    training.train(model, training.Optimiser(model, ("head",)), loss, report, run)
