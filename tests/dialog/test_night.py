"""Where the result goes, the bundled presets, and the preview of a dark picture."""

import numpy as np

from dialog_case import (WHOLE, TestCase, load_saved, main, new_photo, noisy_photo, on_monitor,
                         save_as, scripted, short, stored, wait_for_picture)
from effects import visible
from screen import until
from scripting import Gimp, call, load, new_layer, read, save

import core


def wait_for_caption(dialog, button, caption):
    until(lambda: dialog[button].get_description() == caption, caption)


class Destinations(TestCase):
    @short
    def test_an_effect_has_the_previews_pixels_also_when_reopened(self):
        layer = new_layer(noisy_photo())
        before = stored(layer)

        def user(dialog):
            until(lambda: dialog.sensitive("Measure in this area"), "the measurement")
            dialog.click("Measure in this area")
            dialog.wait_for_text("in the area you chose")
            dialog.enter("i", 0.7)
            dialog.keys("alt+w", "Down", "Down")

        used = self.accept(layer, user)
        self.assert_same(stored(layer), before)
        save(layer.get_image(), self.folder / "a.xcf")
        expected = read(scripted(new_layer(noisy_photo()), luma_strength=0.7,
                                 noise_profile=used.profile))
        for image in layer.get_image(), load(self.folder / "a.xcf").get_image():
            np.testing.assert_allclose(visible(image), expected, atol=1e-5)

    def test_a_locked_layer_gets_a_new_one(self):
        layer = new_photo()
        layer.set_lock_content(True)
        self.accept(layer)
        self.assertEqual(len(layer.get_image().get_layers()), 2)

    def test_the_preview_shows_the_strength_outside(self):
        layer = new_photo()
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 100, 200)
        Gimp.Selection.feather(layer.get_image(), 40)
        twin = scripted(layer, outside_strength=0.5)
        expected = on_monitor(twin)

        def user(dialog):
            dialog.type_into(dialog["Outside the selection"], 0.5)
            dialog.keys("Tab")
            dialog.keys("alt+w", "Down", "Down", "Up")  # The effect cannot be chosen.
            for beside_the_outline in np.s_[30:170, 30:95], np.s_[:, 105:]:
                wait_for_picture(dialog, expected, where=beside_the_outline)

        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))


class Presets(TestCase):
    @short
    def test_the_one_in_use_is_named_and_a_save_is_confirmed(self):
        layer = new_photo()
        twin = scripted(layer, luma_strength=0, chroma_strength=1.3, dilation=9)

        def user(dialog):
            load_saved(dialog, "Presets", "Colour noise only")
            wait_for_caption(dialog, "Presets", "Preset: Colour noise only")
            dialog.keys("alt+i")
            self.assertEqual(dialog.value("Luminance strength"), 0)
            dialog.enter("d", 9)
            wait_for_caption(dialog, "Presets", "Presets")
            save_as(dialog, "Presets", "Mine")
            wait_for_caption(dialog, "Presets", "Saved as “Mine”")
            wait_for_caption(dialog, "Presets", "Preset: Mine")

        def again(dialog):
            wait_for_caption(dialog, "Presets", "Preset: Mine")
            dialog.wait_for_text("on the whole layer")
            save_as(dialog, "Noise profiles", "Dim")
            load_saved(dialog, "Noise profiles", "Dim")
            wait_for_caption(dialog, "Noise profiles", "Noise profile: Dim")

        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))
        self.cancel(layer, again)

    def test_scripts_name_them_and_the_users_own_goes_first(self):
        source, result = self.folder / "a.png", self.folder / "b.png"
        save(new_photo().get_image(), source)

        def through(preset):
            call("plug-in-dct2net-file", run_mode=Gimp.RunMode.NONINTERACTIVE, input_file=source,
                 output_file=result, preset=preset)
            return stored(load(result))

        names = "Portrait", "night sky", "Film scan", "Colour noise only", "The paper's method"
        self.assertEqual(len({through(name).tobytes() for name in ("", *names)}), 6)
        self.assert_same(through(names[-1]), stored(scripted(new_photo(), noise_model="white")))
        (self.libraries / "presets").mkdir(parents=True)
        (self.libraries / "presets/Portrait.dct2net-preset").write_text(
            "[DCT2net preset]\nversion=1\ngrain=0.5\n")
        self.assert_same(through("Portrait"), stored(scripted(new_photo(), grain=0.5)))


class Dark(TestCase):
    @short
    def test_the_preview_is_brightened_and_the_result_is_not(self):
        layer = new_layer(core.push(noisy_photo(256, 200), -7), "FLOAT_LINEAR")
        twin = scripted(layer)
        light = stored(twin)
        encoded = np.where(light > 0.0031308, 1.055 * light.clip(0) ** (1 / 2.4) - 0.055,
                           12.92 * light)

        def shown_at(stops):
            return 255 * core.push(encoded, stops).clip(0, 1)

        def user(dialog):
            until(lambda: dialog.value("Brighten preview") >= 6, "a useful brightness")
            wait_for_picture(dialog, shown_at(dialog.value("Brighten preview")), tolerance=1)
            dialog.type_into(dialog["Brighten preview"], 3)
            dialog.keys("Tab")
            wait_for_picture(dialog, shown_at(3), tolerance=1)
            dialog.type_into(dialog["Brighten preview"], 7)
            dialog.keys("Tab")
            dialog.click("Removed noise")
            until(lambda: abs(dialog.picture().mean() - 128) < 5 and dialog.picture().std() > 20,
                  "the noise")

        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))

    def test_a_night_sky_that_can_be_seen_is_left_as_it_is(self):
        def user(dialog):
            dialog.wait_for_text(WHOLE)
            until(dialog.at_rest, "the preview")
            return dialog.value("Brighten preview")

        sky = np.random.default_rng(0).normal((0.09, 0.1, 0.14), 0.015, (200, 256, 3))
        self.assertEqual(self.cancel(new_layer(sky, "U8_NON_LINEAR"), user), 0)


main()
