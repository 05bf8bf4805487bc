"""Kinds of photograph on which a denoiser goes wrong, with nothing set. A gain is in dB."""

import numpy as np
from scipy import ndimage

import harness
import pictures
import simulator
from harness import denoised
from scripting import denoise, new_layer, psnr
from shots import GRAIN, JPEG, LEVEL, RAW, SIDE, blur, gain, scenes, share_of, shots


def exposed(pixels, stops):
    return simulator.shoot({"exposure": stops}, pixels, 0).truth


class Measuring(harness.TestCase):
    def assert_gains(self, pairs, mean, precision="FLOAT_NON_LINEAR"):
        """The second scene is busy, and so has less to gain than the first."""
        gains = [gain(denoised(noisy, precision), noisy, truth) for noisy, truth in pairs]
        self.assertGreater(np.mean(gains), mean, gains)
        self.assertGreater(min(gains), mean - 1, gains)
        return gains

    def test_any_exposure_gets_the_same_treatment(self):
        pairs = shots(RAW | {"clips": 0})
        for (noisy, truth), usual in zip(pairs, self.assert_gains(pairs, 4.6, "FLOAT_LINEAR")):
            for stops in -10, -6, -2, 3, 7:
                result = exposed(denoised(exposed(noisy, stops), "FLOAT_LINEAR"), -stops)
                self.assertGreater(gain(result, noisy, truth), usual - 0.5, stops)

    def test_a_dark_picture_gets_the_mask_that_it_would_get_when_pushed(self):
        for noisy, _ in shots(RAW):
            usual = denoised(noisy, output="mask")
            self.assertTrue(0.1 < usual.mean() < 0.9)
            for stops in -7, -2.5, 4:
                mask = denoised(exposed(noisy, stops), output="mask")
                self.assertGreater(np.mean(mask == usual), 0.9, stops)

    def test_a_clean_picture_stays_at_any_exposure(self):
        for stops in 0, -6, 4:
            for scene in pictures.sample()[:SIDE, :SIDE], simulator.foliage(SIDE, SIDE, 1):
                result = exposed(denoised(exposed(scene, stops), "FLOAT_LINEAR"), -stops)
                self.assertGreater(psnr(result, scene), 38, stops)

    def test_a_border_does_not_weaken_what_it_frames(self):
        inside = np.s_[80:80 + SIDE, 80:80 + SIDE]
        for noisy, truth in shots(JPEG, RAW):
            alone = gain(denoised(noisy), noisy, truth)
            for value, faint in (0.9, 0), (0.85, 0.8), (0.08, 0.5):
                page = np.full((SIDE + 160, SIDE + 160, 3), value, np.float32)
                page[-50:-30:4, 80:-80:3] = 0.5
                page = pictures.to_8_bits(pictures.add_white_noise(page, faint))
                page[inside] = noisy
                self.assertGreater(gain(denoised(page)[inside], noisy, truth), alone - 1.1,
                                   (value, faint))

    def test_each_part_of_a_stitched_picture_is_treated_for_its_own_noise(self):
        for noisy, truth in shots(JPEG, RAW):
            weak = truth + (noisy - truth) / 3
            result = denoised(np.vstack([weak[:90], noisy[90:]]))
            for part, even in (np.s_[:70], weak), (np.s_[110:], noisy):
                self.assertGreater(psnr(result[part], truth[part]),
                                   psnr(denoised(even)[part], truth[part]) - 1.9)

    def test_noise_that_was_scaled_or_sharpened_goes(self):
        for edit in {"enlargement": 0.6}, {"enlargement": 1}, {"enlargement": -0.5}, {
                "unsharp_mask": 1.2}:
            with self.subTest(edit):
                self.assert_gains(shots(RAW | edit), 3.5)

    def test_a_small_crop_of_fine_pattern_is_measured(self):
        y, x = np.mgrid[:100, :140]
        dots = 0.55 - 0.3 * np.clip(np.sin(x * 0.9 + y * 0.3) + np.sin(y * 0.9 - x * 0.3), 0, 1)
        noisy, truth = simulator.shoot(RAW, blur(np.dstack([dots] * 3), 0.6), 1)
        ratio = denoise(new_layer(noisy)).sigma * LEVEL / np.std(noisy - truth)
        self.assertTrue(0.4 < ratio < 1.3, ratio)
        self.assertGreater(gain(denoised(noisy), noisy, truth), 1)
        # In a camera's JPEG the level reads too high, but the picture must not suffer.
        noisy, truth = simulator.shoot(JPEG, blur(np.dstack([dots] * 3), 0.6), 1)
        self.assertGreater(gain(denoised(noisy), noisy, truth), -0.2)

    def test_hard_compression_does_not_hide_the_noise(self):
        for quality in 40, 60:
            camera = GRAIN | {"grain": 12, "saved_quality": quality}
            self.assert_gains([(simulator.shoot(camera, scene, 1).noisy, scene)
                               for scene in scenes()], 2.5, "U8_NON_LINEAR")

    def test_black_and_white_is_the_same_as_rgb_and_as_grey(self):
        for noisy, truth in shots({"white": 18, "monochrome": 1}, RAW | {"monochrome": 1}):
            as_grey = gain(denoised(noisy[..., :1]), noisy, truth)
            result = denoised(noisy)
            self.assertGreater(as_grey, 3)
            self.assertAlmostEqual(gain(result, noisy, truth), as_grey, delta=0.1)
            self.assertLess(np.ptp(result, axis=2).max(), 0.05 * LEVEL)


