"""The rows of the tensor `nodes`, which describes a network to the core."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    INPUT = 0
    POINTWISE = 1
    CONVOLUTION = 2
    HALVING = 3
    DOUBLING = 4
    GATE = 5


class Node(NamedTuple):
    kind: Kind
    channels: int
    rectified: bool = False
    addend: int = 0


class Level(NamedTuple):
    """One size of a U-Net. A block is a convolution and a second layer, added to its input. Each
    letter stands for one: `p` is rectified and then pointwise, `g` is gated and then pointwise, and
    `c` is gated and then convolves again."""

    channels: int
    down: str
    up: str = ""


def weights_shape(nodes: Sequence[Node], index: int) -> tuple[int, int]:
    """Outputs and inputs."""
    kind = nodes[index].kind
    places = {Kind.CONVOLUTION: 9, Kind.HALVING: 4}.get(kind, 1)
    return (nodes[index].channels * (4 if kind == Kind.DOUBLING else 1),
            places * nodes[index - 1].channels)


def u_net(inputs: int, levels: Sequence[Level], outputs: int) -> list[Node]:
    nodes = [Node(Kind.INPUT, inputs)]
    skips: list[int] = []

    def add_blocks(letters: str, channels: int) -> None:
        for letter in letters:
            second = Kind.CONVOLUTION if letter == "c" else Kind.POINTWISE
            start = len(nodes) - 1
            nodes.append(Node(Kind.CONVOLUTION, channels, rectified=letter == "p"))
            if letter != "p":
                nodes.append(Node(Kind.GATE, channels, addend=start))
            nodes.append(Node(second, channels, addend=start))

    for level in levels:
        nodes.append(Node(Kind.HALVING if skips else Kind.POINTWISE, level.channels))
        add_blocks(level.down, level.channels)
        skips.append(len(nodes) - 1)
    for level, skip in reversed([*zip(levels, skips[:-1])]):
        nodes.append(Node(Kind.DOUBLING, level.channels, addend=skip))
        add_blocks(level.up, level.channels)
    return [*nodes, Node(Kind.POINTWISE, outputs)]
