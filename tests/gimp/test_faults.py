"""Faults that users report of other denoisers. None may occur.

GIMP's preferences are set to three threads for this file. Cancel is in test_window.py.
"""

import os
import re
import resource
import signal

import numpy as np

import harness
import pictures
import watch
from harness import denoised, noisy_photo, photo, stored
from scripting import TOP, Failed, Gimp, add_layer, denoise, new_layer, psnr, read

TILE = int(re.search(r"DN_TILE = (\d+)", (TOP / "core/pipeline/grid.h").read_text())[1])
LEVEL = 1 / 255


def flat(width, height, colour):
    return np.full((height, width, len(colour)), colour, np.float32)


def rms(values, axis=None):
    return np.sqrt(np.mean(np.square(values), axis=axis))


class Geometry(harness.TestCase):
    def test_no_seams_in_a_sky_and_no_stripe_along_the_margin(self):
        width, height = 2 * TILE + 90, TILE + 150
        sky = flat(width, height, (0.35, 0.5, 0.75))
        sky += np.linspace(0, 0.15, height, dtype=np.float32)[:, None, None]
        error = denoised(pictures.add_camera_noise(sky, 8)) - sky
        self.assertLess(rms(error), LEVEL)
        for lines in (error, error.swapaxes(0, 1)):
            # A seam is a step along a whole line, which a speck of leftover noise is not.
            steps = np.median(np.abs(np.diff(lines, axis=0)), axis=(1, 2))[32:-32]
            self.assertLess(steps.max(), 2 * np.median(steps))
            self.assertLess(np.abs(lines.mean(axis=1)).max(), 1.2 * LEVEL)
            self.assertLess(rms(lines, axis=(1, 2)).max(), 1.5 * LEVEL)

    def test_tiny_and_awkward_sizes(self):
        colour = (0.7, 0.4, 0.2)
        sides = (4, 12, 13, 14, 15, 16, 17)
        sizes = [(1, 1), (1, 300), (300, 1), (2, 3), *zip(sides, sides), (127, 129), (129, 127),
                 (TILE - 1, 20), (TILE, 20), (TILE + 1, 20), (20, TILE + 1)]
        for (width, height), settings in [(size, {}) for size in sizes] + [
                (size, {"sigma": 5, "method": "dct2net"}) for size in sizes[:4]]:
            with self.subTest(width=width, height=height, **settings):
                clean = flat(width, height, colour)
                noisy = pictures.to_8_bits(pictures.add_white_noise(clean, 5))
                result = denoised(noisy, "U8_NON_LINEAR", **settings)
                self.assertLessEqual(np.abs(result - clean).max(),
                                     np.abs(noisy - clean).max() + 2 * LEVEL)
                self.assertLessEqual(rms(result - clean), rms(noisy - clean) + 0.1 * LEVEL)
                if width * height > 5000:
                    self.assert_cleaner(result, noisy, clean)

    def test_selection_equals_the_whole(self):
        noisy = noisy_photo(TILE + 260, TILE + 70)
        whole = new_layer(noisy, "U16_NON_LINEAR")
        measured = denoise(whole)
        for x, y, width, height in [(TILE - 45, TILE - 91, 203, 150), (131, 257, 1, 1),
                                    (3, 300, TILE + 250, 9), (TILE + 200, 0, 60, 77)]:
            with self.subTest(x=x, y=y):
                layer = new_layer(noisy, "U16_NON_LINEAR")
                expected = stored(layer)
                part = np.s_[y:y + height, x:x + width]
                expected[part] = stored(whole)[part]
                layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, x, y, width, height)
                self.assertEqual(denoise(layer), measured)
                self.assert_same(stored(layer), expected)

    def test_panorama_too_wide_for_one_strip(self):
        # At 32 bytes a pixel this is done in two strips, and at 16 in one.
        noisy = noisy_photo(3000, 24, 4)
        wide, narrow = new_layer(noisy, "DOUBLE_PERCEPTUAL"), new_layer(noisy, "FLOAT_PERCEPTUAL")
        self.assertEqual(denoise(wide), denoise(narrow))
        self.assert_same(stored(wide), stored(narrow))


