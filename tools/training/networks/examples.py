"""The inputs on which each file of weights records what the trainer's model gave."""

import numpy as np

from core import BLOCK, NEIGHBOURHOOD, REFINER_INPUTS, SQUARE_BLOCKS
from estimator_samples import GRID
from native import Array

REFINER_SIDE = 112
REFINER_MIDDLE = np.s_[52:60, 52:60]  # Too far from the border to depend on what lies beyond it.


def scatter(*shape: int) -> Array:
    """Values from -1 to 1 that look random, and are the same with every NumPy."""
    index = np.arange(np.prod(shape), dtype=np.int64)
    return np.asarray((index * index * 7919 % 10007) / 5003 - 1, np.float32).reshape(shape)


def estimator_blocks() -> Array:
    """Half of the squares are noisier than the others."""
    blocks = np.empty((GRID * GRID, 1 + SQUARE_BLOCKS), BLOCK)
    for name, scale in ("bands", 0.3), ("correlation", 0.2), ("mean", 0.1), ("pixels", 40):
        blocks[name] = scale * scatter(*blocks[name].shape)
    blocks["mean"][..., 0] = 0.5 + 3 * blocks["mean"][..., 0]
    blocks["bands"] += np.repeat([1, 2], len(blocks) // 2)[:, None, None, None]
    return blocks


def refiner_inputs() -> Array:
    return scatter(REFINER_SIDE, REFINER_SIDE, REFINER_INPUTS)


def neighbourhoods() -> Array:
    return scatter(8, NEIGHBOURHOOD) / 2
