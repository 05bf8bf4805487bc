"""The network of core/stages/stuck.c, and its training."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import examples
import training
from core import CHANNELS, PORTRAIT
from native import Array

WIDTH = 64
SIDE = 9
HELD_OUT = 200
BATCH = 512
# In a real photograph stuck pixels are far rarer than here, and a lost star is the worse mistake.
INNOCENT_WEIGHT = 4


class Inspector(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(PORTRAIT, WIDTH)
        self.second = nn.Linear(WIDTH, WIDTH)
        self.verdict = nn.Linear(WIDTH, 3)

    def forward(self, portraits: Tensor) -> Tensor:
        return self.verdict(self.second(self.first(portraits).relu()).relu())

    def example(self) -> dict[str, Tensor]:
        return {"inspections": self(torch.from_numpy(examples.portraits()))}


def turned(portraits: Tensor, way: int) -> Tensor:
    """In one of the eight ways that a square can be."""
    order = np.arange(PORTRAIT)
    pixels = order[:SIDE * SIDE * CHANNELS].reshape(SIDE, SIDE, CHANNELS)
    pixels[:] = np.rot90(pixels, way)[::1 if way < 4 else -1].copy()
    return portraits[:, order]


def cases(lineup: Mapping[str, Array], part: slice) -> tuple[Tensor, Tensor]:
    present = lineup["answers"][part][..., 0] >= 0
    portraits, answers = (torch.from_numpy(lineup[name][part][present]).float()
                          for name in ("portraits", "answers"))
    return portraits, answers


def train(lineup: Mapping[str, Array], schedule: training.Schedule, start: Path | None,
          output: Path) -> None:
    torch.manual_seed(1)
    rng, model = np.random.default_rng(1), Inspector()
    if start:
        training.load(model, start)
    portraits, answers = cases(lineup, slice(HELD_OUT, None))
    held_out = cases(lineup, slice(HELD_OUT))

    def loss() -> Tensor:
        chosen = torch.from_numpy(rng.integers(len(answers), size=BATCH))
        verdict, answer = model(turned(portraits[chosen], int(rng.integers(8)))), answers[chosen]
        stuck = answer[:, 0]
        guilt = F.binary_cross_entropy_with_logits(verdict[:, 0], stuck,
                                                   stuck + INNOCENT_WEIGHT * (1 - stuck))
        return guilt + 0.3 * (stuck @ (verdict[:, 1:] - answer[:, 1:]).square()).sum() / BATCH

    def report() -> str:
        found, stuck = model(held_out[0])[:, 0] > 0, held_out[1][:, 0] > 0
        return (f"held out: finds {found[stuck].float().mean():.1%} of the stuck, "
                f"and {found[~stuck].float().mean():.2%} of the others")

    training.train(model, training.Optimiser(model, ("verdict",)), loss, report, schedule, output)
