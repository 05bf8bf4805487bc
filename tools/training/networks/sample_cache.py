"""Keeps a network's samples in the work folder, under a hash of the files that made them."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from types import ModuleType

import numpy as np

from native import TOP, Array
from sources import Sources

SHARD = 100
FIRST_HELD_OUT = 10 ** 8
DATASET_FILES = ("tools/simulator/*", "tools/common/picture.c", "tools/common/random.h",
                 "tools/common/bindings/simulator.*", "tools/common/real/*.*",
                 *(f"tools/training/networks/{name}.py"
                   for name in ("dataset", "graphics", "real_noise", "scenes", "sources")))

Samples = dict[str, Array]


def folder_of(maker: ModuleType, where: Sources) -> Path:
    """`maker` has `gather`, and names in MADE_BY what else that depends on."""
    code = [path for pattern in (*DATASET_FILES, *maker.MADE_BY)
            for path in sorted(TOP.glob(pattern))]
    digest = hashlib.sha256()
    for path in [Path(str(maker.__file__)), *code]:
        digest.update(path.read_bytes())
    folder = where.work / f"{maker.__name__}-{digest.hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def as_record(sample: Samples) -> Array:
    return np.array(tuple(sample.values()),
                    [(name, values.dtype, values.shape) for name, values in sample.items()])


def make_shard(gather: Callable[[Sources, int], Samples], where: Sources, path: Path) -> None:
    first, draft = int(path.stem), path.with_name(f"draft-{path.name}")
    np.save(draft, np.stack([as_record(gather(where, first + i)) for i in range(SHARD)]))
    draft.replace(path)


def shards(maker: ModuleType, where: Sources, firsts: Sequence[int], processes: int) -> list[Array]:
    """Each holds SHARD samples from one of `firsts` on, and stays on disk. Those that are missing
    are made. A run that is stopped loses only the shards that it was making."""
    folder = folder_of(maker, where)
    paths = [folder / f"{first + FIRST_HELD_OUT * where.held_out}.npy" for first in firsts]
    with Pool(processes) as pool:
        pool.map(partial(make_shard, maker.gather, where),
                 [path for path in paths if not path.exists()], 1)
    return [np.load(path, mmap_mode="r") for path in paths]


def load(maker: ModuleType, where: Sources, count: int, processes: int) -> Samples:
    found = shards(maker, where, range(0, count, SHARD), processes)
    return {name: np.concatenate([shard[name] for shard in found])[:count]
            for name in found[0].dtype.names or ()}
