"""The layer effect in GIMP. Whatever it is given, it must agree with the plug-in."""

from pathlib import Path

import harness
import make_effect_fixture
import pictures
import simulator
from effects import OPERATION, add_effect, configure, merge_effect, visible
from harness import denoised, noisy_photo
from scripting import (PROCEDURE, TOP, Gegl, Gimp, add_layer, denoise, load, new_layer, psnr, read,
                       save, write)

AGREEMENT = 65  # dB
REPLACE = Gimp.ChannelOps.REPLACE


class EffectCase(harness.TestCase):
    def assert_agrees(self, actual, expected, original):
        self.assertGreaterEqual(psnr(actual, expected), AGREEMENT)
        self.assertLess(psnr(expected, original), 55, "the plug-in changed too little to tell")


class Merged(EffectCase):
    def check(self, pixels, precision="FLOAT_NON_LINEAR", prepare=None, profile=None, **settings):
        results = []
        for apply in merge_effect, denoise:
            layer = new_layer(pixels, precision, profile)
            if prepare:
                prepare(layer)
            apply(layer, **settings)
            results.append(read(layer))
        self.assert_agrees(*results, pixels)
        return results[0]

    def test_three_megapixels(self):
        self.check(noisy_photo(2000, 1500), "U8_NON_LINEAR")

    def test_each_setting(self):
        pixels = noisy_photo()
        profile = denoise(new_layer(noisy_photo(sigma=25))).profile
        usual = self.check(pixels)
        for settings in (
            {"sigma": 30}, {"patch_size": 7}, {"dilation": 15}, {"method": "dct"},
            {"method": "dct2net"}, {"output": "mask"}, {"output": "noise"}, {"classifier": "tv"},
            {"noise_model": "white"}, {"noise_model": "white", "sigma": 20},
            {"edge_threshold": 0.9}, {"luma_strength": 0.5}, {"chroma_strength": 0.3},
            {"grain": 0.5}, {"refine": 0.3}, {"noise_profile": profile},
            {"noise_profile": profile, "sigma": 6}, {"sharpen": 1}, {"shadow_strength": 0.3},
            {"coarse_strength": 0.3},
        ):
            with self.subTest(**settings):
                self.assertLess(psnr(self.check(pixels, **settings), usual), AGREEMENT)

    def test_hot_pixels_and_banding(self):
        pixels = simulator.add_grain({"row_stripes": 4, "stuck_pixels": 1e-3},
                                     noisy_photo(300, 300), 1)
        usual = self.check(pixels)
        for settings in {"hot_pixels": 1}, {"banding": 1}, {"banding": 0.5, "noise_model": "white",
                                                            "sigma": 9}:
            self.assertLess(psnr(self.check(pixels, **settings), usual), AGREEMENT)

    def test_transform_file(self):
        pixels = noisy_photo()
        file = TOP / "data/white-5.dct2net"
        layer = new_layer(pixels)
        merge_effect(layer, transform_file=str(file))
        self.assert_agrees(read(layer), denoised(pixels, transform_file=file), pixels)
        self.assertLess(psnr(read(layer), denoised(pixels)), AGREEMENT)

    def test_even_sizes_count_as_the_next_odd_ones(self):
        pixels = noisy_photo()
        layer = new_layer(pixels)
        merge_effect(layer, patch_size=6, dilation=10)
        self.assert_agrees(read(layer), denoised(pixels, patch_size=7, dilation=11), pixels)

    def test_grey_alpha_and_precisions(self):
        for channels, precision in ((1, "U8_NON_LINEAR"), (2, "U16_NON_LINEAR"),
                                    (3, "FLOAT_LINEAR"), (4, "U16_LINEAR")):
            with self.subTest(channels=channels, precision=precision):
                pixels = noisy_photo(channels=channels)
                if channels % 2 == 0:
                    pixels[:, 30:60, -1] = 0.2
                self.check(pixels, precision)

    def test_wide_gamut_profile(self):
        self.check(noisy_photo(), "U16_NON_LINEAR", profile=Gimp.ColorProfile.new_rgb_adobe())

    def test_tiny_layers(self):
        for width, height in (1, 1), (1, 300), (2, 3):
            pixels = noisy_photo(width, height)
            layer = new_layer(pixels)
            merge_effect(layer, sigma=12)
            self.assertGreaterEqual(psnr(read(layer), denoised(pixels, sigma=12)), AGREEMENT)

    def test_feathered_selection_on_an_offset_layer(self):
        def select(layer):
            layer.set_offsets(-21, -10)
            layer.get_image().select_ellipse(REPLACE, 37, 43, 90, 70)
            Gimp.Selection.feather(layer.get_image(), 8)

        self.check(noisy_photo(240, 200), prepare=select)


