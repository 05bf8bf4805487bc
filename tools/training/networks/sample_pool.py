"""Samples that are made while training goes on, so that none is seen more than a few times."""

import os
from types import ModuleType
from typing import Any

import numpy as np

import sample_cache
from native import Array
from sources import Sources

Sample = dict[str, Array]


class Pool:
    """Holds `size` samples in memory, and leaves each in the work folder for other runs."""

    def __init__(self, maker: ModuleType, where: Sources, size: int) -> None:
        self.maker, self.where, self.size = maker, where, size
        self.folder = sample_cache.folder_of(maker, where)
        self.samples: dict[int, Sample] = {}

    def fetch(self, index: int) -> Sample:
        path, draft = self.folder / f"one-{index}.npz", self.folder / f"draft-{os.getpid()}.npz"
        if path.exists():
            with np.load(path) as stored:
                return dict(stored)
        sample: dict[str, Any] = self.maker.gather(self.where, index)
        np.savez(draft, **sample)
        draft.replace(path)
        return sample

    def draw(self, first: int, count: int, rng: np.random.Generator) -> list[Sample]:
        """Of those from `first` on."""
        self.samples = {index: sample for index, sample in self.samples.items() if index >= first}
        chosen = [first + int(i) for i in rng.integers(self.size, size=count)]
        self.samples |= {index: self.fetch(index) for index in {*chosen} - self.samples.keys()}
        return [self.samples[index] for index in chosen]
