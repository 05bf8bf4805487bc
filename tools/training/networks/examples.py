"""The inputs on which each file of weights records what the trainer's model gave."""

import numpy as np

from core import BLOCK_FEATURES, NEIGHBOURHOOD, REFINER_INPUTS
from estimator_features import BRIGHTNESS, GRID
from native import Array

REFINER_SIDE = 112
REFINER_MIDDLE = np.s_[52:60, 52:60]  # Too far from the border to depend on what lies beyond it.


def scatter(*shape: int) -> Array:
    """Values from -1 to 1 that look random, and are the same with every NumPy."""
    index = np.arange(np.prod(shape), dtype=np.int64)
    return np.asarray((index * index * 7919 % 10007) / 5003 - 1, np.float32).reshape(shape)


def estimator_blocks() -> Array:
    blocks = scatter(GRID, GRID, BLOCK_FEATURES) / 4
    blocks[..., BRIGHTNESS] = 0.5 + 2 * blocks[..., BRIGHTNESS]
    blocks[:, GRID // 2:, 0] += 0.5
    return blocks


def refiner_inputs() -> Array:
    return scatter(REFINER_SIDE, REFINER_SIDE, REFINER_INPUTS)


def neighbourhoods() -> Array:
    return scatter(8, NEIGHBOURHOOD) / 2