class Live(EffectCase):
    def test_leaves_the_layer_and_follows_a_setting(self):
        pixels = noisy_photo()
        layer = new_layer(pixels)
        before = harness.stored(layer)
        effect = add_effect(layer)
        self.assert_agrees(visible(layer.get_image()), denoised(pixels), pixels)
        configure(effect, output="mask")
        self.assert_agrees(visible(layer.get_image()), denoised(pixels, output="mask"), pixels)
        self.assert_same(harness.stored(layer), before)

    def test_show_stands_in_for_output(self):
        pixels = noisy_photo()
        layer = new_layer(pixels)
        effect = add_effect(layer, show="mask")
        self.assert_agrees(visible(layer.get_image()), denoised(pixels, output="mask"), pixels)
        configure(effect, output="noise")
        self.assert_agrees(visible(layer.get_image()), denoised(pixels, output="noise"), pixels)

    def test_follows_the_layer(self):
        layer = new_layer(noisy_photo(sigma=4))
        add_effect(layer)
        visible(layer.get_image())
        pixels = noisy_photo(sigma=20)
        write(layer, pixels)
        self.assert_agrees(visible(layer.get_image()), denoised(pixels), pixels)

    def test_selection_equals_the_whole_and_follows_changes_outside_it(self):
        layer = new_layer(noisy_photo(400, 300))
        image = layer.get_image()
        image.select_rectangle(REPLACE, 11, 23, 70, 60)
        inside = slice(23, 83), slice(11, 81)
        add_effect(layer)
        Gimp.Selection.none(image)
        for step in "as added", "with more noise far from the selection":
            with self.subTest(step):
                pixels = read(layer)
                shown = visible(image)
                self.assert_agrees(shown[inside], denoised(pixels)[inside], pixels[inside])
                shown[inside] = pixels[inside]
                self.assertGreater(psnr(shown, pixels), 100)
            image.select_rectangle(REPLACE, 140, 0, 260, 300)
            layer.levels(Gimp.HistogramChannel.VALUE, 0.2, 0.6, False, 1, 0, 1, False)
            Gimp.Selection.none(image)

    def test_above_another_effect(self):
        pixels = noisy_photo()
        layer = new_layer(pixels)
        invert = Gimp.DrawableFilter.new(layer, "gegl:invert-gamma", "")
        layer.append_filter(invert)
        add_effect(layer)
        self.assertGreater(psnr(visible(layer.get_image()), denoised(1 - pixels)), 55)
        invert.set_visible(False)
        layer.update(0, 0, layer.get_width(), layer.get_height())
        self.assertGreater(psnr(visible(layer.get_image()), denoised(pixels)), 55)

    def test_on_a_group(self):
        pixels = noisy_photo()
        image = new_layer(pixels * 0).get_image()
        group = Gimp.GroupLayer.new(image, "Group")
        image.insert_layer(group, None, 0)
        image.reorder_item(add_layer(image, pixels), group, 0)
        add_effect(group)
        self.assertGreater(psnr(visible(image), denoised(pixels)), 55)

    def test_follows_a_new_size(self):
        layer = new_layer(noisy_photo(200, 160))
        add_effect(layer)
        image = layer.get_image()
        visible(image)
        image.crop(120, 100, 30, 20)
        layer.resize_to_image_size()
        pixels = read(layer)
        self.assert_agrees(visible(image), denoised(pixels), pixels)


class Saved(EffectCase):
    def check(self, path):
        """Returns the noise profile that the file holds."""
        layer = load(path)
        (effect,) = layer.get_filters()
        self.assertEqual(effect.get_operation_name(), OPERATION)
        config = effect.get_config()
        for name, value in make_effect_fixture.SETTINGS.items():
            self.assertAlmostEqual(config.get_property(name), value, 6, name)
        self.assertEqual(config.get_property("show"), "mask")
        profile = config.get_property("noise-profile")
        self.assertTrue(profile)
        pixels = read(layer)
        expected = denoised(pixels, "U8_NON_LINEAR", noise_profile=profile,
                            **make_effect_fixture.SETTINGS)
        self.assert_agrees(pictures.to_8_bits(visible(layer.get_image())), expected, pixels)
        return profile

    def test_round_trip(self):
        profile = make_effect_fixture.make(self.folder / "new.xcf")
        self.assertEqual(self.check(self.folder / "new.xcf"), profile)

    def test_file_of_version_1_0(self):
        path = Path(__file__).with_name("fixtures") / "effect-1.0.xcf"
        self.assertRegex(self.check(path), "^dct2net-noise 1 ")
        self.assertEqual(load(path).get_filters()[0].get_config().get_property("refine"), 1)

    def test_selection_survives(self):
        layer = new_layer(noisy_photo())
        image = layer.get_image()
        image.select_rectangle(REPLACE, 41, 23, 70, 60)
        add_effect(layer)
        Gimp.Selection.none(image)
        save(image, self.folder / "part.xcf")
        self.assert_agrees(visible(load(self.folder / "part.xcf").get_image()), visible(image),
                           read(layer))


class Interface(harness.TestCase):
    def test_has_the_procedures_settings(self):
        def describe(specs):
            return [(spec.name, getattr(spec, "minimum", None), getattr(spec, "maximum", None),
                     spec.get_default_value() or None) for spec in specs]

        arguments = Gimp.get_pdb().lookup_procedure(PROCEDURE).get_arguments()[3:]
        effect = Gimp.DrawableFilter.new(new_layer(noisy_photo(8, 8)), OPERATION, "")
        of_the_call = "new-layer", "outside-strength", "as-effect", "preset"
        self.assertCountEqual(describe(effect.get_config().list_properties()),
                              describe(spec for spec in arguments if spec.name not in of_the_call)
                              + [("show", None, None, "denoised")])

    def test_its_dialog_gets_the_everyday_settings_first(self):
        specs = Gegl.Operation.list_properties(OPERATION)
        self.assertEqual([spec.name for spec in specs[:3]],
                         ["sigma", "luma-strength", "chroma-strength"])
        self.assertIn("automatic", specs[0].nick)

    def test_the_menu_entries_sort_together_and_have_mnemonics(self):
        labels = [Gimp.get_pdb().lookup_procedure(name).get_menu_label()
                  for name in (PROCEDURE, "plug-in-dct2net-batch")]
        labels.append(Gegl.Operation.get_key(OPERATION, "gimp:menu-label"))
        self.assertEqual(len({label.split("_")[1][0].lower() for label in labels}), 3)
        self.assertEqual({label.replace("_", "")[:8] for label in labels}, {"DCT2net "})


harness.main()
