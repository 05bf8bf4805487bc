"""A convolutional network as core/models/graph.h describes it. Tensors have their channels last."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from nodes import Kind, Node, weights_shape


def apply(node: Node, layer: nn.Linear, x: Tensor, addend: Tensor | None) -> Tensor:
    """In the precision of `x`."""
    def layer_on(inputs: Tensor, side: int = 1, stride: int = 1) -> Tensor:
        weights = layer.weight.to(x.dtype).view(len(layer.weight), side, side, -1)
        return F.conv2d(inputs.permute(0, 3, 1, 2), weights.permute(0, 3, 1, 2),
                        layer.bias.to(x.dtype), stride, (side - 1) // 2).permute(0, 2, 3, 1)

    if node.kind == Kind.GATE:
        return x * F.hardtanh(layer_on(addend))
    count, height, width, _ = x.shape
    x = layer_on(x, *{Kind.CONVOLUTION: (3, 1), Kind.HALVING: (2, 2)}.get(node.kind, (1, 1)))
    if node.kind == Kind.DOUBLING:
        x = x.reshape(count, height, width, 2, -1).transpose(2, 3).reshape(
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
        for node, layer in zip(nodes[1:], self.layers.values()):
            nn.init.constant_(layer.bias, 0.5 if node.kind == Kind.GATE else 0)

    def forward(self, inputs: Tensor) -> Tensor:
        results = [inputs]
        for node, layer in zip(self.chain[1:], self.layers.values()):
            addend = results[node.addend] if node.addend else None
            results.append(apply(node, layer, results[-1], addend))
        return results[-1]
