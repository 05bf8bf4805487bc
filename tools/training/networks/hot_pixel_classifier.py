"""The network of core/stages/stuck.c, and its training."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import examples
import training
from core import CHANNELS, NEIGHBOURHOOD
from native import Array

WIDTH = 64
SIDE = 9
HELD_OUT = 200
BATCH = 512
# In a real photograph stuck pixels are far rarer than here, and a lost star is the worse mistake.
INNOCENT_WEIGHT = 4


class Classifier(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(NEIGHBOURHOOD, WIDTH)
        self.second = nn.Linear(WIDTH, WIDTH)
        self.output = nn.Linear(WIDTH, 3)

    def forward(self, neighbourhoods: Tensor) -> Tensor:
        return self.output(self.second(self.first(neighbourhoods).relu()).relu())

    def example(self) -> dict[str, Tensor]:
        return {"inspections": self(torch.from_numpy(examples.neighbourhoods()))}


def turned(neighbourhoods: Tensor, way: int) -> Tensor:
    """In one of the eight ways that a square can be."""
    order = np.arange(NEIGHBOURHOOD)
    pixels = order[:SIDE * SIDE * CHANNELS].reshape(SIDE, SIDE, CHANNELS)
    pixels[:] = np.rot90(pixels, way)[::1 if way < 4 else -1].copy()
    return neighbourhoods[:, order]


def cases(hot_pixel_samples: Mapping[str, Array], part: slice) -> tuple[Tensor, Tensor]:
    present = hot_pixel_samples["answers"][part][..., 0] >= 0
    neighbourhoods, answers = (torch.from_numpy(hot_pixel_samples[name][part][present]).float()
                          for name in ("neighbourhoods", "answers"))
    return neighbourhoods, answers


def train(hot_pixel_samples: Mapping[str, Array], schedule: training.Schedule, start: Path | None,
          output: Path) -> None:
    torch.manual_seed(1)
    rng, model = np.random.default_rng(1), Classifier()
    if start:
        training.load(model, start)
    neighbourhoods, answers = cases(hot_pixel_samples, slice(HELD_OUT, None))
    held_out = cases(hot_pixel_samples, slice(HELD_OUT))

    def loss() -> Tensor:
        chosen = torch.from_numpy(rng.integers(len(answers), size=BATCH))
        output, answer = model(turned(neighbourhoods[chosen], int(rng.integers(8)))), answers[chosen]
        stuck = answer[:, 0]
        guilt = F.binary_cross_entropy_with_logits(output[:, 0], stuck,
                                                   stuck + INNOCENT_WEIGHT * (1 - stuck))
        return guilt + 0.3 * (stuck @ (output[:, 1:] - answer[:, 1:]).square()).sum() / BATCH

    def report() -> str:
        found, stuck = model(held_out[0])[:, 0] > 0, held_out[1][:, 0] > 0
        return (f"held out: finds {found[stuck].float().mean():.1%} of the stuck, "
                f"and {found[~stuck].float().mean():.2%} of the others")

    training.train(model, training.Optimiser(model, ("output",)), loss, report, schedule, output)
