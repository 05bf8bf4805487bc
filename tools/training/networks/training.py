"""What the networks' trainers share: the optimiser, its schedule, and checkpoints."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import torch
from torch import Tensor, nn

import tensors


class Schedule(NamedTuple):
    steps: int
    rate: float
    decay: float  # Of the weights.
    report_every: int


def orthogonalised(matrix: Tensor) -> Tensor:
    """The nearest matrix whose singular values are all about 1, by Newton-Schulz steps."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = (matrix.T if tall else matrix) / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.T if tall else x


class Optimiser:
    """Muon, which steps along the orthogonalised momentum, for matrices; Adam for the rest."""

    def __init__(self, model: nn.Module, last_layers: tuple[str, ...]) -> None:
        named = dict(model.named_parameters())
        inner = [
            name for name in named if named[name].ndim > 1 and not name.startswith(last_layers)
        ]
        self.matrices = [named.pop(name) for name in inner]
        self.momenta = [torch.zeros_like(matrix) for matrix in self.matrices]
        self.adam = torch.optim.Adam(named.values(), betas=(0.9, 0.99), fused=True)

    def step(self, rate: float, decay: float) -> None:
        self.adam.param_groups[0]["lr"] = rate / 5
        self.adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(self.matrices, self.momenta):
                momentum.lerp_(matrix.grad, 0.07)
                direction = orthogonalised(matrix.grad.lerp(momentum, 0.93).flatten(1))
                scale = max(1, direction.shape[0] / direction.shape[1]) ** 0.5
                matrix.mul_(1 - rate * decay).sub_(direction.reshape(matrix.shape),
                                                   alpha=rate * scale)


def save(model: nn.Module, path: Path) -> None:
    """A convolution's inputs are stored by row, column and then channel, as the core has them."""
    with torch.no_grad():
        stored = {name: value.permute(0, 2, 3, 1) if value.ndim == 4 else value
                  for name, value in model.state_dict().items()}
        stored |= {f"example.{name}": value for name, value in model.example().items()}
    tensors.write(path, {name: value.numpy() for name, value in stored.items()})


def load(model: nn.Module, path: Path) -> None:
    stored = tensors.read(path)
    for name, value in model.state_dict().items():
        target = value.permute(0, 2, 3, 1) if value.ndim == 4 else value
        target.copy_(torch.from_numpy(stored[name]).view(target.shape))


def train(model: nn.Module, optimiser: Optimiser, loss: Callable[[], Tensor],
          report: Callable[[], str], schedule: Schedule, output: Path) -> None:
    """Writes `output` at every report. The rate warms up, holds, and falls in a straight line."""
    torch.set_flush_denormal(True)
    start, total = time.monotonic(), 0.0
    for step in range(1, schedule.steps + 1):
        value = loss()
        model.zero_grad()
        value.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        share = min(step / 100, 1, (1 - step / schedule.steps) / 0.8 + 0.005)
        optimiser.step(schedule.rate * share, schedule.decay)
        total += value.item()
        if step % schedule.report_every == 0 or step == schedule.steps:
            save(model, output)
            with torch.no_grad():
                print(f"step {step}, {time.monotonic() - start:.0f} s:",
                      f"loss {total / schedule.report_every:.4f};", report(), flush=True)
            total = 0.0
