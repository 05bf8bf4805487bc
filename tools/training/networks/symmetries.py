"""The eight flips and turns of the second stage's samples."""

from functools import cache

import numpy as np

from core import CHANNELS, REFINER_INPUTS
from native import Array

COUNT = 8
# Places in the Inputs of core/stages/refine_features.c: it starts with groups of pixels.
GROUPS, SLOPES = 2 * CHANNELS + 2, 35


def turned(places: Array, turn: int) -> Array:
    """Along its first two axes."""
    places = places[::-1 if turn & 2 else 1, ::-1 if turn & 1 else 1]
    return places.swapaxes(0, 1) if turn & 4 else places


def group_order(groups: int, turn: int) -> Array:
    pixels = turned(np.arange(4).reshape(2, 2), turn).ravel()
    return np.asarray((4 * np.arange(groups)[:, None] + pixels).ravel())


@cache
def input_matrix(turn: int) -> Array:
    """Takes a place's inputs to those of the turned picture."""
    matrix = np.eye(REFINER_INPUTS, dtype=np.float32)
    matrix[:, :4 * GROUPS] = matrix[:, group_order(GROUPS, turn)]
    slope = np.diag([-1 if turn & 1 else 1, -1 if turn & 2 else 1])[:, ::-1 if turn & 4 else 1]
    slopes = slice(SLOPES, SLOPES + 2 * CHANNELS)
    matrix[slopes, slopes] = np.kron(np.eye(CHANNELS), slope)
    return matrix
