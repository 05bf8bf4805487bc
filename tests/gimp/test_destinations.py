"""The result as a layer effect, and a strength outside the selection."""

import numpy as np

import harness
from effects import OPERATION, visible
from harness import noisy_photo, photo, stored, true_profile
from scripting import TOP, Gimp, denoise, load, new_layer, psnr, read, save


def twin_of(layer):
    return layer.get_image().duplicate().get_layers()[0]


def result_of(layer, **settings):
    twin = twin_of(layer)
    denoise(twin, **settings)
    return twin


class AsEffect(harness.TestCase):
    def check(self, layer, **settings):
        twin, before = twin_of(layer), stored(layer)
        self.assertEqual(denoise(layer, as_effect=True, **settings), denoise(twin, **settings))
        self.assert_same(stored(layer), before)
        self.assertEqual([f.get_operation_name() for f in layer.get_filters()], [OPERATION])
        save(layer.get_image(), self.folder / "a.xcf")
        for image in layer.get_image(), load(self.folder / "a.xcf").get_image():
            np.testing.assert_allclose(visible(image), visible(twin.get_image()), atol=1e-5)

    def test_gives_the_filters_pixels_also_when_reopened(self):
        for settings in ({}, {"sigma": 7.3, "luma_strength": 0.7, "sharpen": 0.3, "dilation": 9},
                         {"noise_profile": true_profile(), "hot_pixels": 0.6, "method": "dct"},
                         {"noise_model": "white", "chroma_strength": 1.1, "classifier": "tv"},
                         {"transform_file": TOP / "data/white-7.dct2net"}, {"output": "noise"},
                         {"preset": "Film scan"}):
            with self.subTest(settings):
                self.check(new_layer(noisy_photo()), **settings)

    def test_follows_the_selection(self):
        layer = new_layer(noisy_photo())
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 20, 30, 70, 60)
        self.check(layer)

    def test_it_holds_only_a_profile_that_was_given(self):
        for given in "", true_profile():
            layer = new_layer(noisy_photo())
            denoise(layer, as_effect=True, noise_profile=given)
            held = layer.get_filters()[0].get_config().get_property("noise-profile")
            self.assertEqual(held or "", given)

    def test_a_group(self):
        layer = new_layer(noisy_photo())
        image, expected = layer.get_image(), read(result_of(layer))
        group = Gimp.GroupLayer.new(image, "Group")
        image.insert_layer(group, None, 0)
        image.reorder_item(layer, group, 0)
        denoise(group, as_effect=True)
        self.assertGreater(psnr(visible(image), expected), 60)

    def test_above_another_effect_it_measures_what_it_is_given(self):
        layer = new_layer(noisy_photo() / 8)
        exposure = Gimp.DrawableFilter.new(layer, "gegl:exposure", "")
        exposure.get_config().set_property("exposure", 5)
        exposure.update()
        layer.append_filter(exposure)
        expected = harness.denoised(visible(layer.get_image()))
        denoise(layer, as_effect=True)
        self.assertGreater(psnr(visible(layer.get_image()), expected), 55)

    def test_what_an_effect_cannot_do_is_refused(self):
        layer = new_layer(noisy_photo())
        layer.add_mask(layer.create_mask(Gimp.AddMaskType.COPY))
        self.assert_refused("not both", layer, as_effect=True, new_layer=True)
        self.assert_refused("cannot have an effect", [layer, layer.get_mask()], as_effect=True)
        self.assert_refused("odd", layer, as_effect=True, dilation=4)
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 20, 30, 70, 60)
        self.assert_refused("outside the selection", layer, as_effect=True, outside_strength=2)
        layer.set_lock_content(True)
        self.assert_refused("locked", layer, as_effect=True)
        self.assertEqual(layer.get_filters(), [])


class Outside(harness.TestCase):
    def test_each_side_is_as_its_own_strength_gives(self):
        for precision, settings in (("U8_NON_LINEAR", {}), ("FLOAT_LINEAR", {"sharpen": 0.5}),
                                    ("U16_NON_LINEAR", {"noise_model": "white"})):
            layer = new_layer(noisy_photo(800, 150), precision)
            gentle = stored(result_of(layer, luma_strength=0.5, **settings))
            firm = stored(result_of(layer, luma_strength=1, chroma_strength=2, **settings))
            # Part of the layer lies beyond the canvas.
            layer.set_offsets(-30, 10)
            layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 20, 30, 70, 60)
            denoise(layer, luma_strength=0.5, outside_strength=2, **settings)
            firm[20:80, 50:120] = gentle[20:80, 50:120]
            self.assert_same(stored(layer), firm)

    def test_across_a_feather_the_error_lies_between_the_sides(self):
        clean = np.full((200, 400, 3), 0.5, np.float32)
        layer = new_layer(harness.pictures.add_camera_noise(clean, 12))
        image = layer.get_image()
        image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 200, 200)
        Gimp.Selection.feather(image, 80)
        selection = stored(image.get_selection())
        denoise(layer, luma_strength=0.6, chroma_strength=0.6, outside_strength=2.5)
        inside, feather, outside = (np.std(read(layer)[:, x:x + 60] - 0.5) for x in (50, 170, 300))
        self.assertTrue(outside < feather < inside, (inside, feather, outside))
        self.assert_same(stored(image.get_selection()), selection)
        self.assertEqual(image.get_channels(), [])

    def test_without_a_selection_or_beside_it(self):
        layer = new_layer(noisy_photo())
        self.assert_same(stored(result_of(layer, outside_strength=3)), stored(result_of(layer)))
        half = stored(result_of(layer, luma_strength=0.5, chroma_strength=0.5))
        layer.get_image().resize(300, 144, 0, 0)
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 200, 0, 50, 50)
        self.assert_same(stored(result_of(layer, outside_strength=0.5)), half)

    def test_onto_a_new_layer_at_the_greatest_strengths(self):
        layer = new_layer(noisy_photo())
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 20, 20)
        denoise(layer, new_layer=True, chroma_strength=3, outside_strength=3)
        result = layer.get_image().get_layers()[0]
        self.assert_cleaner(read(result)[20:, :, :3], read(layer)[20:], photo()[20:], -0.5)


harness.main()
