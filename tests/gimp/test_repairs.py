"""Hot pixels, banding, sharpening, and the strengths for shadows and blotches."""

import numpy as np
from scipy import ndimage

import harness
import pictures
import simulator
from harness import denoised
from scripting import psnr
from shots import GRAIN, JPEG, LEVEL, RAW, SIDE, blur, gain, scenes, share_of, shots


def points(first=20, step=37):
    marks = np.zeros((SIDE, SIDE, 1), np.float32)
    marks[first::step, first::step] = 1
    return marks


def stripes(axis, sigma=3, seed=1):
    shape = (SIDE, 1, 1) if axis == 0 else (1, SIDE, 1)
    return np.broadcast_to(
        np.random.default_rng(seed).normal(0, sigma * LEVEL, shape), (SIDE, SIDE, 3))


class HotPixels(harness.TestCase):
    def check(self, damaged, noisy, most_left):
        usual, fault = denoised(noisy), damaged - noisy
        self.assertGreater(share_of(denoised(damaged) - usual, fault), 0.5)
        self.assertLess(share_of(denoised(damaged, hot_pixels=1) - usual, fault), most_left)

    def test_hot_and_dead_in_one_channel_or_all_as_points_crosses_and_blobs(self):
        cross = ndimage.maximum_filter(points(),
                                       footprint=ndimage.generate_binary_structure(2, 1)[..., None])
        square = ndimage.maximum_filter(points(), (2, 2, 1))
        for noisy, _ in shots(RAW | {"sensor_noise": 0.06}):
            for shape in points(), (points() + cross) / 2, square:
                for channels, value in ((1, 1, 1), 1), ((1, 0, 0), 1), ((0, 0, 1), 1), ((1, 1, 1),
                                                                                        0):
                    if shape is square and min(channels) == value == 1:
                        continue  # A white square is a catchlight.
                    with self.subTest(pixels=shape.sum(), channels=channels, value=value):
                        self.check(noisy + shape * channels * (value - noisy), noisy, 0.3)

    def test_stuck_sites_that_were_demosaiced_and_compressed(self):
        for camera, most_left in (RAW | {"sensor_noise": 0.05},
                                  0.3), (JPEG | {"sensor_noise": 0.05}, 0.5):
            for scene in scenes():
                noisy, damaged = (simulator.shoot(camera | {"stuck_sites": share}, 0.6 * scene,
                                                  1).noisy for share in (1e-9, 5e-4))
                self.check(damaged, noisy, most_left)

    def test_stars_and_fine_print_stay(self):
        sky = np.full((SIDE, SIDE, 3), 0.15, np.float32)
        stars = blur(points(), 0.8) / blur(points(), 0.8).max() * 0.7
        page = simulator.printed(np.full_like(sky, 0.9), 0.1, 1)
        for clean, detail in (sky + stars, stars), (page, page - blur(page, 1.5)):
            noisy = pictures.add_camera_noise(clean, 4)
            self.assertLess(
                abs(share_of(denoised(noisy, hot_pixels=1) - denoised(noisy), detail + 0 * clean)),
                0.03)


class Banding(harness.TestCase):
    def test_rows_columns_and_both_go(self):
        for noisy, truth in shots(GRAIN):
            for fault in stripes(0), stripes(1), stripes(0, 2) + stripes(1, 2, seed=2):
                off, on = (share_of(denoised(noisy + fault, banding=banding) - truth, fault)
                           for banding in (0, 1))
                self.assertLess(on, min(0.4, off - 0.05))

    def test_a_horizon_blinds_and_a_fence_stay(self):
        y, x = np.mgrid[:SIDE, :SIDE, :1][:2]
        for scene in y > 100, y % 12 < 3, x % 17 < 2, (x % 60 < 4) | (y % 80 < 4):
            clean = blur(np.float32(0.3 + 0.15 * scene), 0.7).repeat(3, 2)
            noisy = pictures.add_camera_noise(clean, 6)
            self.assertGreater(psnr(denoised(noisy, banding=1), clean),
                               psnr(denoised(noisy), clean) - 0.5)


class Both(harness.TestCase):
    def test_a_sound_picture_loses_nothing(self):
        for noisy, truth in shots(RAW, JPEG):
            self.assertGreater(gain(denoised(noisy, hot_pixels=1, banding=1), noisy, truth),
                               gain(denoised(noisy), noisy, truth) - 0.1)

    def test_the_removed_noise_holds_what_they_take_away(self):
        noisy = np.maximum(shots(GRAIN)[0].noisy + stripes(0), points())
        both = {"hot_pixels": 1, "banding": 1}
        removed = denoised(noisy, output="noise", **both) - 0.5
        self.assertGreater(psnr(noisy - removed, denoised(noisy, **both)), 90)


class FinerControls(harness.TestCase):
    def test_sharpening_steepens_an_edge_and_adds_no_noise(self):
        edge = np.float32(0.3 + 0.3 * (np.mgrid[:SIDE, :SIDE, :3][1] >= SIDE // 2))
        for radius in 1, 1.5, 2:
            noisy = pictures.add_camera_noise(blur(edge, radius), 6)
            plain, sharp = denoised(noisy), denoised(noisy, sharpen=1)
            slopes = [np.diff(result.mean((0, 2))).max() for result in (plain, sharp)]
            self.assertGreater(slopes[1], 7 / 6 * slopes[0], radius)
            self.assertLess(sharp[:, :100].std(), 1.02 * plain[:, :100].std())

    def test_shadow_strength_acts_in_the_shadows_alone(self):
        clean = np.float32(0.12 + 0.55 * (np.mgrid[:SIDE, :SIDE, :3][1] >= SIDE // 2))
        noisy = pictures.add_camera_noise(clean, 6)
        usual, weak = denoised(noisy), denoised(noisy, shadow_strength=0.3)
        self.assertGreater(weak[:, :100].std(), 2 * usual[:, :100].std())
        self.assertLess(np.abs(weak - usual)[:, 200:].mean(), 0.1 * LEVEL)

    def test_coarse_strength_acts_on_blotches_more_than_on_speckle(self):
        noisy = pictures.add_camera_noise(np.full((SIDE, SIDE, 3), 0.4, np.float32), 8)
        usual, weak = denoised(noisy), denoised(noisy, coarse_strength=0.2)
        self.assertGreater(blur(weak, 3).std(), 1.5 * blur(usual, 3).std())
        self.assertLess((weak - blur(weak, 1)).std(), 0.2 * (noisy - blur(noisy, 1)).std())


harness.main()
