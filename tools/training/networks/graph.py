"""A convolutional network as core/models/graph.h describes it. Tensors have their channels last."""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor, nn

import convolution
from nodes import Kind, Node, weights_shape


class Convolve(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, inputs: Tensor, weights: Tensor, biases: Tensor,
                addend: Tensor | None, rectified: bool) -> Tensor:
        arrays = inputs.numpy(), weights.numpy().reshape(len(weights), 3, 3, -1)
        outputs = convolution.forward(*arrays, biases.numpy(),
                                      None if addend is None else addend.numpy(), rectified)
        context.kept = *arrays, outputs
        context.rectified, context.adds = rectified, addend is not None
        return torch.from_numpy(outputs)

    @staticmethod
    def backward(context: Any, by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        inputs, weights, outputs = context.kept
        by_inputs, by_weights, by_biases = map(torch.from_numpy, convolution.backward(
            inputs, weights, outputs, by_outputs.numpy(), context.rectified))
        if context.adds and context.rectified:
            by_outputs = by_outputs * torch.from_numpy(outputs > 0)
        by_addend = by_outputs if context.adds else None
        return by_inputs, by_weights.flatten(1), by_biases, by_addend, None


def apply(node: Node, layer: nn.Linear, x: Tensor, addend: Tensor | None) -> Tensor:
    if node.kind == Kind.CONVOLUTION:
        return Convolve.apply(x, layer.weight, layer.bias, addend, node.rectified)
    count, height, width, channels = x.shape
    if node.kind == Kind.HALVING:
        x = x.view(count, height // 2, 2, width // 2, 2 * channels).transpose(2, 3).flatten(3)
    x = layer(x)
    if node.kind == Kind.DOUBLING:
        x = x.view(count, height, width, 2, -1).transpose(2, 3).reshape(
            count, 2 * height, 2 * width, -1)
    x = x if addend is None else x + addend
    return x.relu() if node.rectified else x


class Network(nn.Module):
    def __init__(self, nodes: Sequence[Node]) -> None:
        super().__init__()
        self.chain = nodes
        self.register_buffer("nodes", torch.tensor(nodes, dtype=torch.float32))
        self.layers = nn.ModuleDict({
            str(i): nn.Linear(*reversed(weights_shape(nodes, i))) for i in range(1, len(nodes))})
        nn.init.zeros_(self.layers[str(len(nodes) - 1)].weight)
        for layer in self.layers.values():
            nn.init.zeros_(layer.bias)

    def forward(self, inputs: Tensor) -> Tensor:
        results = [inputs]
        for node, layer in zip(self.chain[1:], self.layers.values()):
            addend = results[node.addend] if node.addend else None
            results.append(apply(node, layer, results[-1], addend))
        return results[-1]
