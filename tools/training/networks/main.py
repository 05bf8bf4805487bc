"""Trains one of the networks. docs/training.md describes them."""

import argparse
from collections.abc import Callable
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import estimator
import estimator_features
import hot_pixel_classifier
import refiner_samples
import hot_pixel_samples
import refiner
import training
from native import Array

Gatherer = Callable[[Path, Path, int], dict[str, Array]]

# What each learns from, and how.
NETWORKS = {
    "estimator": (estimator_features.gather, estimator.train),
    "refiner": (refiner_samples.gather, refiner.train),
    "hot-pixels": (hot_pixel_samples.gather, hot_pixel_classifier.train),
}
NETWORKS["inspector"] = NETWORKS["hot-pixels"]  # A released name.


def gathered(gather: Gatherer, options: argparse.Namespace) -> dict[str, Array]:
    """The dataset's first photographs as `gather` prepares them, kept in the work folder."""
    folder = options.work / f"{gather.__module__}-{options.photographs}"
    if not (folder / "complete").exists():
        folder.mkdir(parents=True, exist_ok=True)
        stores: dict[str, Array] = {}
        with Pool(options.threads) as pool:
            prepared = pool.imap(partial(gather, options.pictures, options.work),
                                 range(options.photographs), 8)
            for index, parts in enumerate(prepared):
                for key, part in parts.items():
                    if key not in stores:
                        stores[key] = np.lib.format.open_memmap(  # type: ignore[no-untyped-call]
                            folder / f"{key}.npy", "w+", part.dtype,
                            (options.photographs, *part.shape))
                    stores[key][index] = part
        (folder / "complete").touch()
    return {path.stem: np.load(path) for path in folder.glob("*.npy")}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/learn", description=__doc__)
    parser.add_argument("network", choices=NETWORKS)
    parser.add_argument("pictures", type=Path, help="the folder that holds cc0, cid22 and sidd")
    parser.add_argument("work", type=Path, help="a folder for the simulated photographs")
    parser.add_argument("output", type=Path)
    parser.add_argument("--photographs", type=int, default=10000)
    parser.add_argument("--steps", type=int, default=10000)
    parser.add_argument("--rate", type=float, default=0.01)
    parser.add_argument("--decay", type=float, default=0.03, help="of the weights")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--report-every", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=2, help="for simulating")
    options = parser.parse_args()

    schedule = training.Schedule(options.steps, options.rate, options.decay, options.report_every)
    gather, train = NETWORKS[options.network]
    train(gathered(gather, options), schedule, options.start, options.output)


if __name__ == "__main__":
    main()
