"""Samples that are made while training goes on, and kept in the work folder."""

import os
from types import ModuleType

import numpy as np

import sample_cache
from native import Array
from sources import Sources

Sample = dict[str, Array]


class Pool:
    """Those of one family of noise. It only grows, by 1.3 MB a sample: from the latest thousand
    alone, a network learns each photograph's own error of measurement."""

    def __init__(self, maker: ModuleType, where: Sources, family: int, size: int) -> None:
        self.maker, self.where, self.family, self.size = maker, where, family, size
        self.folder = sample_cache.folder_of(maker, where)
        self.samples: list[Sample] = []
        self.photographs = 0  # Of any family, that it has looked at.

    def fetch(self, index: int) -> Sample:
        path, draft = self.folder / f"one-{index}.npy", self.folder / f"draft-{os.getpid()}.npy"
        if not path.exists():
            sample: Sample = self.maker.gather(self.where, index)
            fields = [(name, values.dtype, values.shape) for name, values in sample.items()]
            np.save(draft, np.array([tuple(sample.values())], fields))
            draft.replace(path)
        stored = np.load(path, mmap_mode="r")
        return {name: stored[name][0] for name in stored.dtype.names}

    def draw(self, added: int, count: int, rng: np.random.Generator) -> list[Sample]:
        """Once it has looked at so many more photographs."""
        while self.photographs < self.size + added or not self.samples:
            sample = self.fetch(self.photographs)
            self.photographs += 1
            if sample["family"] == self.family:
                self.samples.append({name: np.array(values) for name, values in sample.items()})
        return [self.samples[index] for index in rng.integers(len(self.samples), size=count)]
