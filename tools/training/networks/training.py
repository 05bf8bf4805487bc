"""What the networks' trainers share: the optimiser, its schedule, and checkpoints."""

import copy
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

import tensors

AVERAGED, AVERAGE_EVERY = 500, 10  # Steps.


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
    # The steps are taken on the small Gram matrix, and applied to the wide one once.
    gram, product = x @ x.T, None
    for step in range(5):
        factor = torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        factor.diagonal().add_(3.4445)
        product = factor if product is None else factor @ product
        gram = factor @ gram @ factor if step < 4 else gram
    return (product @ x).T if tall else product @ x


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
                if matrix.grad is None:
                    continue
                momentum.lerp_(matrix.grad, 0.07)
                direction = orthogonalised(matrix.grad.lerp(momentum, 0.93).flatten(1))
                scale = max(1, direction.shape[0] / direction.shape[1]) ** 0.5
                matrix.mul_(1 - rate * decay).sub_(direction.reshape(matrix.shape),
                                                   alpha=rate * scale)


def save(model: nn.Module, step: int, path: Path) -> None:
    """Rounds the model's weights to the 16 bits that are stored, so that its example is theirs."""
    with torch.no_grad():
        stored = {name: value.copy_(value.half()).half()
                  for name, value in model.state_dict().items()}
        stored |= {f"example.{name}": value for name, value in model.example().items()}
    stored["step"] = torch.tensor([float(step)])
    tensors.write(path, {name: value.numpy() for name, value in stored.items()})


def load(model: nn.Module, path: Path) -> int:
    """Returns the step at which the weights were saved."""
    stored = tensors.read(path)
    for name, value in model.state_dict().items():
        value.copy_(torch.from_numpy(stored[name]).view(value.shape))
    return int(stored["step"].item()) if "step" in stored else 0


def begin(model: nn.Module, optimiser: Optimiser, checkpoint: Path, run: Run) -> tuple[int, bool]:
    """Returns the steps that are done, and whether the optimiser remembers them."""
    if run.resume and checkpoint.exists():
        done, weights, optimiser.momenta, adam = torch.load(checkpoint)
        model.load_state_dict(weights)
        optimiser.adam.load_state_dict(adam)
        return done, True
    done = load(model, run.start) if run.start else 0
    return done * run.resume, False


def train(model: nn.Module, optimiser: Optimiser,
          loss: Callable[[int, np.random.Generator], Tensor], report: Callable[[], str],
          run: Run) -> None:
    """The rate warms up, holds, and falls in a straight line. Each report writes a checkpoint, and
    the mean of the latest weights, which is better than the last."""
    torch.set_flush_denormal(True)
    checkpoint = run.output.with_name(run.output.name + ".checkpoint")
    done, warm = begin(model, optimiser, checkpoint, run)
    mean = copy.deepcopy(model.state_dict())
    began, total = time.monotonic(), 0.0
    for step in range(done + 1, run.steps + 1):
        value = loss(step, np.random.default_rng([run.steps, step]))
        model.zero_grad()
        value.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0, error_if_nonfinite=True)
        share = min(1 if warm else (step - done) / 100, 1, (1 - step / run.steps) / 0.8 + 0.005)
        optimiser.step(run.rate * share, run.decay)
        total += value.item()
        if step % AVERAGE_EVERY == 0:
            for name, weights in model.state_dict().items():
                mean[name].lerp_(weights, AVERAGE_EVERY / min((step - done) / 10 + 10, AVERAGED))
        if step % run.report_every == 0 or step == run.steps:
            latest, draft = copy.deepcopy(model.state_dict()), checkpoint.with_suffix(".partial")
            torch.save((step, latest, optimiser.momenta, optimiser.adam.state_dict()), draft)
            draft.replace(checkpoint)
            model.load_state_dict(mean)
            save(model, step, run.output)
            with torch.no_grad():
                print(f"step {step}, {time.monotonic() - began:.0f} s:",
                      f"loss {total / run.report_every:.4f};", report(), flush=True)
            model.load_state_dict(latest)
            total = 0.0
    checkpoint.unlink(missing_ok=True)
