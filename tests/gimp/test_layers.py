"""Every kind of drawable is either denoised or untouched. test_window.py counts the undo steps."""

import unittest

import numpy as np

import harness
import pictures
from harness import denoised, noisy_photo, photo, stored, true_profile
from scripting import (Failed, Gegl, Gimp, Gio, add_layer, denoise, encoding_of, new_layer, psnr,
                       read, save, write)

ADD, REPLACE = Gimp.ChannelOps.ADD, Gimp.ChannelOps.REPLACE
TYPES = ("U8", "U16", "U32", "HALF", "FLOAT", "DOUBLE")
CURVES = ("LINEAR", "NON_LINEAR", "PERCEPTUAL")


def in_srgb(layer):
    """The colours that the layer shows."""
    width, height = layer.get_width(), layer.get_height()
    data = layer.get_buffer().get(Gegl.Rectangle.new(0, 0, width, height), 1.0, "R'G'B' float",
                                  Gegl.AbyssPolicy.NONE)
    return np.frombuffer(data, np.float32).reshape(height, width, 3)


class Precision(harness.TestCase):
    def check_against_float(self, layer, channels):
        """The layer gives what a float layer gives for the same pixels, rounded as it rounds."""
        expected = new_layer(read(layer))
        profile = true_profile(channels)
        denoise(expected, noise_profile=profile)
        rounded = add_layer(layer.get_image(), read(expected))
        denoise(layer, noise_profile=profile)
        self.assertGreater(psnr(read(layer), read(rounded)), 60)
        self.assert_cleaner(read(layer), noisy_photo(96, 80, channels), photo(96, 80, channels), 1)

    def test_every_precision_in_colour(self):
        for precision in (f"{kind}_{curve}" for kind in TYPES for curve in CURVES):
            with self.subTest(precision):
                self.check_against_float(new_layer(noisy_photo(96, 80), precision), 3)

    def test_grey_and_alpha(self):
        for kind, curve, channels in [("U8", "LINEAR", 1), ("U16", "NON_LINEAR", 2),
                                      ("U16", "LINEAR", 4), ("HALF", "PERCEPTUAL", 1),
                                      ("FLOAT", "LINEAR", 2), ("DOUBLE", "LINEAR", 4)]:
            with self.subTest(kind=kind, curve=curve, channels=channels):
                layer = new_layer(noisy_photo(96, 80, channels), f"{kind}_{curve}")
                self.check_against_float(layer, channels)

    def test_measurement_agrees_between_precisions(self):
        sigmas = [denoise(new_layer(noisy_photo(256, 256), precision)).sigma
                  for precision in ("U8_NON_LINEAR", "U16_LINEAR", "FLOAT_LINEAR", "HALF_LINEAR")]
        self.assertLess(max(sigmas) / min(sigmas), 1.02)

    def test_a_result_repeats_to_the_last_bit(self):
        for precision in ("U8_NON_LINEAR", "U16_LINEAR", "FLOAT_LINEAR"):
            first, second = (new_layer(noisy_photo(), precision) for _ in range(2))
            self.assertEqual(denoise(first), denoise(second))
            self.assert_same(stored(first), stored(second))

    def test_icc_profiles_keep_their_colours(self):
        # Saturated enough to lie outside sRGB when the numbers are Adobe RGB.
        clean = np.empty((96, 192, 3), np.float32)
        clean[:, :64], clean[:, 64:128], clean[:, 128:] = (.2, .8, .2), (.8, .2, .2), (.5, .5, .5)
        noisy = pictures.add_camera_noise(clean, 8)
        for name, precision in [("rgb_adobe", "U8_NON_LINEAR"), ("rgb_adobe", "U16_NON_LINEAR"),
                                ("rgb_adobe", "FLOAT_NON_LINEAR"), ("rgb_adobe", "FLOAT_LINEAR"),
                                ("rgb_srgb_linear", "U16_NON_LINEAR"),
                                ("rgb_srgb_linear", "FLOAT_LINEAR")]:
            with self.subTest(profile=name, precision=precision):
                profile = getattr(Gimp.ColorProfile, f"new_{name}")()
                layer, reference = (new_layer(noisy, precision, profile) for _ in range(2))
                denoise(layer)
                self.assertTrue(layer.get_image().get_effective_color_profile().is_equal(profile))
                self.assertGreater(psnr(read(layer), denoised(noisy)), 50)
                error = (read(layer) - read(reference)).reshape(96, 3, 64, 3)
                self.assertLess(np.abs(error.mean(axis=(0, 2))).max(), 0.7 / 255)
                self.assertEqual(in_srgb(layer)[:, :60, 0].mean() < 0, name == "rgb_adobe")

    def test_grey_icc_profile(self):
        profile = Gimp.ColorProfile.new_d50_gray_lab_trc()
        self.check_against_float(new_layer(noisy_photo(96, 80, 1), "U16_NON_LINEAR", profile), 1)

    def test_values_beyond_black_and_white_survive(self):
        clean = np.full((96, 192, 3), 0.5, np.float32)
        clean[:, :64], clean[:, 128:] = (2.5, 1.5, 4), (-0.25, -0.1, 0.3)
        noisy = pictures.add_white_noise(clean, 2)
        adobe = Gimp.ColorProfile.new_rgb_adobe()
        for precision, profile in [("FLOAT_LINEAR", None), ("FLOAT_NON_LINEAR", None),
                                   ("HALF_LINEAR", None), ("FLOAT_NON_LINEAR", adobe)]:
            with self.subTest(precision=precision, icc=bool(profile)):
                layer = new_layer(clean, precision, profile)
                write(layer, noisy, encoding_of(layer))
                denoise(layer, sigma=2, noise_model="white")
                error = (stored(layer) - clean).reshape(96, 3, 64, 3)
                self.assertLess(np.abs(error.mean(axis=(0, 2))).max(), 0.005)

    def test_nan_and_infinity_do_not_spread(self):
        sigma = denoise(new_layer(noisy_photo())).sigma
        for precision in ("FLOAT_LINEAR", "FLOAT_NON_LINEAR", "HALF_LINEAR", "DOUBLE_NON_LINEAR"):
            with self.subTest(precision):
                layer = new_layer(noisy_photo(), precision)
                before = stored(layer)
                before[20, 30, 1], before[70, 0], before[100, 128, 2] = np.nan, np.inf, -np.inf
                holes = ~np.isfinite(before).all(axis=2)
                write(layer, before, encoding_of(layer))
                with_holes = add_layer(layer.get_image(), noisy_photo())
                write(with_holes, before, encoding_of(layer))
                self.assertAlmostEqual(denoise(with_holes).sigma, sigma, delta=0.1 * sigma)
                denoise(layer, noise_profile=true_profile())
                self.assert_same(stored(layer)[holes], before[holes])
                self.assert_cleaner(read(layer)[~holes], noisy_photo()[~holes], photo()[~holes])


