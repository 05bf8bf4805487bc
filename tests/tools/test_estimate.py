"""What holds of the estimate on any picture, and a short run of the sweep."""

from functools import cache

import numpy as np
from scipy import ndimage

from test_properties import PATHS, SIDE, scene
from tooling import main

import core
import independent
import independent_edits
import places
import real
import simulator
import sweep
from independent_base import Trial, decode, encode, to_bytes


@cache
def photographs():
    """Plainly noisy ones."""
    shots = [independent.photograph(decode(scene(seed)), np.random.default_rng(seed))
             for seed in range(24)]
    return [shot.apply("clipped", lambda p: p.clip(0, 1)) for shot in shots
            if np.std(shot.noisy - shot.truth) > 5 / 255]


def share_measured(trial):
    return core.measure(trial.noisy).profile.sigma / 255 / np.std(trial.noisy - trial.truth)


def assert_near_one(ratios, usual, worst, misses=0):
    """Both are factors either way. `usual` holds for three in four, and `worst` for all but so many
    `misses`."""
    factors = np.exp(np.abs(np.log(ratios)))
    print(f"# from {min(ratios):.2f} to {max(ratios):.2f}")
    assert len(ratios) >= 10
    assert np.quantile(factors, 0.75) < usual, np.round(ratios, 2)
    assert np.sum(factors >= worst) <= misses, np.round(ratios, 2)


def changes_of_estimate(change, trials):
    """As a share of the noise that there is. `change` takes a trial and a generator."""
    return [share_measured(change(trial, np.random.default_rng(seed))) / share_measured(trial)
            for seed, trial in enumerate(trials)]


def test_flipping_or_turning_barely_moves_the_estimate():
    for turn in np.fliplr, np.rot90:
        assert_near_one(changes_of_estimate(lambda trial, rng: trial.apply("", turn),
                                            photographs()), 1.05, 1.15)


def test_swapping_the_channels_barely_moves_the_estimate():
    assert_near_one(changes_of_estimate(independent_edits.swap, photographs()), 1.1, 1.3, 1)


def test_painting_on_a_hundredth_barely_moves_the_estimate():
    def paint(trial, rng):
        marks = ndimage.binary_dilation(rng.random((SIDE, SIDE)) < 0.01 / 13, iterations=2)
        colour = rng.random(3)
        return trial.apply("", lambda p: np.where(marks[..., None], colour, p))

    assert_near_one(changes_of_estimate(paint, photographs()), 1.1, 1.2)


def test_toning_barely_moves_the_estimate():
    def tone(trial, rng):
        powers = np.exp(rng.normal(0, 0.2, 3))
        return trial.apply("", lambda p: (p + 0.05) ** powers - 0.05 ** powers)

    greys = [trial.apply("", lambda p: p[..., 1:2].repeat(3, 2)) for trial in photographs()]
    assert_near_one(changes_of_estimate(tone, greys), 1.25, 1.7, 2)


def test_the_grain_of_a_toned_picture_is_found():
    shares = []
    for seed in range(10):
        rng, grey = np.random.default_rng(seed), scene(seed).mean(2, keepdims=True)
        noisy = grey + 0.03 * independent.filtered_noise(grey.shape, rng)
        hue = rng.normal(0, 0.3, 3)
        toned = Trial(noisy, grey, []).apply("", lambda p: p + hue * p * (1 - p))
        shares.append(share_measured(toned))
        assert shares[-1] > 0.55 or core.measure(toned.noisy).profile.unsure, seed
        assert (sweep.psnr(core.denoise(toned.noisy), toned.truth)
                > sweep.psnr(toned.noisy, toned.truth) + sweep.LEAST_GAIN), seed
    assert np.median(shares) > 0.8, np.round(shares, 2)


def test_print_on_a_faintly_noisy_mat_does_not_count_as_the_picture():
    ratios = []
    for seed, trial in enumerate(photographs()):
        mat = simulator.printed(np.full((2 * SIDE, 2 * SIDE, 3), 0.8), 0.1, seed)
        mat = np.where(np.arange(2 * SIDE)[:, None, None] < 100, mat, 0.8)
        mat += np.random.default_rng(seed).normal(0, 0.5 / 255, mat.shape)
        mat[SIDE // 2:, SIDE // 2:][:SIDE, :SIDE] = trial.noisy
        ratios.append(core.measure(mat).profile.sigma / core.measure(trial.noisy).profile.sigma)
    assert_near_one(ratios, 2.3, 3.2, 1)


def test_a_frame_barely_changes_what_is_removed():
    def removed(trial):
        return np.std((core.denoise(trial.noisy) - trial.noisy)[trial.noisy != trial.truth])

    assert_near_one([removed(independent_edits.frame(trial, np.random.default_rng(seed)))
                     / removed(trial) for seed, trial in enumerate(photographs())], 1.2, 1.6, 2)


def losses_under_one_lamp(spill, strength):
    """Of the lit channel, against denoising it as a grey layer."""
    losses = []
    for seed in range(6):
        rng, lit = np.random.default_rng(seed), np.s_[..., seed % 3:seed % 3 + 1]
        lamp = np.where(np.arange(3) == seed % 3, 1, spill)
        light = decode(scene(seed)).mean(2, keepdims=True) * lamp
        noise = strength * np.sqrt(light + 0.002) * independent.filtered_noise(light.shape, rng)
        noisy, truth = to_bytes(encode(light + noise)) / 255, encode(light)
        losses.append(sweep.psnr(core.denoise(noisy[lit]), truth[lit])
                      - sweep.psnr(core.denoise(noisy)[lit], truth[lit]))
    return losses


def test_light_of_one_colour_is_denoised_as_well_as_grey():
    # In the second, the unlit channels are mostly noise, clipped at black.
    for spill, strength in (0.005, 0.04), (0.001, 0.08):
        losses = losses_under_one_lamp(spill, strength)
        assert np.mean(losses) < 0.6 and max(losses) < 1.4, losses


def test_the_judge_of_real_photographs_tells_plain_places_from_texture():
    rng = np.random.default_rng(0)
    truth = np.full((640, 960, 3), 0.5)
    truth[:, 480:] += 0.5 * ndimage.gaussian_filter(rng.normal(size=(640, 480, 1)), (1.5, 1.5, 0))
    noisy = to_bytes(truth + 0.02 * independent.filtered_noise(truth.shape, rng))
    found = places.survey(noisy)
    assert found.plain.sum() > 20 and found.corners[found.plain, 1].max() < 480 - 48
    assert found.texture.sum() > 20 and found.corners[found.texture, 1].min() > 480 - 48
    pixels, measurement = noisy / np.float32(255), core.measure(noisy / 255)
    left, kept = (real.judge(pixels, found.corners[flags], measurement, {}).share
                  for flags in (found.plain, found.texture))
    assert left < 0.2 and kept > real.LEAST_KEPT, (left, kept)
    nothing = {"luma_strength": 0, "chroma_strength": 0}
    untouched = real.judge(pixels, found.corners[found.plain], measurement, nothing)
    assert untouched.share > 0.9


def test_a_short_sweep_has_no_long_tail():
    for family in sweep.FAMILIES:
        outcomes = [sweep.score(sweep.Sweep(PATHS, family), number) for number in range(20)]
        assert not sweep.harmed(outcomes, sweep.GRAVE_HARM), sweep.harmed(outcomes)
        assert len(sweep.harmed(outcomes)) <= 1, sweep.harmed(outcomes)
        assert len(sweep.left_noisy(outcomes)) <= 1, sweep.left_noisy(outcomes)


if __name__ == "__main__":
    main()
