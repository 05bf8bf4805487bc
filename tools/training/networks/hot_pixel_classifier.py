"""The network of core/stages/stuck.c, and its training."""

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

import examples
import training
from core import CHANNELS, NEIGHBOURHOOD
from sample_cache import Samples

WIDTH = 64
SIDE = 9
BATCH = 512
# In a real photograph stuck pixels are far rarer than here, and a lost star is the worse mistake.
FALSE_ALARM_WEIGHT = 4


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


def cases(samples: Samples) -> tuple[Tensor, Tensor]:
    present = samples["answers"][..., 0] >= 0
    neighbourhoods, answers = (torch.from_numpy(samples[name][present]).float()
                               for name in ("neighbourhoods", "answers"))
    return neighbourhoods, answers


def train(samples: Samples, held_out: Samples, run: training.Run) -> None:
    torch.manual_seed(1)
    model = Classifier()
    neighbourhoods, answers = cases(samples)
    unseen, unseen_answers = cases(held_out)

    def loss(step: int, rng: np.random.Generator) -> Tensor:
        chosen = torch.from_numpy(rng.integers(len(answers), size=BATCH))
        output = model(turned(neighbourhoods[chosen], int(rng.integers(8))))
        answer = answers[chosen]
        stuck = answer[:, 0]
        mistakes = F.binary_cross_entropy_with_logits(output[:, 0], stuck,
                                                      stuck + FALSE_ALARM_WEIGHT * (1 - stuck))
        return mistakes + 0.3 * (stuck @ (output[:, 1:] - answer[:, 1:]).square()).sum() / BATCH

    def report() -> str:
        found, stuck = model(unseen)[:, 0] > 0, unseen_answers[:, 0] > 0
        return (f"held out: finds {found[stuck].float().mean():.1%} of the stuck, "
                f"and {found[~stuck].float().mean():.2%} of the others")

    training.train(model, training.Optimiser(model, ("output",)), loss, report, run)
