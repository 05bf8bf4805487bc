"""The controls set the procedure's arguments, and behave as in GIMP's own filters."""

import shutil
from pathlib import Path

import numpy as np

import pictures
import screen
import simulator
from dialog_case import (FORGET, WHOLE, TestCase, load_saved, main, new_photo, noise_of,
                         noisy_photo, on_monitor, scripted, short, stored, wait_for_picture,
                         wait_for_value)
from screen import box_of, frame_buffer, until, with_dialog
from scripting import TOP, Gimp, denoise, new_layer


def wait_for_insensitive(dialog, *expected):
    names = ["Noise level", "Auto", "Measure in this area", "Luminance strength", "Colour strength",
             "Grain", "Patch size", "Edge dilation", "Edge threshold", "Find edges by",
             "Method (speed or quality)",
             "Kind of noise", "Noise profile", "Your own transform", "Output"]
    until(lambda: {name for name in names if not dialog.sensitive(name)} == set(expected),
          f"just these to be insensitive: {expected}")


class Arguments(TestCase):
    @short
    def test_ok_gives_the_scripted_result(self):
        layer = new_photo()
        twin = scripted(layer, sigma=9.5, luma_strength=0.8, chroma_strength=1.5, grain=0.25,
                        patch_size=9, dilation=9, noise_model="white", classifier="tv")
        expected = on_monitor(twin)

        def user(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.keys("alt+a")
            until(lambda: dialog.sensitive("Noise level"), "Auto to be off")
            dialog.unfold("Too smooth")
            # An even dilation becomes the next odd one.
            for mnemonic, text in (("n", 9.5), ("i", 0.8), ("u", 1.5), ("g", 0.25), ("p", 9),
                                   ("d", 8)):
                dialog.enter(mnemonic, text)
            dialog.keys("alt+x", "alt+k", "Down", "alt+b", "Down")
            dialog.wait_for_text("Expert settings (changed)")
            wait_for_picture(dialog, expected)

        self.assertEqual(self.accept(layer, user).sigma, 9.5)
        self.assert_same(stored(layer), stored(twin))

    def test_a_number_still_being_typed_counts(self):
        layer = new_photo()
        twin = scripted(layer, luma_strength=0.5)

        def user(dialog):
            dialog.keys("alt+i", "ctrl+a", "0", "period", "5", "alt+o")

        with_dialog(layer, user)
        self.assert_same(stored(layer), stored(twin))

    def test_auto_shows_the_measured_level(self):
        # Less in the colours than in the brightness, so that neither line hides the other.
        layer = new_layer(
            simulator.add_grain({"grain": 9, "grain_grey": 0.6}, noisy_photo(sigma=2), 1))
        sigma = noise_of(layer).sigma

        def user(dialog):
            wait_for_value(dialog, "Noise level", sigma)
            dialog.wait_for_text(WHOLE)
            graphs = box_of(dialog["Noise graphs"]).cut(frame_buffer())
            orange = np.array([237, 120, 26])
            until(lambda: (np.abs(graphs - orange).max(axis=2) < 30).any(axis=0).mean() > 0.5,
                  "the line of colour noise")
            dialog.keys("alt+a")
            until(lambda: dialog.sensitive("Noise level"), "Auto to be off")
            wait_for_value(dialog, "Noise level", sigma)
            dialog.enter("n", 40)
            wait_for_value(dialog, "Noise level", 40)
            dialog.keys("alt+a")
            wait_for_value(dialog, "Noise level", sigma)

        self.assertEqual(self.accept(layer, user).sigma, sigma)

    def test_controls_without_effect_are_insensitive(self):
        def user(dialog):
            always = ("Noise level", "Colour strength")  # On Auto, and in grey.
            edges = ("Edge dilation", "Edge threshold", "Find edges by")
            dialog.keys("alt+x")
            wait_for_insensitive(dialog, *always)
            dialog.keys("alt+q", "Down")
            wait_for_insensitive(dialog, *always, *edges)
            dialog.keys("Down")
            wait_for_insensitive(dialog, *always, *edges, "Patch size", "Your own transform")
            dialog.keys("Home", "alt+t", "Down")
            wait_for_insensitive(dialog, *always, "Grain", "Patch size", "Your own transform")

        self.cancel(new_photo(channels=1), user)

    def test_last_values_saved_settings_and_reset(self):
        def first(dialog):
            dialog.enter("d", 21)
            wait_for_value(dialog, "Edge dilation", 21)
            self.assertEqual(dialog.shown("Save Settings"), [])
            dialog.enter("d", 11)

        def second(dialog):
            wait_for_value(dialog, "Edge dilation", 11)
            load_saved(dialog, "Presets", "Saved settings")
            wait_for_value(dialog, "Edge dilation", 7)
            dialog.click("Reset")
            dialog.click_when_shown("Reset to Factory Defaults")
            wait_for_picture(dialog, default)

        self.accept(new_photo(), first)
        # Save Settings wrote the same format as the last values have.
        [sample] = (TOP / "tests/samples/last-used-1").iterdir()
        shutil.copy(sample, Path(Gimp.directory(), "plug-in-settings", sample.stem + ".default"))
        layer = new_photo()
        default = on_monitor(scripted(layer))
        self.accept(layer, second)

    def test_own_transform(self):
        layer = new_photo()
        file = TOP / "data/white-5.dct2net"
        expected = on_monitor(scripted(layer, transform_file=file))
        bundled = on_monitor(scripted(layer))
        self.assertFalse(np.array_equal(expected, bundled))

        def user(dialog):
            wait_for_picture(dialog, expected)
            self.assertFalse(dialog.sensitive("Patch size"))
            dialog.keys("alt+x")
            self.assertEqual(dialog["Your own transform"].get_name(), file.name)
            dialog["Use the bundled transform"].do_action(0)
            wait_for_picture(dialog, bundled)

        self.cancel(layer, user, transform_file=file)

    @short
    def test_faulty_arguments_are_named_and_block_ok(self):
        file = self.folder / "notes.txt"
        file.write_text("This is no transform, however long it goes on. " * 10)

        def user(dialog):
            dialog.wait_for_text("not a DCT2net transform")
            self.assertFalse(dialog.sensitive("OK"))
            dialog.keys("alt+x")
            dialog["Use the bundled transform"].do_action(0)
            until(lambda: dialog.sensitive("OK"), "OK")
            dialog.enter("f", "rubbish")
            dialog.wait_for_text("not a noise profile")
            self.assertFalse(dialog.sensitive("OK"))
            dialog[FORGET].do_action(0)
            until(lambda: dialog.sensitive("OK"), "OK")

        self.cancel(new_photo(), user, transform_file=file)

    def test_the_finer_controls_and_a_new_layer(self):
        layer = new_photo()
        values = {"Sharpen": 0.7, "Strength in shadows": 1.5, "Strength on blotches": 0.5,
                  "Hot pixels": 1, "Banding": 1}
        twin = scripted(layer, sharpen=0.7, shadow_strength=1.5, coarse_strength=0.5, hot_pixels=1,
                        banding=1)
        expected = on_monitor(twin)

        def user(dialog):
            dialog.keys("alt+w", "Down")
            for title in "Too smooth", "Noise is left", "Hot pixels or":
                dialog.unfold(title)
            for name, value in values.items():
                dialog.type_into(dialog[name], value)
                dialog.keys("Tab")
            wait_for_picture(dialog, expected)

        self.accept(layer, user)
        result, original = layer.get_image().get_layers()
        self.assert_same(stored(result)[..., :3], stored(twin))
        self.assertEqual(original, layer)

    @short
    def test_last_values_of_version_1_0(self):
        shutil.copytree(TOP / "tests/samples/last-used-1",
                        Path(Gimp.directory(), "plug-in-settings"), dirs_exist_ok=True)
        layer = new_photo()
        twin = scripted(layer, patch_size=9, dilation=7, method="dct2net", noise_model="white",
                        classifier="tv", edge_threshold=0.3, luma_strength=0.8, chroma_strength=1.5,
                        grain=0.25)
        self.accept(layer)
        self.assert_same(stored(layer), stored(twin))

    def test_a_level_set_by_hand_stays_with_its_photograph(self):
        def user(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.keys("alt+a")
            dialog.wait_for_text("by hand")
            dialog.enter("n", 33)

        layer = new_photo()
        self.assertEqual(self.accept(layer, user).sigma, 33)
        self.assertEqual(
            self.accept(layer, lambda dialog: dialog.wait_for_text("by hand")).sigma, 33)
        own = noise_of(new_photo())
        self.assertEqual(denoise(new_photo(), run_mode=Gimp.RunMode.WITH_LAST_VALS), own)
        self.assertEqual(self.accept(new_photo(), lambda dialog: dialog.wait_for_text(WHOLE)), own)


class Slips(TestCase):
    """What a user does in passing changes no setting."""

    def check(self, user):
        layer = new_photo()
        twin = scripted(layer)
        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))

    def test_space_shows_the_original_whatever_has_the_focus(self):
        original = on_monitor(new_photo())

        def user(dialog):
            until(lambda: dialog.sensitive("Measure in this area"), "the measurement")
            for name in "Measure in this area", "Auto", "Presets", "Cancel":
                until(dialog.at_rest, "the result")
                dialog[name].grab_focus()
                dialog.send("keydown", "space")
                wait_for_picture(dialog, original)
                dialog.send("keyup", "space")
            dialog.wait_for_text(WHOLE)

        self.check(user)

    def test_the_wheel_scrolls_the_sidebar(self):
        def user(dialog):
            for title in "Too smooth", "Noise is left", "Hot pixels or", "Expert":
                dialog.unfold(title)
            until(dialog.at_rest, "the groups")
            before = box_of(dialog["Edge threshold"])
            dialog.point(dialog["Edge threshold"])
            dialog.send("click", "--repeat", 20, "--delay", 60, 4)
            until(
                lambda: box_of(dialog["Edge threshold"]).y > before.y or not dialog.shown(
                    "Edge threshold"), "the scroll")

        self.check(user)

    def test_folded_controls_have_no_shortcuts(self):
        def user(dialog):
            dialog.in_view()
            for _ in "at first", "when folded again":
                for letter in "eqkbtg":
                    dialog.keys(f"alt+{letter}", "Down", "Up", "Down")
                dialog.keys("alt+x")
                until(lambda: dialog.shown("Edge threshold"), "the group")
                dialog.keys("alt+x")

        self.check(user)


