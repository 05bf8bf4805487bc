"""Repeats the paper's experiments. A cell reads "ours (the paper's)", in dB."""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import published

TOOLS = Path(os.environ.get("DCT2NET_BUILD", Path(__file__).parents[3] / "build")) / "tools"

# The tables' DCT is the non-adaptive one.
METHODS = {
    "DCT": "--method dct --aggregation plain",
    "DCT2net": "--method dct2net",
    "Hybrid": "--method hybrid",
}


def run(tool: str, options: str, *paths: object) -> list[str]:
    command = [str(TOOLS / f"dct2net-{tool}"), *options.split(), *map(str, paths)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(done.returncode)
    return done.stdout.splitlines()


def scores(folder: Path, options: str, transform: Path | None = None) -> list[float]:
    """Each picture's PSNR, then the mean."""
    given = ("--transform-file", transform) if transform else ()
    fields = [line.split("\t") for line in run("eval", f"--each {options}", *given, folder)]
    return [float(row[1].split()[1]) for row in fields if row[0] != "worst"]


def cell(ours: float, theirs: float | str | None) -> str:
    return f"{ours:.2f}" if theirs is None else f"{ours:.2f} ({float(theirs):.2f})"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: object) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def by_sigma(title: str) -> Iterable[str]:
    return [title, *(f"σ {sigma}" for sigma in published.SIGMAS)]


def set12(pictures: Path) -> None:
    heading("Set12", "Mean", *published.SET12_NAMES)
    for (method, sigma), figures in published.SET12.items():
        ours = scores(pictures / "white/set12", f"--noise {sigma} {METHODS[method]}")
        cells = [cell(*pair) for pair in zip(ours, figures.split(), strict=True)]
        row(f"{method}, σ {sigma}", f"**{cells[-1]}**", *cells[:-1])


def bsd68(pictures: Path) -> None:
    heading(*by_sigma("BSD68"))
    for method, figures in published.BSD68.items():
        row(method, *(cell(scores(pictures / "white/bsd68",
                                  f"--noise {sigma} {METHODS[method]}")[-1], figure)
                      for sigma, figure in zip(published.SIGMAS, figures)))


def masks(pictures: Path) -> None:
    cases: list[tuple[str, str, float | None]] = [
        (f"Dilation {side}", f"--dilation {side}", figure)
        for side, figure in published.DILATIONS.items()]
    cases += [("No mask", "--method dct2net", published.WITHOUT_MASK),
              ("Total variation", "--classifier tv", None)]
    heading("Set12, σ 20", *(name for name, _, _ in cases))
    row("Hybrid", *(cell(scores(pictures / "white/set12", f"--noise 20 {options}")[-1], figure)
                    for _, options, figure in cases))


def sizes(pictures: Path) -> None:
    sides = range(5, 16, 2)
    heading("Set12, σ 25", *(f"{side}×{side}" for side in sides))
    row("DCT2net", *(cell(scores(pictures / "white/set12",
                                 f"--noise 25 --method dct2net --patch-size {side}")[-1],
                          published.SIZES.get(side)) for side in sides))


def colour(pictures: Path) -> None:
    heading("CBSD68, σ 25", "Hybrid")
    row("Opponent colour", cell(scores(pictures / "white/cbsd68", "--noise 25")[-1], None))


def train(pictures: Path, options: str, output: Path) -> str:
    """Returns the processor time."""
    last = run("train", options, "--output", output, pictures / "train/grey")[-1]
    return last.split(", ")[-1].removesuffix(" of processor time")


def variants(pictures: Path) -> None:
    heading("9×9, Set12, σ 25", "DCT2net", "Hybrid", "Thresholds", "Training")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "variant.dct2net")
        for options, figure in published.VARIANTS.items():
            time = train(pictures, f"--size 9 --steps 3000 --batch 2 --rate 8e-3 {options}", output)
            alone, hybrid = (scores(pictures / "white/set12", f"--noise 25 {METHODS[method]}",
                                    output)[-1] for method in ("DCT2net", "Hybrid"))
            low, high = map(float, run("basis", "", output)[-1].split()[1:4:2])
            thresholds = f"{low:.2f} σ" if high - low < 0.01 else f"{low:.2f} to {high:.2f} σ"
            row(f"`{options}`", cell(alone, figure), cell(hybrid, None),
                thresholds if "orthonormal" in options else "", time)


def patches(pictures: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "patches.dct2net")
        time = train(pictures, "--size 15 --loss patches --steps 1500 --batch 3 --crop 48", output)
        heading(*by_sigma(f"15×15, Set12, trained for {time}"))
        for (name, aggregation), figures in published.PATCHES.items():
            method = "dct --dct-size 15" if name == "DCT" else "dct2net"
            options = f"--method {method} --aggregation {aggregation}"
            row(f"{name}, {'before' if aggregation == 'none' else 'after'} aggregation",
                *(cell(scores(pictures / "white/set12", f"--noise {sigma} {options}", output)[-1],
                       figure) for sigma, figure in zip(published.SIGMAS, figures)))


SECTIONS: dict[str, Callable[[Path], None]] = {
    section.__name__: section
    for section in (set12, bsd68, masks, sizes, colour, variants, patches)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/paper", description=__doc__)
    parser.add_argument("pictures", type=Path, metavar="PICTURES",
                        help="holds white/set12, white/bsd68, white/cbsd68 and train/grey")
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"{', '.join(SECTIONS)}; all by default. The last two train.")
    arguments = parser.parse_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section '{name}'")
    for name in arguments.sections or SECTIONS:
        SECTIONS[name](arguments.pictures)


if __name__ == "__main__":
    main()