class Alpha(harness.TestCase):
    def test_alpha_is_kept_to_the_last_bit(self):
        random = np.random.default_rng(1)
        for kind in TYPES:
            with self.subTest(kind):
                layer = new_layer(noisy_photo(channels=4), f"{kind}_LINEAR")
                before = stored(layer)
                white = np.iinfo(before.dtype).max if before.dtype.kind == "u" else 1
                before[..., 3] = random.uniform(0.1, 1, before.shape[:2]) * white
                before[:30, :30, 3] = 0
                write(layer, before, encoding_of(layer))
                denoise(layer)
                self.assert_same(stored(layer)[..., 3], before[..., 3])
                self.assert_same(stored(layer)[:30, :30], before[:30, :30])
                self.assertFalse(np.array_equal(stored(layer), before))

    def test_hidden_colour_has_no_effect(self):
        pixels = noisy_photo(256, 200, 4)
        y, x = np.mgrid[:200, :256]
        hidden = (x > 170) | (np.hypot(x - 60, y - 90) < 25) | ((x % 37 == 0) & (y % 23 == 0))
        outcomes = []
        for colour in (0, np.random.default_rng(1).random((hidden.sum(), 4))):
            pixels[hidden] = colour
            pixels[hidden, 3] = 0
            layer = new_layer(pixels, "U8_NON_LINEAR")
            outcomes.append((denoise(layer), read(layer)[~hidden]))
        self.assertEqual(outcomes[0][0], outcomes[1][0])
        self.assert_same(outcomes[0][1], outcomes[1][1])
        self.assert_cleaner(outcomes[0][1], pixels[~hidden], photo(256, 200, 4)[~hidden], gain=2)

    def test_wholly_transparent_layer_is_unchanged(self):
        pixels = noisy_photo(channels=4) * np.float32([1, 1, 1, 0])
        self.assert_same(denoised(pixels, "FLOAT_PERCEPTUAL"), pixels)

    def test_locked_alpha_does_not_stop_denoising(self):
        layer = new_layer(noisy_photo(channels=4))
        layer.set_lock_alpha(True)
        denoise(layer)
        np.testing.assert_allclose(read(layer), denoised(noisy_photo(channels=4)), atol=1e-4)


