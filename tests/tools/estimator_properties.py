"""What should hold of the estimate on any picture. The bundled weights are not known to meet it,
so this is in no suite. To run it:

    tools/with-gimp python3 tests/tools/estimator_properties.py "$PWD/build/tools"
"""

from functools import cache

import numpy as np
from scipy import ndimage

from test_properties import PATHS, SIDE, scene
from tooling import main

import core
import independent
import independent_edits
import sweep
from independent_base import decode, encode, to_bytes


@cache
def photographs():
    """Plainly noisy ones."""
    shots = [independent.photograph(decode(scene(seed)), np.random.default_rng(seed))
             for seed in range(24)]
    return [shot.apply("clipped", lambda p: p.clip(0, 1)) for shot in shots
            if np.std(shot.noisy - shot.truth) > 5 / 255]


def share_measured(trial):
    return core.measure(trial.noisy).profile.sigma / 255 / np.std(trial.noisy - trial.truth)


def assert_estimate_stays(change, most):
    """As a share of the noise that there is. `change` takes a trial and a generator."""
    ratios = np.array([share_measured(change(trial, np.random.default_rng(seed)))
                       / share_measured(trial) for seed, trial in enumerate(photographs())])
    print(f"# from {ratios.min():.2f} to {ratios.max():.2f}")
    assert len(ratios) >= 10 and np.all(np.abs(np.log(ratios)) < np.log(most)), ratios.round(2)


def test_flipping_or_turning_barely_moves_the_estimate():
    assert_estimate_stays(lambda trial, rng: trial.apply("", np.fliplr), 1.05)
    assert_estimate_stays(lambda trial, rng: trial.apply("", np.rot90), 1.05)


def test_swapping_the_channels_barely_moves_the_estimate():
    assert_estimate_stays(independent_edits.swap, 1.2)


def test_painting_on_a_hundredth_barely_moves_the_estimate():
    def paint(trial, rng):
        marks = ndimage.binary_dilation(rng.random((SIDE, SIDE)) < 0.01 / 13, iterations=2)
        colour = rng.random(3)
        return trial.apply("", lambda p: np.where(marks[..., None], colour, p))

    assert_estimate_stays(paint, 1.15)


def test_toning_barely_moves_the_estimate():
    for seed, trial in enumerate(photographs()):
        grey = trial.apply("", lambda p: p[..., 1:2].repeat(3, 2))
        powers = np.exp(np.random.default_rng(seed).normal(0, 0.2, 3))
        ratio = share_measured(grey.apply("", lambda p: (p + 0.05) ** powers - 0.05 ** powers)) / (
            share_measured(grey))
        assert 1 / 1.25 < ratio < 1.25, (seed, ratio)


def test_a_frame_barely_changes_what_is_removed():
    for seed, trial in enumerate(photographs()):
        framed = independent_edits.frame(trial, np.random.default_rng(seed))
        inside = framed.noisy != framed.truth
        ratio = (np.std((core.denoise(framed.noisy) - framed.noisy)[inside])
                 / np.std((core.denoise(trial.noisy) - trial.noisy)[trial.noisy != trial.truth]))
        assert 1 / 1.15 < ratio < 1.15, (seed, ratio)


def test_light_of_one_colour_is_denoised_as_well_as_grey():
    losses = []
    for seed in range(6):
        rng, lit = np.random.default_rng(seed), np.s_[..., seed % 3:seed % 3 + 1]
        lamp = np.where(np.arange(3) == seed % 3, 1, 0.005)
        light = decode(scene(seed)).mean(2, keepdims=True) * lamp
        noise = 0.04 * np.sqrt(light + 0.002) * independent.filtered_noise(light.shape, rng)
        noisy, truth = to_bytes(encode(light + noise)) / 255, encode(light)
        losses.append(sweep.psnr(core.denoise(noisy[lit]), truth[lit])
                      - sweep.psnr(core.denoise(noisy)[lit], truth[lit]))
    assert np.mean(losses) < 0.5 and max(losses) < 1, losses


def test_a_short_sweep_harms_nothing():
    for family in sweep.FAMILIES:
        outcomes = [sweep.score(sweep.Sweep(PATHS, family), number) for number in range(20)]
        assert not sweep.harmed(outcomes), sweep.harmed(outcomes)
        assert len(sweep.left_noisy(outcomes)) <= 1, sweep.left_noisy(outcomes)


if __name__ == "__main__":
    main()
