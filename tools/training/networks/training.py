"""What the networks' trainers share: the optimiser, its schedule, and checkpoints."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

import tensors


class Run(NamedTuple):
    steps: int
    rate: float
    decay: float  # Of the weights.
    report_every: int
    start: Path | None  # Weights to go on from.
    resume: bool
    output: Path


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


def train(model: nn.Module, optimiser: Optimiser, loss: Callable[[np.random.Generator], Tensor],
          report: Callable[[], str], run: Run) -> None:
    """The rate warms up, holds, and falls in a straight line. Each report writes the weights, and
    a checkpoint from which a stopped run ends as an unbroken one would."""
    torch.set_flush_denormal(True)
    checkpoint, done = run.output.with_name(run.output.name + ".checkpoint"), 0
    if run.resume and checkpoint.exists():
        done, weights, optimiser.momenta, adam = torch.load(checkpoint)
        model.load_state_dict(weights)
        optimiser.adam.load_state_dict(adam)
    elif run.start:
        load(model, run.start)
    began, total = time.monotonic(), 0.0
    for step in range(done + 1, run.steps + 1):
        value = loss(np.random.default_rng([run.steps, step]))
        model.zero_grad()
        value.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0, error_if_nonfinite=True)
        share = min(step / 100, 1, (1 - step / run.steps) / 0.8 + 0.005)
        optimiser.step(run.rate * share, run.decay)
        total += value.item()
        if step % run.report_every == 0 or step == run.steps:
            save(model, run.output)
            draft = checkpoint.with_suffix(".partial")
            torch.save((step, model.state_dict(), optimiser.momenta, optimiser.adam.state_dict()),
                       draft)
            draft.replace(checkpoint)
            with torch.no_grad():
                print(f"step {step}, {time.monotonic() - began:.0f} s:",
                      f"loss {total / run.report_every:.4f};", report(), flush=True)
            total = 0.0
    checkpoint.unlink()