class Advice(TestCase):
    def test_hot_pixels_and_banding_are_pointed_out_and_mended_on_request(self):
        for fault, words, button, setting in (
            ({"stuck_pixels": 5e-4}, "seems to have hot pixels", "Mend them", "hot_pixels"),
            ({"row_stripes": 4}, "seems to have banding", "Remove it", "banding"),
        ):
            screen.forget_last_values()
            layer = new_layer(simulator.add_grain(fault, noisy_photo(320, 320, sigma=6), 1),
                              "U8_NON_LINEAR")
            twin = scripted(layer, **{setting: 1})

            def user(dialog):
                dialog.wait_for_text(words)
                self.assertEqual(sum("seems" in text for text in dialog.texts()), 1)
                dialog.click_when_shown(button)
                until(lambda: not any(words in text for text in dialog.texts()), "the advice to go")

            self.accept(layer, user)
            self.assert_same(stored(layer), stored(twin))

    def test_says_why_and_what_to_do_until_a_level_is_set(self):
        def user(dialog):
            dialog.wait_for_text("too few pixels")
            dialog.keys("alt+a")
            until(lambda: not any("Unsure" in text for text in dialog.texts()), "the advice to go")

        self.cancel(new_photo(40, 40), user)
        foliage = simulator.foliage(96, 96, 3).mean(2, keepdims=True)
        self.cancel(new_layer(pictures.add_camera_noise(foliage, 3)),
                    lambda dialog: dialog.wait_for_text("Measure in a plain area"))

    def test_is_silent_on_a_usual_photograph(self):
        def user(dialog):
            dialog.wait_for_text(WHOLE)
            until(dialog.at_rest, "the inspection")
            self.assertFalse(any("Unsure" in text or "seems" in text for text in dialog.texts()))

        self.cancel(new_photo(), user)


main()
