"""Trains one of the networks. docs/training.md describes them."""

import argparse
from pathlib import Path

import estimator_training
import hot_pixel_classifier
import hot_pixel_samples
import refiner
import refiner_samples
import sample_cache
import sources
import training

NETWORKS = ("estimator", "refiner", "hot-pixels")
REFINER_SERIES_LENGTH = 10 ** 6


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/learn", description=__doc__)
    parser.add_argument("network", choices=NETWORKS)
    parser.add_argument("pictures", type=Path, help="the folder that data/README.md describes")
    parser.add_argument("work", type=Path, help="a folder for the samples and Debian's pictures")
    parser.add_argument("output", type=Path)
    parser.add_argument("--photographs", type=int, default=10000, help="to learn from")
    parser.add_argument("--series", type=int, choices=range(10), default=0,
                        help="each gives the estimator or the refiner other photographs")
    parser.add_argument("--held-out", type=int, default=1000, help="photographs for the reports")
    parser.add_argument("--steps", type=int, default=10000)
    parser.add_argument("--rate", type=float, default=0.01)
    parser.add_argument("--decay", type=float, default=0.03, help="of the weights")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--frozen", action="store_true",
                        help="the estimator's convolutions stay as they start")
    parser.add_argument("--resume", action="store_true",
                        help="from OUTPUT.checkpoint, or else from the step of --start")
    parser.add_argument("--report-every", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=2, help="for simulating")
    options = parser.parse_args()

    sources.fetch(options.work)
    sources.prepare_photographs(options.pictures, options.work, options.threads)
    where = sources.Sources(options.pictures, options.work, held_out=False)
    sets = (where, options.photographs), (where._replace(held_out=True), options.held_out)
    run = training.Run(options.steps, options.rate, options.decay, options.report_every,
                       options.start, options.resume, options.output)
    if options.network == "estimator":
        samples = estimator_training.shards_of(*sets[0], options.threads, options.series)
        held_out = estimator_training.shards_of(*sets[1], options.threads)
        estimator_training.train(samples, held_out, run, options.frozen)
    elif options.network == "hot-pixels":
        candidates, judged = (sample_cache.load(hot_pixel_samples, *one, options.threads)
                              for one in sets)
        hot_pixel_classifier.train(candidates, judged, run)
    else:
        firsts = options.series * REFINER_SERIES_LENGTH, 0
        shards, judged_shards = (
            sample_cache.shards(refiner_samples, one,
                                range(first, first + count, sample_cache.SHARD), options.threads)
            for (one, count), first in zip(sets, firsts))
        refiner.train(shards, judged_shards, run)


if __name__ == "__main__":
    main()
