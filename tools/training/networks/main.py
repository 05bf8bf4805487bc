"""Trains one of the networks. docs/training.md describes them."""

import argparse
from pathlib import Path

import core
import estimator
import estimator_features
import hot_pixel_classifier
import hot_pixel_samples
import refiner
import refiner_samples
import sample_cache
import sample_pool
import sources
import training

# What makes each one's samples, and what trains it.
ON_KEPT_SAMPLES = {
    "estimator": (estimator_features, estimator.train),
    "hot-pixels": (hot_pixel_samples, hot_pixel_classifier.train),
}
ON_KEPT_SAMPLES["inspector"] = ON_KEPT_SAMPLES["hot-pixels"]  # A released name.
REFINERS = {"refiner": refiner.NORMAL, "refiner-high": refiner.HIGH}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/learn", description=__doc__)
    parser.add_argument("network", choices=[*ON_KEPT_SAMPLES, *REFINERS])
    parser.add_argument("pictures", type=Path, help="a folder with cc0, cid22, grey and sidd")
    parser.add_argument("work", type=Path, help="a folder for the samples and Debian's pictures")
    parser.add_argument("output", type=Path)
    parser.add_argument("--family", choices=core.FAMILIES, default="raw",
                        help="of the noise, for a refiner")
    parser.add_argument("--photographs", type=int, default=10000, help="held in memory")
    parser.add_argument("--held-out", type=int, default=1000, help="photographs for the reports")
    parser.add_argument("--steps", type=int, default=10000)
    parser.add_argument("--rate", type=float, default=0.01)
    parser.add_argument("--decay", type=float, default=0.03, help="of the weights")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--resume", action="store_true",
                        help="from OUTPUT.checkpoint, or else from the step of --start")
    parser.add_argument("--report-every", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=2, help="for simulating")
    options = parser.parse_args()

    sources.fetch(options.work)
    where = sources.Sources(options.pictures, options.work, held_out=False)
    maker, train = ON_KEPT_SAMPLES.get(options.network, (refiner_samples, None))
    held_out = sample_cache.load(maker, where._replace(held_out=True), options.held_out,
                                 options.threads)
    run = training.Run(options.steps, options.rate, options.decay, options.report_every,
                       options.start, options.resume, options.output)
    if train:
        train(sample_cache.load(maker, where, options.photographs, options.threads), held_out, run)
    else:
        pool = sample_pool.Pool(maker, where, core.FAMILIES.index(options.family),
                                options.photographs)
        refiner.train(REFINERS[options.network], pool, held_out, run)


if __name__ == "__main__":
    main()
