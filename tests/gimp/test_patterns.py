"""Noise that has a direction or a period, or comes as single photons; and the strengths."""

import numpy as np
from scipy import stats

import harness
import simulator
from harness import denoised
from shots import GRAIN, JPEG, LEVEL, RAW, SIDE, blur, gain, scenes, share_of

INNER = np.s_[24:-24, 24:-24]


def plain(value=0.4):
    return np.full((SIDE, SIDE, 3), value, np.float32)


class Patterns(harness.TestCase):
    def test_a_pattern_goes_with_the_noise(self):
        scene = scenes()[0]
        scene[:SIDE // 2] = 0.55
        sky = np.s_[8:SIDE // 2 - 16]
        cameras = (RAW | {"sensor_noise": 0.06, "green_imbalance": 0.05, "demosaic": 3},
                   GRAIN | {"grain": 4, "interference": 3})
        for camera in cameras:
            noisy, truth = simulator.shoot(camera, scene, 1)
            self.assertGreater(gain(denoised(noisy)[sky], noisy[sky], truth[sky]), 10, camera)

    def test_a_wave_goes_whatever_its_period_and_direction(self):
        scene = blur(scenes()[0], 0.6)
        scene[:SIDE // 2] = 0.55
        sky = np.s_[8:SIDE // 2 - 16]
        y, x = np.mgrid[:SIDE, :SIDE][:, :, :, None]
        for phase, least in (x / 3, 8), (y / 5, 8), (y / 6.4, 8), ((x + 0.7 * y) / 4, 5):
            lined = scene + np.float32(4 * LEVEL * np.cos(2 * np.pi * phase))
            noisy = simulator.add_grain(GRAIN | {"grain": 4}, lined, 1)
            self.assertGreater(gain(denoised(noisy)[sky], noisy[sky], scene[sky]), least)

    def test_a_weave_in_a_part_of_the_picture_stays(self):
        y, x = np.mgrid[:SIDE, :SIDE]
        weave = (6 * LEVEL * np.cos(1.3 * x) * np.cos(1.1 * y) * (x < SIDE // 2))[..., None]
        weave = weave.repeat(3, 2).astype(np.float32)
        noisy = simulator.add_grain(GRAIN | {"grain": 4}, plain() + weave, 2)
        self.assertGreater(share_of(denoised(noisy) - plain(), weave), 0.75)

    def test_single_photons_keep_their_light(self):
        rng = np.random.default_rng(0)
        counts = 0.4 + 10 * scenes()[0][..., 1:2] ** 2 * (np.arange(SIDE)[:, None, None] > 100)
        truth, noisy = (np.float32(10 * LEVEL * each) for each in (counts, rng.poisson(counts)))
        result = denoised(noisy, "U8_NON_LINEAR")
        self.assertAlmostEqual(result.mean() / truth.mean(), 1, delta=0.03)
        self.assertAlmostEqual(result[:80].mean() / truth[:80].mean(), 1, delta=0.2)
        self.assertGreater(gain(result, noisy, truth), 8)


class Strengths(harness.TestCase):
    def test_a_higher_strength_leaves_no_more(self):
        for camera in RAW, JPEG, GRAIN:
            noisy, _ = simulator.shoot(camera, plain(), 3)
            for name in "luma_strength", "chroma_strength":
                left = [denoised(noisy, **{name: strength})[INNER].std((0, 1)).mean() / LEVEL
                        for strength in (0, 0.4, 0.7, 1, 1.5, 2, 3)]
                self.assertLess(np.diff(left).max(), 0.03, (camera, name, left))

    def test_a_lower_strength_leaves_even_grain(self):
        """Peaks between wiped patches would give heavier tails than the noise had."""
        for camera in JPEG, GRAIN | {"unsharp_mask": 1, "saved_quality": 88, "rounded": 1}:
            noisy, _ = simulator.shoot(camera, plain(), 4)
            for strength in 0.4, 0.7:
                before, after = ((each - blur(each, 3))[INNER].mean(2).ravel()
                                 for each in (noisy, denoised(noisy, luma_strength=strength)))
                self.assertAlmostEqual(after.std() / before.std(), 1 - strength, delta=0.12)
                self.assertLess(stats.kurtosis(after), stats.kurtosis(before) + 0.5)


harness.main()