class Tone(harness.TestCase):
    def test_deep_shadows_keep_their_level_and_colour(self):
        for precision in ("U8_NON_LINEAR", "U16_LINEAR"):
            for colour, sigma in (((9, 5, 12), 2), ((3, 1, 5), 4)):
                with self.subTest(precision=precision, colour=colour):
                    shadow = pictures.add_camera_noise(flat(256, 256, colour) * LEVEL, sigma)
                    layer = new_layer(pictures.to_8_bits(shadow), precision)
                    before = read(layer)
                    denoise(layer)
                    # Clipping has raised the mean, and the result is to be nearer the truth.
                    was, now = (np.abs(pixels.mean(axis=(0, 1), dtype=np.float64) / LEVEL - colour)
                                for pixels in (before, read(layer)))
                    self.assertTrue(np.all(now < 0.3 + was / 2), (was, now))
                    self.assertLess(read(layer)[..., 2].std(), before[..., 2].std() / 2)

    def test_a_smooth_ramp_is_not_broken_into_bands(self):
        ramp = flat(1000, 96, (122, 122, 122)) + np.linspace(0, 12, 1000)[None, :, None]
        ramp = (ramp * LEVEL).astype(np.float32)
        for settings in ({}, {"sigma": 20}, {"sigma": 20, "method": "dct2net"}):
            with self.subTest(settings):
                result = denoised(ramp, "U16_NON_LINEAR", **settings)
                self.assertLess(np.abs(result - ramp)[:, 40:-40].max(), 0.1 * LEVEL)
        result = denoised(pictures.add_camera_noise(ramp, 3), "U16_NON_LINEAR")
        self.assertLess(np.abs((result - ramp).mean(axis=(0, 2))).max(), 0.6 * LEVEL)

    def test_black_gives_no_nan(self):
        for settings in ({}, {"sigma": 10}, {"noise_model": "white"}):
            with self.subTest(settings):
                layer = new_layer(flat(96, 96, (0, 0, 0)))
                used = denoise(layer, **settings)
                self.assertLess(np.abs(read(layer)).max(), 0.01 * LEVEL)
                self.assertEqual(denoise(layer, noise_profile=used.profile).sigma, used.sigma)

    def test_tiny_sigma_gives_no_nan(self):
        for sigma in (1e-3, 1e-30, 1e-300):
            for model in ("camera", "white"):
                with self.subTest(sigma=sigma, model=model):
                    result = denoised(noisy_photo(), sigma=sigma, noise_model=model)
                    self.assertLess(np.abs(result - noisy_photo()).max(), 0.5 * LEVEL)

    def test_a_white_half_does_not_weaken_denoising(self):
        noisy, clean = noisy_photo(384, 384), photo(384, 384)
        beside_white = np.hstack([noisy, np.ones_like(noisy)])
        part = np.s_[:, :360]
        alone, together = (psnr(denoised(pixels, "U8_NON_LINEAR")[part], clean[part])
                           for pixels in (noisy, beside_white))
        self.assertGreater(alone, psnr(noisy, clean) + 3)
        self.assertGreater(together, alone - 0.3)


class Interruption(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.layer = new_layer(noisy_photo(TILE + 200, TILE + 200), "U8_NON_LINEAR")
        self.image = self.layer.get_image()

    def kill(self, layers, after, **settings):
        """Kills the plug-in when its bar first shows more than `after`."""
        killed = []

        def on_value(value):
            if after < value < 1:
                killed.append(os.kill(watch.plug_in_pid(), signal.SIGKILL))

        before = self.image.get_layers()
        self.image.clean_all()
        with watch.progress(on_value):
            self.assert_refused("", layers, **settings)
        self.assertTrue(killed)
        self.assertEqual(self.image.get_layers(), before)
        self.assertFalse(self.image.is_dirty())

    def test_kill_leaves_the_layer_untouched_and_usable(self):
        expected = denoised(read(self.layer), "U8_NON_LINEAR")
        self.kill([self.layer], 0.6, output="mask")
        denoise(self.layer)
        self.assertGreater(psnr(read(self.layer), expected), 100)

    def test_kill_leaves_no_new_layer(self):
        self.kill([self.layer], 0.6, new_layer=True)

    def test_kill_after_the_first_of_several_leaves_all_untouched(self):
        self.kill([add_layer(self.image, noisy_photo()), self.layer], 0.6)

    def test_no_handler_can_hang_on_a_request_to_end(self):
        masks = []
        with watch.progress(lambda _: masks.append(watch.status_of(watch.plug_in_pid())["SigCgt"])):
            denoise(new_layer(noisy_photo()))
        for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
            self.assertFalse(int(masks[0], 16) >> (number - 1) & 1, number)

    def test_progress_only_rises_and_reaches_the_end(self):
        values = []
        with watch.progress(values.append):
            denoise([self.layer, add_layer(self.image, noisy_photo())])
        self.assertEqual(values, sorted(values))
        self.assertGreater(len(set(values)), 2)
        self.assertEqual(values[-1], 1)

    def test_threads_follow_the_preferences(self):
        counts = []
        with watch.progress(lambda _: counts.append(
                int(watch.status_of(watch.plug_in_pid()).get("Threads", 0)))):
            denoise(self.layer)
        self.assertEqual(Gimp.get_num_processors(), 3)
        self.assertEqual(max(counts) - counts[0], 3)

    def test_memory_cap_gives_the_result_or_a_message(self):
        before = read(self.layer)
        whole = denoised(before, "U8_NON_LINEAR")
        outcomes = set()
        for spare in (0, 2, 6, 10, 14, 18, 24, 32, 48, 64, 96, 140, 200, 270, 400, 700):
            capped = []

            def cap(_):
                if not capped:
                    pid = watch.plug_in_pid()
                    limit = 1024 * watch.kibibytes(watch.status_of(pid), "VmSize") + (spare << 20)
                    capped.append(resource.prlimit(pid, resource.RLIMIT_AS, (limit, limit)))

            with self.subTest(spare_mebibytes=spare):
                layer = add_layer(self.image, before)
                try:
                    with watch.progress(cap):
                        denoise(layer)
                except Failed as failure:
                    self.assertIn("not enough memory", str(failure))
                    self.assertGreater(psnr(read(layer), before), 100)
                    outcomes.add("refused")
                else:
                    self.assertGreater(psnr(read(layer), whole), 100)
                    outcomes.add("denoised")
        self.assertEqual(outcomes, {"refused", "denoised"})


harness.main()
