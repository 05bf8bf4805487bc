"""The networks of the second stage, and their training."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

import dataset
import examples
import graph
import training
from core import CHANNELS, REFINER_INPUTS
from nodes import Level, u_net
from sample_cache import Samples
from sample_pool import Pool, Sample


class Design(NamedTuple):
    levels: Sequence[Level]
    crops: Sequence[int]  # Their sides in groups, which the steps take in turn.
    steps_per_sample: int  # Making one takes as long as three steps of the smaller network.


NORMAL = Design([Level(32, "p", "p"), Level(48, "p"), Level(64, "p")], [32], 30)
HIGH = Design([Level(64, "c", "cc"), Level(96, "c", "cc"), Level(128, "cc")], [32, 48], 10)
# Many small crops teach more than a few large ones, but the network sees zeros beyond a crop. So
# the error at its border is left out.
GROUPS_PER_STEP, BORDER = 14 * 32 * 32, 2
REPORT_CROP = 96
# The last inputs are the same all over a photograph. Left exact, they would tell which one it is.
NOISE_FEATURES, JITTER = 11, 0.15


class Refiner(graph.Network):
    def __init__(self, design: Design) -> None:
        super().__init__(u_net(REFINER_INPUTS, design.levels, 4 * CHANNELS))

    def example(self) -> dict[str, Tensor]:
        inputs = torch.from_numpy(examples.refiner_inputs())
        return {"outputs": self(inputs.expand(2, *inputs.shape))[0][examples.REFINER_MIDDLE]}


def errors(model: Refiner, batch: Mapping[str, Tensor]) -> tuple[Tensor, Tensor]:
    """Each crop's mean squared error in RGB, before and after."""
    inner = np.s_[:, BORDER:-BORDER, BORDER:-BORDER]
    correction = (model(batch["inputs"]) * batch["units"])[inner].flatten(1, 2)
    untint = torch.eye(CHANNELS).repeat(len(correction), 1, 1)
    untint[:, 1:, 0] = -batch["tint"]
    error = batch["error"][inner].flatten(1, 2)
    left = error - correction @ torch.kron(untint, torch.eye(4)[None])
    return error.square().mean((1, 2)), left.square().mean((1, 2))


def crops(samples: Sequence[Sample], corners: Sequence[Sequence[int]],
          side: int) -> dict[str, Tensor]:
    batch = {name: np.stack([sample[name][y:y + side, x:x + side]
                             for sample, (y, x) in zip(samples, corners)])
             for name in ("inputs", "units", "error")}
    batch |= {name: np.stack([sample[name] for sample in samples]) for name in ("tint", "power")}
    return {name: torch.from_numpy(values).float() for name, values in batch.items()}


def unnoticed(batch: Mapping[str, Tensor]) -> Tensor:
    """An error under which there is nothing left to gain, in squared 8-bit levels."""
    return 0.01 * batch["power"][:, 1] + 0.3


def loss_of(model: Refiner, samples: Sequence[Sample], side: int,
            rng: np.random.Generator) -> Tensor:
    # On the grid of the features' cells.
    corners = 2 * rng.integers(0, (dataset.SIDE // 2 - side) // 2 + 1, (len(samples), 2))
    batch = crops(samples, [(int(y), int(x)) for y, x in corners], side)
    batch["inputs"][..., -NOISE_FEATURES:] += torch.from_numpy(
        rng.normal(0, JITTER, (len(samples), 1, 1, NOISE_FEATURES))).float()
    before, after = errors(model, batch)
    # Relative, as PSNR is: half to the crop's own error, and half to its photograph's.
    return ((after - before) / ((before + batch["power"][:, 0]) / 2 + unnoticed(batch))).mean()


def gains_of(model: Refiner, samples: Samples) -> list[float]:
    """In dB."""
    gains, corner = [], (dataset.SIDE // 2 - REPORT_CROP) // 2
    for first in range(0, len(samples["kind"]) - 1, 2):
        pair = [{name: values[i] for name, values in samples.items()} for i in (first, first + 1)]
        batch = crops(pair, 2 * [(corner, corner)], REPORT_CROP)
        before, after = (error + unnoticed(batch) for error in errors(model, batch))
        gains += (10 * torch.log10(before / after)).tolist()
    return gains


def train(design: Design, pool: Pool, held_out: Samples, run: training.Run) -> None:
    torch.manual_seed(1)
    model = Refiner(design)

    def loss(step: int, rng: np.random.Generator) -> Tensor:
        side = design.crops[step % len(design.crops)]
        samples = pool.draw(step // design.steps_per_sample, GROUPS_PER_STEP // side ** 2, rng)
        return loss_of(model, samples, side, rng)

    def report() -> str:
        gains = np.array(gains_of(model, held_out))
        kinds = held_out["kind"][:len(gains)]
        return f"held out, dB gained: {gains.mean():.3f}; " + ", ".join(
            f"{dataset.KINDS[kind]} {gains[kinds == kind].mean():.3f}" for kind in np.unique(kinds))

    optimiser = training.Optimiser(model, (f"layers.{len(model.layers)}.",))
    training.train(model, optimiser, loss, report, run)
