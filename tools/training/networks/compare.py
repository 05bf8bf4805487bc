"""Prints the noise of real pairs beside that of the simulator's cameras."""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage

import core
import dataset
import simulator
import sources
from estimator_samples import powers
from native import Array
from simulator import Photograph

SIMULATED = 60
COLUMNS = ("Luma, 9 px", "2.4 px over that", "Chroma, 23 px, over luma", "6 px over 23 px",
           "Busy over plain", "Dark over light", "Skew")


def band_powers(pixels: Array) -> Array:
    blocks = core.sampling(pixels, core.VIDEO_TINT).blocks
    return powers(blocks).reshape(-1, core.CHANNELS, core.BANDS)


def describe(photograph: Photograph) -> list[float]:
    noise = photograph.noisy - photograph.truth
    power = band_powers(noise)
    luma, chroma = np.sqrt(power[:, 0].mean(0)), np.sqrt(power[:, 1:].mean((0, 1)))

    def upper_over_lower(key: Array) -> float:
        ranked, quarter = power[np.argsort(key), 0, 4:9], len(key) // 4
        return float(np.sqrt(ranked[-quarter:].mean() / ranked[:quarter].mean()))

    detail = np.sqrt(band_powers(photograph.truth))[:, 0, 2:7].sum(1)
    brightness = core.sampling(photograph.truth, core.VIDEO_TINT).blocks["mean"][:, 1:, 0].ravel()
    noise = noise - ndimage.gaussian_filter(noise, (8, 8, 0))
    even = noise / np.sqrt(ndimage.gaussian_filter(noise ** 2, (8, 8, 0)) + 1e-9)
    return [luma[4], luma[9] / luma[4], chroma[2] / luma[4], chroma[5] / chroma[2],
            upper_over_lower(detail), 1 / upper_over_lower(brightness), float(np.mean(even ** 3))]


def simulate(pictures: Path, kind: str, seed: int) -> Photograph:
    paths = sources.listing(pictures, "cid22/*.png")
    source = sources.read(paths[seed * len(paths) // SIMULATED])
    scene = simulator.view(source, dataset.SIDE, dataset.SIDE, 0.65, seed)
    return simulator.shoot(simulator.draw(kind, seed), scene, seed)


def print_row(name: str, photographs: list[Photograph]) -> None:
    """The tenth and the ninetieth percentile of each figure."""
    ranges = np.quantile([describe(photograph) for photograph in photographs], [0.1, 0.9], axis=0)
    print("|", " | ".join([name, *(f"{low:.2f} to {high:.2f}" for low, high in ranges.T)]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/learn compare", description=__doc__)
    parser.add_argument("pictures", type=Path, help="the folder that holds cid22")
    parser.add_argument("pairs", type=Path, nargs="+", help="folders of NAME_real and NAME_mean")
    options = parser.parse_args()
    print("| |", " | ".join(COLUMNS), "|\n|" + " --- |" * (len(COLUMNS) + 1))
    for folder in options.pairs:
        print_row(folder.name,
                  [dataset.read_pair(path) for path in sources.listing(folder, "*_real.*")])
    for kind in "raw", "jpeg", "phone":
        print_row(f"Simulated, {kind}",
                  [simulate(options.pictures, kind, seed) for seed in range(SIMULATED)])


if __name__ == "__main__":
    main()
