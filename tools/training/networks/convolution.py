"""convolution.c on arrays. Weights go by output, row, column and input."""

import ctypes
from functools import cache

import numpy as np

from native import Array, built

ALONG_A_LINE = np.array([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]])
# From a kernel's 9 weights to those of Winograd's 36 products.
TO_PRODUCTS = np.kron(ALONG_A_LINE / 24, ALONG_A_LINE / 24).astype(np.float32)


@cache
def library() -> ctypes.CDLL:
    return ctypes.CDLL(str(built("libdct2net-convolution.so")))


def call(name: str, *arrays: Array | None) -> None:
    function = library()[f"convolution_{name}"]
    function.restype = ctypes.c_bool
    if not function(*(None if a is None else ctypes.c_void_p(a.ctypes.data) for a in arrays)):
        raise MemoryError


def shape_of(inputs: Array, weights: Array, rectified: bool) -> Array:
    count, height, side, channels = inputs.shape
    if count % 2 or height != side or side % 4 or channels % 16 or len(weights) % 16:
        raise ValueError(f"cannot convolve {inputs.shape} with {weights.shape}")
    return np.array([count, side, channels, len(weights), rectified], np.int32)


def forward(inputs: Array, weights: Array, biases: Array, addend: Array | None,
            rectified: bool) -> Array:
    outputs = np.empty((*inputs.shape[:3], len(weights)), np.float32)
    call("forward", shape_of(inputs, weights, rectified), np.ascontiguousarray(inputs),
         TO_PRODUCTS @ weights.transpose(1, 2, 3, 0).reshape(9, -1), biases,
         None if addend is None else np.ascontiguousarray(addend), outputs)
    return outputs


def backward(inputs: Array, weights: Array, outputs: Array, by_outputs: Array,
             rectified: bool) -> tuple[Array, Array, Array]:
    """The gradients by the inputs, the weights and the biases."""
    by_outputs = np.ascontiguousarray(by_outputs)
    by_inputs, by_products, by_biases = (
        np.zeros(shape, np.float32)
        for shape in (inputs.shape, (36, weights.size // 9), len(weights)))
    addresses = [a.ctypes.data for a in (outputs, by_outputs, by_inputs, by_products, by_biases)]
    call("backward", shape_of(inputs, weights, rectified), np.ascontiguousarray(inputs),
         TO_PRODUCTS @ weights.transpose(1, 2, 0, 3).reshape(9, -1), np.array(addresses, np.uintp))
    by_weights = (TO_PRODUCTS.T @ by_products).reshape(3, 3, -1, len(weights))
    return by_inputs, np.ascontiguousarray(by_weights.transpose(3, 0, 1, 2)), by_biases
