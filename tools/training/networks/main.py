"""Trains one of the networks. docs/training.md describes them."""

import argparse
from pathlib import Path

import estimator
import estimator_features
import hot_pixel_classifier
import hot_pixel_samples
import refiner
import refiner_samples
import sample_cache
import sources
import training

# What makes each one's samples, and what trains it.
NETWORKS = {
    "estimator": (estimator_features, estimator.train),
    "refiner": (refiner_samples, refiner.train),
    "hot-pixels": (hot_pixel_samples, hot_pixel_classifier.train),
}
NETWORKS["inspector"] = NETWORKS["hot-pixels"]  # A released name.


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/learn", description=__doc__)
    parser.add_argument("network", choices=NETWORKS)
    parser.add_argument("pictures", type=Path, help="a folder with cc0, cid22, grey and sidd")
    parser.add_argument("work", type=Path, help="a folder for the samples and the wallpapers")
    parser.add_argument("output", type=Path)
    parser.add_argument("--photographs", type=int, default=10000)
    parser.add_argument("--held-out", type=int, default=1000, help="photographs for the reports")
    parser.add_argument("--steps", type=int, default=10000)
    parser.add_argument("--rate", type=float, default=0.01)
    parser.add_argument("--decay", type=float, default=0.03, help="of the weights")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--resume", action="store_true", help="from OUTPUT.checkpoint, if any")
    parser.add_argument("--report-every", type=int, default=1000)
    parser.add_argument("--threads", type=int, default=2, help="for simulating")
    options = parser.parse_args()

    maker, train = NETWORKS[options.network]
    sources.fetch_wallpapers(options.work)
    samples, held_out = (
        sample_cache.load(maker, sources.Sources(options.pictures, options.work, is_held_out),
                          count, options.threads)
        for is_held_out, count in ((False, options.photographs), (True, options.held_out)))
    train(samples, held_out, training.Run(options.steps, options.rate, options.decay,
                                          options.report_every, options.start, options.resume,
                                          options.output))


if __name__ == "__main__":
    main()
