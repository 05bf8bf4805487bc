"""Denoises many pictures, each under a random combination of light, sensor, developer and editing,
and reports those that fare worst."""

import argparse
from collections import defaultdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import core
import independent
import real
import simulator
from independent_base import Array, Trial, to_bytes

# In dB: what counts as a loss, as plainly noisy, and as left noisy.
HARM, GRAVE_HARM, NOISY, LEAST_GAIN = -0.2, -1, 36, 0.5
SIMULATED = ("raw", "jpeg", "grain", "white", "phone")
FAMILIES = ("independent", "simulator")


class Outcome(NamedTuple):
    number: int
    before: float  # PSNR.
    gain: float
    true_sigma: float
    sigma: float
    unsure: bool
    steps: list[str]


class Sweep(NamedTuple):
    paths: list[Path]
    family: str = FAMILIES[0]
    seed: int = 0
    settings: dict[str, float] = {}


def simulated(picture: Array, rng: np.random.Generator) -> Trial:
    kind, seed = str(rng.choice(SIMULATED)), int(rng.integers(1 << 40, 1 << 62))
    scene = simulator.view(picture, picture.shape[1], picture.shape[0], 0.4, seed)
    camera = simulator.draw(kind, seed, edited=True) | {"exposure": 0}
    noisy, truth = simulator.shoot(camera, scene, seed)
    return Trial(noisy[:480, :480], truth[:480, :480], [kind])


def draw(sweep: Sweep, number: int) -> Trial:
    rng = np.random.default_rng([sweep.seed, number])
    path = sweep.paths[rng.integers(len(sweep.paths))]
    picture = np.asarray(Image.open(path).convert("RGB"), np.float32) / 255
    trial = (simulated if sweep.family == "simulator" else independent.draw)(picture, rng)
    return Trial(trial.noisy.astype(np.float32), trial.truth, [path.stem, *trial.steps])


def denoise(sweep: Sweep, trial: Trial) -> tuple[Array, core.Measurement]:
    """A picture of 8 bits is rounded again, as its layer would be."""
    measurement = core.measure(trial.noisy)
    result = core.denoise(trial.noisy, measurement, **sweep.settings)
    rounded = np.allclose(to_bytes(trial.noisy) / 255, trial.noisy, atol=1e-5)
    return to_bytes(result) / 255 if rounded else result, measurement


def psnr(pixels: Array, truth: Array) -> float:
    return float(-10 * np.log10(np.mean((pixels - truth) ** 2) + 1e-12))


def score(sweep: Sweep, number: int) -> Outcome:
    trial = draw(sweep, number)
    result, measurement = denoise(sweep, trial)
    before = psnr(trial.noisy, trial.truth)
    return Outcome(number, before, psnr(result, trial.truth) - before, 255 * 10 ** (-before / 20),
                   measurement.profile.sigma, measurement.certainty != 0, trial.steps)


def run(sweep: Sweep, count: int) -> list[Outcome]:
    """From the least gain to the greatest."""
    # A process that has used OpenMP hangs in its forks.
    with get_context("spawn").Pool() as pool:
        return sorted(pool.map(partial(score, sweep), range(count), 4), key=lambda o: o.gain)


def harmed(outcomes: list[Outcome], limit: float = HARM) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.gain < limit]


def left_noisy(outcomes: list[Outcome]) -> list[Outcome]:
    return [o for o in outcomes if o.before < NOISY and o.gain < LEAST_GAIN]


def report(outcomes: list[Outcome], listed: int) -> None:
    gains, noisy = [o.gain for o in outcomes], sum(o.before < NOISY for o in outcomes)
    kinds = defaultdict(list)
    for outcome in outcomes:
        for step in outcome.steps[1:]:
            kinds[step.rstrip(" .0123456789")].append(outcome.gain)
    print("Mean gain in dB:", ", ".join(f"{kind} {np.mean(found):.2f}"
                                        for kind, found in sorted(kinds.items())))
    for o in outcomes[:listed]:
        print(f"{o.number:4} {o.before:5.1f} dB {o.gain:+6.2f}  sigma {o.sigma:5.1f} of "
              f"{o.true_sigma:4.1f}{', unsure' if o.unsure else '':8}  {', '.join(o.steps)}")
    print(f"{len(outcomes)} pictures gain {np.mean(gains):.2f} dB on average, and the worst tenth "
          f"{np.mean(gains[:max(len(gains) // 10, 1)]):.2f}. "
          f"{sum(o.unsure for o in outcomes)} are unsure.")
    print(f"{len(harmed(outcomes))} lose more than {-HARM} dB, and "
          f"{len(harmed(outcomes, GRAVE_HARM))} more than {-GRAVE_HARM}. Of {noisy} under {NOISY} "
          f"dB, {len(left_noisy(outcomes))} gain less than {LEAST_GAIN}.")
    wrong = {o.number: o.unsure for o in harmed(outcomes) + left_noisy(outcomes)}
    print(f"Of those {len(wrong)}, {sum(wrong.values())} are unsure.")


def save(sweep: Sweep, outcomes: list[Outcome], folder: Path) -> None:
    """Input, result and truth, side by side."""
    folder.mkdir(parents=True, exist_ok=True)
    for outcome in outcomes:
        trial = draw(sweep, outcome.number)
        row = np.hstack([trial.noisy, denoise(sweep, trial)[0], trial.truth])
        Image.fromarray(to_bytes(row)).save(folder / f"{outcome.number}.png")


def setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name.replace("-", "_"), float(value)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/sweep", description=__doc__)
    parser.add_argument("pictures", type=Path,
                        help="a folder of clean pictures or, for the family real, that of training")
    parser.add_argument("settings", nargs="*", type=setting, metavar="NAME=NUMBER")
    parser.add_argument("--family", choices=(*FAMILIES, "real"), default=FAMILIES[0])
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--worst", type=int, default=10, help="how many to list and to save")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="for pictures of the worst")
    options = parser.parse_intermixed_args()
    settings = dict(options.settings)
    try:
        core.settings_with(**settings)
    except TypeError as error:
        parser.error(str(error))
    if options.family == "real":
        judged = real.run(options.pictures, settings)
        real.report(judged, options.worst)
        if options.save:
            real.save(judged[:options.worst], options.save)
        return
    paths = sorted(path for path in options.pictures.glob("*")
                   if path.suffix.lower() in (".jpg", ".jpeg", ".png"))
    if not paths or options.count < 1:
        parser.error(f"there is nothing to denoise in {options.pictures}")
    sweep = Sweep(paths, options.family, options.seed, settings)
    outcomes = run(sweep, options.count)
    report(outcomes, options.worst)
    if options.save:
        save(sweep, outcomes[:options.worst], options.save)


if __name__ == "__main__":
    main()
