"""Samples that are made while training goes on, and kept in the work folder."""

import os
from types import ModuleType

import numpy as np

import sample_cache
from native import Array
from sources import Sources

Sample = dict[str, Array]


class Pool:
    """It only grows, by 3 MB a sample. From the latest thousand alone, a network learns each
    photograph's own error of measurement, and does worse on new ones."""

    def __init__(self, maker: ModuleType, where: Sources, size: int) -> None:
        self.maker, self.where, self.size = maker, where, size
        self.folder = sample_cache.folder_of(maker, where)
        self.samples: dict[int, Sample] = {}

    def fetch(self, index: int) -> Sample:
        path, draft = self.folder / f"one-{index}.npy", self.folder / f"draft-{os.getpid()}.npy"
        if not path.exists():
            sample: Sample = self.maker.gather(self.where, index)
            fields = [(name, values.dtype, values.shape) for name, values in sample.items()]
            np.save(draft, np.array([tuple(sample.values())], fields))
            draft.replace(path)
        stored = np.load(path)
        return {name: stored[name][0] for name in stored.dtype.names}

    def draw(self, added: int, count: int, rng: np.random.Generator) -> list[Sample]:
        """Once it has grown by so many."""
        chosen = [int(index) for index in rng.integers(self.size + added, size=count)]
        self.samples |= {index: self.fetch(index) for index in {*chosen} - self.samples.keys()}
        return [self.samples[index] for index in chosen]
