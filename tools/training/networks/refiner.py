"""The network of the second stage, and its training."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from torch import Tensor

import dataset
import examples
import graph
import symmetries
import training
from core import CHANNELS, REFINER_INPUTS, REFINER_OUTPUTS
from native import Array
from nodes import Level, u_net
from refiner_samples import INPUT_STEPS, KINDS, LOCAL_INPUTS, kind_of
from sample_cache import FIRST_HELD_OUT, SHARD


LEVELS = [Level(32, "p", "g"), Level(48, "g"), Level(64, "g")]
CROP = 32  # Its side, in groups.
# Many small crops teach more than a few large ones, but the network sees zeros beyond a crop. So
# the error at its border is left out.
GROUPS_PER_STEP, BORDER = 28 * 32 * 32, 2
REPORT_CROP = 96
# Left exact, the inputs that are the same all over a photograph would tell which one it is.
JITTER = 0.25
# It nearly doubles the speed where the processor has it.
PRECISION = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32


class Refiner(graph.Network):
    def __init__(self) -> None:
        super().__init__(u_net(REFINER_INPUTS, LEVELS, REFINER_OUTPUTS))

    def example(self) -> dict[str, Tensor]:
        inputs = torch.from_numpy(examples.refiner_inputs())
        return {"outputs": self(inputs[None])[0][examples.REFINER_MIDDLE]}


def crops(samples: Sequence[Array], corners: Sequence[Sequence[int]], side: int,
          turn: int = 0) -> dict[str, Tensor]:
    def cut(name: str) -> list[Array]:
        return [symmetries.turned(sample[name][y:y + side, x:x + side], turn)
                for sample, (y, x) in zip(samples, corners)]

    inputs = np.zeros((len(samples), side, side, REFINER_INPUTS), np.int8)
    np.stack(cut("inputs"), out=inputs[..., :LOCAL_INPUTS])
    batch = {name: torch.from_numpy(np.stack([sample[name] for sample in samples]))
             for name in ("noise", "tint", "power")}
    batch |= {name: torch.from_numpy(np.stack(cut(name))).float() for name in ("units", "error")}
    turning = torch.from_numpy(symmetries.input_matrix(turn) / INPUT_STEPS).to(PRECISION)
    batch["inputs"] = torch.from_numpy(inputs).to(PRECISION) @ turning
    order = torch.from_numpy(symmetries.group_order(CHANNELS, turn))
    batch["error"] = batch["error"] @ torch.eye(4 * CHANNELS)[:, order]
    return batch


def errors(model: Refiner, batch: Mapping[str, Tensor]) -> tuple[Tensor, Tensor]:
    """Each crop's mean squared error in RGB, before and after."""
    inner = np.s_[:, BORDER:-BORDER, BORDER:-BORDER]
    batch["inputs"][..., LOCAL_INPUTS:] = batch["noise"][:, None, None]
    outputs = model(batch["inputs"])[inner][..., :4 * CHANNELS].float()
    correction = (outputs * batch["units"][inner].repeat_interleave(4, 3)).flatten(1, 2)
    untint = torch.eye(CHANNELS).repeat(len(correction), 1, 1)
    untint[:, 1:, 0] = -batch["tint"]
    error = batch["error"][inner].flatten(1, 2)
    left = error - correction @ torch.kron(untint, torch.eye(4)[None])
    return error.square().mean((1, 2)), left.square().mean((1, 2))


def unnoticed(batch: Mapping[str, Tensor]) -> Tensor:
    """An error under which there is nothing left to gain, in squared 8-bit levels."""
    return 0.01 * batch["power"][:, 1] + 0.3


def loss_of(model: Refiner, samples: Sequence[Array], side: int,
            rng: np.random.Generator) -> Tensor:
    # On the grid of the features' cells.
    corners = 2 * rng.integers(0, (dataset.SIDE // 2 - side) // 2 + 1, (len(samples), 2))
    batch = crops(samples, [(int(y), int(x)) for y, x in corners], side,
                  int(rng.integers(symmetries.COUNT)))
    batch["noise"] += torch.from_numpy(rng.normal(0, JITTER, batch["noise"].shape)).float()
    before, after = errors(model, batch)
    # Relative, as PSNR is: half to the crop's own error, and half to its photograph's.
    return ((after - before) / ((before + batch["power"][:, 0]) / 2 + unnoticed(batch))).mean()


def gain_of(model: Refiner, sample: Array) -> float:
    """In dB."""
    corner = (dataset.SIDE // 2 - REPORT_CROP) // 2
    batch = crops([sample], [(corner, corner)], REPORT_CROP)
    before, after = (error + unnoticed(batch) for error in errors(model, batch))
    return float(10 * torch.log10(before / after))


def train(shards: Sequence[Array], held_out: Sequence[Array], run: training.Run) -> None:
    torch.manual_seed(1)
    model = Refiner()

    def loss(step: int, rng: np.random.Generator) -> Tensor:
        chosen = rng.integers((len(shards), SHARD), size=(GROUPS_PER_STEP // CROP ** 2, 2))
        return loss_of(model, [shards[shard][i] for shard, i in chosen], CROP, rng)

    def report() -> str:
        gains = np.array([gain_of(model, sample) for shard in held_out for sample in shard])
        kinds = np.array([kind_of(FIRST_HELD_OUT + i) for i in range(len(gains))])
        return f"dB gained: {gains.mean():.3f}, at least {gains.min():.2f}; " + ", ".join(
            f"{kind} {gains[kinds == kind].mean():.2f}" for kind in KINDS if kind in kinds)

    optimiser = training.Optimiser(model, (f"layers.{len(model.layers)}.",))
    training.train(model, optimiser, loss, report, run)