class Colour(harness.TestCase):
    def test_skewed_noise_leaves_no_cast(self):
        for scene in scenes():
            noisy, truth = simulator.shoot(RAW | {"sensor_noise": 0.3, "read_share": 0.1},
                                           0.4 * scene, 1)
            after, before = (np.sqrt(np.mean(blur(pixels - truth, 16) ** 2))
                             for pixels in (denoised(noisy), noisy))
            self.assertLess(after, 0.7 * before)

    def test_blotches_go(self):
        for radius in 3, 4:
            # The other scene is all small colours, among which most blotches are not seen.
            noisy, truth = shots(GRAIN)[0]
            blotches = simulator.add_grain({"blotches": 3, "blotch_radius": radius},
                                           np.zeros_like(truth), 7)
            self.assertLess(share_of(denoised(noisy + blotches) - truth, blotches), 0.5)


class Detail(harness.TestCase):
    def test_fine_texture_stays(self):
        for seed in range(100, 104):
            scene = simulator.foliage(SIDE, SIDE, seed)
            result = denoised(pictures.add_camera_noise(scene, 1))
            self.assertGreater(share_of(result - blur(result, 1.5), scene - blur(scene, 1.5)), 0.95)

    def test_faint_stars_stay(self):
        points = np.zeros((SIDE, SIDE, 1), np.float32)
        points[20::37, 13::29] = 1
        for radius in 1.1, 1.5:
            stars = blur(points, radius) / blur(points, radius).max() * 22 * LEVEL
            sky = np.float32([0.16, 0.15, 0.2]) + 0 * stars
            noisy = pictures.add_camera_noise(sky + stars, 5)
            result, empty = denoised(noisy), stars[..., 0] < 0.01 * LEVEL
            self.assertGreater(share_of((result - sky).mean(2, keepdims=True), stars), 0.7)
            self.assertGreater(gain(result[empty], noisy[empty], sky[empty]), 12)

    def test_small_colours_stay(self):
        points = np.ones((SIDE, SIDE), bool)
        points[20::47, 13::59] = False
        discs = ndimage.distance_transform_edt(points)[..., None] < 2.8
        for colour in (0.2, -0.09, -0.05), (-0.06, -0.01, 0.22):
            berries = blur(discs * np.float32(colour), 0.6)
            for noisy, truth in shots(JPEG):
                self.assertGreater(share_of(denoised(noisy + berries) - truth, berries), 0.8)

    def test_nothing_is_invented_in_a_plain_area(self):
        for camera in RAW, JPEG, GRAIN, {"white": 20}:
            noisy, truth = simulator.shoot(camera, np.full((SIDE, SIDE, 3), 0.4, np.float32), 1)
            plain, refined = denoised(noisy, refine=0), denoised(noisy)
            self.assertLess(np.abs((refined - plain).mean((0, 1))).max(), 0.1 * LEVEL)
            self.assertLess(np.std(refined - blur(refined, 3)), 0.08 * np.std(noisy - truth))

    def test_faint_noise_gets_the_dct_alone_unless_the_picture_is_as_faint(self):
        def added(pixels):
            return np.abs(denoised(pixels) - denoised(pixels, refine=0, method="dct")).max()

        noisy = pictures.add_white_noise(scenes()[0], 8)
        self.assertEqual(added(scenes()[0] + (noisy - scenes()[0]) / 10), 0)
        self.assertGreater(added(noisy / 10), 0)


harness.main()
