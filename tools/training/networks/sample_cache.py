"""Keeps a network's samples in the work folder, under a hash of the files that made them."""

import hashlib
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import sources
from native import TOP, Array
from sources import Sources

SHARD = 250
FIRST_HELD_OUT = 10 ** 8
DATASET_FILES = ("tools/simulator/*", "tools/common/picture.c", "tools/common/random.h",
                 "tools/common/bindings/simulator.*", "tools/training/networks/dataset.py",
                 "tools/training/networks/scenes.py", "tools/training/networks/sources.py")

Samples = dict[str, Array]


def folder_of(maker: ModuleType, where: Sources) -> Path:
    """`maker` has `gather`, and names in MADE_BY what else that depends on."""
    code = [path for pattern in (*DATASET_FILES, *maker.MADE_BY)
            for path in sorted(TOP.glob(pattern))]
    pictures = [*sources.colour(where), *sources.grey(where), *sources.surfaces(where),
                *sources.real_pairs(where)]
    digest = hashlib.sha256()
    for path in [Path(str(maker.__file__)), *code, *dict.fromkeys(pictures)]:
        digest.update(path.read_bytes())
    folder = where.work / f"{maker.__name__}-{digest.hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def load(maker: ModuleType, where: Sources, count: int, processes: int) -> Samples:
    """Makes those that are missing. A run that is stopped loses at most one shard."""
    folder = folder_of(maker, where)
    samples: Samples = {}
    with Pool(processes) as pool:
        for start in range(0, count, SHARD):
            path, first = folder / f"{start}.npz", start + FIRST_HELD_OUT * where.held_out
            if not path.exists():
                made = pool.map(partial(maker.gather, where), range(first, first + SHARD), 5)
                stacked: dict[str, Any] = {name: np.stack([one[name] for one in made])
                                           for name in made[0]}
                np.savez(folder / "draft", **stacked)
                (folder / "draft.npz").rename(path)
            with np.load(path) as shard:
                for name, values in shard.items():
                    if name not in samples:
                        samples[name] = np.empty((count, *values.shape[1:]), values.dtype)
                    samples[name][start:start + SHARD] = values[:count - start]
    return samples