class Selection(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.layer = new_layer(noisy_photo(300, 200), "U8_NON_LINEAR")
        self.image = self.layer.get_image()
        self.before = stored(self.layer)
        whole = new_layer(noisy_photo(300, 200), "U8_NON_LINEAR")
        denoise(whole)
        self.whole = stored(whole)

    def check_only(self, *parts):
        """The parts have the pixels of the denoised whole, and the rest has not changed."""
        denoise(self.layer)
        expected = self.before.copy()
        for part in parts:
            expected[part] = self.whole[part]
        self.assert_same(stored(self.layer), expected)

    def test_disjoint(self):
        self.image.select_rectangle(REPLACE, 7, 9, 40, 50)
        self.image.select_rectangle(ADD, 201, 133, 60, 31)
        self.check_only(np.s_[9:59, 7:47], np.s_[133:164, 201:261])

    def test_negative_offsets(self):
        self.layer.set_offsets(-31, -17)
        self.image.select_rectangle(REPLACE, 0, 5, 120, 80)
        self.check_only(np.s_[22:102, 31:151])

    def test_selection_that_overhangs_the_layer(self):
        self.layer.set_offsets(100, 60)
        self.image.select_rectangle(REPLACE, 50, 20, 120, 80)
        self.check_only(np.s_[:40, :70])

    def test_layer_larger_than_the_canvas(self):
        self.image.resize(100, 80, -50, -40)
        self.check_only(np.s_[:, :])

    def test_selection_that_misses_the_layer(self):
        self.layer.set_offsets(150, 0)
        self.image.select_rectangle(REPLACE, 0, 0, 100, 100)
        self.check_only()
        self.assertGreater(denoise(self.layer, new_layer=True).sigma, 0)
        self.assertEqual(self.image.get_layers(), [self.layer])
        self.assert_refused("selection does not touch", self.layer,
                            run_mode=Gimp.RunMode.INTERACTIVE)

    def test_feathered(self):
        self.image.select_ellipse(REPLACE, 60, 40, 170, 120)
        Gimp.Selection.feather(self.image, 30)
        share = read(self.image.get_selection(), "Y float")
        before = read(self.layer, "RGB float")
        whole = read(new_layer(self.whole / 255), "RGB float")
        denoise([self.layer, self.layer])  # Listed twice, and still blended once.
        self.assert_same(stored(self.layer)[share[..., 0] == 0], self.before[share[..., 0] == 0])
        # GIMP blends in linear light, where an 8-bit level is at most 0.009.
        np.testing.assert_allclose(read(self.layer, "RGB float"),
                                   before + share * (whole - before), atol=0.006)


class Drawables(harness.TestCase):
    def check_like_a_grey_layer(self, drawable):
        expected = denoised(read(drawable), noise_profile=true_profile(1))
        denoise(drawable, noise_profile=true_profile(1))
        self.assertGreater(psnr(read(drawable), expected), 45)
        self.assert_cleaner(read(drawable), noisy_photo(channels=1), photo(channels=1), gain=2)

    def test_layer_mask(self):
        layer = new_layer(noisy_photo(), "U8_NON_LINEAR")
        layer.set_offsets(-5, 9)
        mask = layer.create_mask(Gimp.AddMaskType.WHITE)
        layer.add_mask(mask)
        write(mask, noisy_photo(channels=1))
        pixels = stored(layer)
        self.check_like_a_grey_layer(mask)
        self.assert_same(stored(layer), pixels)
        self.assert_refused("mask or a channel", mask, new_layer=True)

        mask_pixels = stored(mask)
        denoise(layer, noise_profile=true_profile())
        self.assert_same(stored(mask), mask_pixels)
        self.assert_cleaner(read(layer), noisy_photo(), photo())

    def test_channel(self):
        image = new_layer(photo(), "U16_NON_LINEAR").get_image()
        channel = Gimp.Channel.new(image, "Depth", 160, 144, 50, Gegl.Color.new("black"))
        image.insert_channel(channel, None, 0)
        write(channel, noisy_photo(channels=1))
        self.check_like_a_grey_layer(channel)

    def test_floating_selection(self):
        below = new_layer(photo())
        floating = Gimp.Layer.new_from_drawable(new_layer(noisy_photo(channels=4)),
                                                below.get_image())
        Gimp.floating_sel_attach(floating, below)
        self.assert_refused("floating selection", floating, new_layer=True)
        denoise(floating)
        self.assert_same(read(floating), denoised(noisy_photo(channels=4)))

    def test_several_layers_are_each_measured(self):
        loud, quiet = noisy_photo(sigma=15), noisy_photo(100, 90, 4, sigma=4)
        first = new_layer(loud)
        second, bystander = (add_layer(first.get_image(), quiet) for _ in range(2))
        self.assertEqual(denoise([first, second]), denoise(new_layer(loud)))
        self.assert_same(read(first), denoised(loud))
        self.assert_same(read(second), denoised(quiet))
        self.assert_same(read(bystander), read(new_layer(quiet)))

    def test_new_layer_sits_above_a_locked_original_in_its_group(self):
        layer = new_layer(noisy_photo())
        image = layer.get_image()
        group = Gimp.GroupLayer.new(image, "Group")
        image.insert_layer(group, None, 0)
        image.reorder_item(layer, group, 0)
        top = add_layer(image, photo(), "Top")
        image.reorder_item(top, group, 0)
        layer.set_offsets(-7, 11)
        layer.set_lock_content(True)
        denoise(layer, new_layer=True)

        above, result, original = group.get_children()
        self.assertEqual((above, original), (top, layer))
        self.assertEqual(result.get_name(), "Photo (denoised)")
        self.assertEqual(result.get_offsets(), layer.get_offsets())
        self.assert_same(read(result), denoised(noisy_photo()))
        self.assert_same(read(layer), read(new_layer(noisy_photo())))
        self.assertTrue(layer.get_lock_content())

    def test_new_layers_for_several_under_a_selection(self):
        lower = new_layer(noisy_photo(), "U8_NON_LINEAR")
        image = lower.get_image()
        upper = add_layer(image, noisy_photo(seed=2), "Upper")
        image.select_rectangle(REPLACE, 10, 10, 70, 60)
        denoise([lower, upper], new_layer=True)
        layers = image.get_layers()
        self.assertEqual(layers[1::2], [upper, lower])
        denoise([lower, upper])
        self.assert_same(stored(layers[0]), stored(upper))
        self.assert_same(stored(layers[2]), stored(lower))


class Refusals(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.layer = new_layer(noisy_photo(), "U8_NON_LINEAR")
        self.image = self.layer.get_image()

    def group_around(self, layer):
        group = Gimp.GroupLayer.new(self.image, "Family")
        self.image.insert_layer(group, None, 0)
        self.image.reorder_item(layer, group, 0)
        return group

    def test_indexed(self):
        self.image.convert_indexed(Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.GENERATE,
                                   64, False, False, "")
        self.assert_refused("indexed", self.layer)
        self.assert_refused("indexed", self.layer, run_mode=Gimp.RunMode.INTERACTIVE)

    def test_group(self):
        self.assert_refused("Family.*group", self.group_around(self.layer))

    def test_locked_layer_and_its_mask(self):
        self.layer.add_mask(self.layer.create_mask(Gimp.AddMaskType.COPY))
        self.layer.set_lock_content(True)
        self.assert_refused("Photo.*locked", self.layer)
        self.assert_refused("locked", self.layer.get_mask())

    def test_layer_in_a_locked_group(self):
        group = self.group_around(self.layer)
        group.set_lock_content(True)
        self.assert_refused("locked", self.layer)
        self.assert_refused("locked", self.layer, new_layer=True)
        self.assertEqual(group.get_children(), [self.layer])

    def test_no_drawable(self):
        with self.assertRaisesRegex(Failed, "No layer is selected"):
            denoise([], image=self.image)

    def test_layer_of_another_image_or_of_none(self):
        self.assert_refused("another image", [self.layer, new_layer(noisy_photo())])
        self.assert_refused("not been added", [self.layer, self.layer.copy()])

    def test_all_are_checked_before_any_changes(self):
        locked = add_layer(self.image, noisy_photo(), "Second")
        locked.set_lock_content(True)
        self.image.clean_all()
        self.assert_refused("Second.*locked", [self.layer, locked])
        self.assertFalse(self.image.is_dirty())


@unittest.skipUnless(hasattr(Gimp, "LinkLayer"), "they came with GIMP 3.2")
class LinkAndVectorLayers(harness.TestCase):
    def check(self, image, layer, kind):
        image.insert_layer(layer, None, 0)
        self.assert_refused(f"{kind} layer.*layer effect", layer)
        before = read(layer)
        denoise(layer, new_layer=True, sigma=30)
        self.assertFalse(layer.is_rasterized())
        self.assert_same(read(layer), before)
        result = image.get_layers()[0]
        self.assertTrue(result.is_rasterized())
        layer.rasterize()
        denoise(layer, sigma=30)
        self.assert_same(read(result), read(layer))

    def test_link(self):
        image = new_layer(noisy_photo(), "U8_NON_LINEAR").get_image()
        save(image, self.folder / "linked.png")
        file = Gio.File.new_for_path(str(self.folder / "linked.png"))
        self.check(image, Gimp.LinkLayer.new(image, file), "link")

    def test_vector(self):
        image = new_layer(noisy_photo(), "U8_NON_LINEAR").get_image()
        path = Gimp.Path.new(image, "Ring")
        path.bezier_stroke_new_ellipse(80, 70, 40, 30, 0)
        image.insert_path(path, None, 0)
        self.check(image, Gimp.VectorLayer.new(image, path), "vector")


harness.main()
