"""The controls set the procedure's arguments, and behave as in GIMP's own filters."""

import numpy as np

import pictures
import simulator
from dialog_case import (TestCase, main, new_photo, noisy_photo, on_monitor, scripted, stored,
                         wait_for_picture)
from screen import box_of, frame_buffer, until, with_dialog
from scripting import TOP, Gimp, denoise, new_layer

WHOLE, AREA, STORED = "on the whole layer", "in the area you chose", "stored noise profile"
FORGET = "Go back to measuring the whole layer"


def noise_of(layer, **settings):
    return denoise(layer.get_image().duplicate().get_layers()[0], **settings)


def wait_for_value(dialog, name, value):
    until(lambda: abs(dialog.value(name) - value) < 0.051, f"{name} to be {value}")


def wait_for_insensitive(dialog, *expected):
    names = ["Noise level", "Auto", "Measure in this area", "Luminance strength", "Colour strength",
             "Grain", "Patch size", "Edge dilation", "Edge threshold", "Find edges by",
             "Method (speed or quality)",
             "Kind of noise", "Noise profile", "Your own transform", "Output"]
    until(lambda: {name for name in names if not dialog.sensitive(name)} == set(expected),
          f"just these to be insensitive: {expected}")


class Arguments(TestCase):
    def test_ok_gives_the_scripted_result(self):
        layer = new_photo()
        twin = scripted(layer, sigma=9.5, luma_strength=0.8, chroma_strength=1.5, grain=0.25,
                        patch_size=9, dilation=9, noise_model="white", classifier="tv")
        expected = on_monitor(twin)

        def user(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.keys("alt+a")
            until(lambda: dialog.sensitive("Noise level"), "Auto to be off")
            # An even dilation becomes the next odd one.
            for mnemonic, text in (("n", 9.5), ("i", 0.8), ("u", 1.5), ("g", 0.25), ("p", 9),
                                   ("d", 8)):
                dialog.enter(mnemonic, text)
            dialog.keys("alt+x", "alt+k", "Down", "alt+b", "Down")
            dialog.wait_for_text("(changed)")
            wait_for_picture(dialog, expected)

        self.assertEqual(self.accept(layer, user).sigma, 9.5)
        self.assert_same(stored(layer), stored(twin))

    def test_a_number_still_being_typed_counts(self):
        layer = new_photo()
        twin = scripted(layer, grain=0.5)

        def user(dialog):
            dialog.keys("alt+g", "ctrl+a", "0", "period", "5", "alt+o")

        with_dialog(layer, user)
        self.assert_same(stored(layer), stored(twin))

    def test_auto_shows_the_measured_level(self):
        layer = new_photo()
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

    def test_last_values_presets_and_reset(self):
        def first(dialog):
            dialog.enter("d", 21)
            wait_for_value(dialog, "Edge dilation", 21)
            dialog.click("Save Settings")
            dialog.enter("d", 11)

        def second(dialog):
            wait_for_value(dialog, "Edge dilation", 11)
            dialog.click("Load Saved Settings")
            wait_for_value(dialog, "Edge dilation", 21)
            dialog.click("Reset")
            dialog.click_when_shown("Reset to Factory Defaults")
            wait_for_picture(dialog, default)

        self.accept(new_photo(), first)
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


class Unsure(TestCase):
    def test_says_why_and_what_to_do_until_a_level_is_set(self):
        def user(dialog):
            dialog.wait_for_text("too few pixels")
            dialog.keys("alt+a")
            until(lambda: not any("Unsure" in text for text in dialog.texts()), "the advice to go")

        self.cancel(new_photo(40, 40), user)
        thicket = simulator.thicket(96, 96, 3).mean(2, keepdims=True)
        self.cancel(new_layer(pictures.add_camera_noise(thicket, 3)),
                    lambda dialog: dialog.wait_for_text("Measure in a plain area"))

    def test_is_silent_on_a_usual_photograph(self):
        def user(dialog):
            dialog.wait_for_text(WHOLE)
            self.assertFalse(any("Unsure" in text for text in dialog.texts()))

        self.cancel(new_photo(), user)


class MeasureInThisArea(TestCase):
    def setUp(self):
        super().setUp()
        # Calm at the left and noisy elsewhere.
        pixels = noisy_photo(1600, 300, sigma=14)
        pixels[:, :640] = pictures.to_8_bits(
            pictures.add_camera_noise(np.full((300, 640, 3), 0.5), 3))
        self.layer = new_layer(pixels, "U8_NON_LINEAR")
        self.left = noise_of(new_layer(pixels[:, :640], "U8_NON_LINEAR"))
        self.whole = noise_of(self.layer)
        self.assertGreater(abs(self.whole.sigma - self.left.sigma), 0.2)

    def measure_left(self, dialog):
        dialog.resize_preview(640, 480)
        dialog.in_view()
        dialog.click("Overview", 0.01, 0.5)
        until(lambda: dialog.in_view() == (0, 0, 640, 300), "the left")
        dialog.wait_for_text(WHOLE)
        dialog.click("Measure in this area")
        dialog.wait_for_text(AREA)
        wait_for_value(dialog, "Noise level", self.left.sigma)

    def test_is_used_and_stays_with_its_photograph(self):
        twin = scripted(self.layer, noise_profile=self.left.profile)
        expected = on_monitor(twin)

        def user(dialog):
            self.measure_left(dialog)
            wait_for_picture(dialog, expected)

        self.assertEqual(self.accept(self.layer, user), self.left)
        self.assert_same(stored(self.layer), stored(twin))
        self.cancel(self.layer, lambda dialog: dialog.wait_for_text(STORED))

        own = noise_of(new_photo())
        self.assertEqual(denoise(new_photo(), run_mode=Gimp.RunMode.WITH_LAST_VALS), own)
        self.assertEqual(self.accept(new_photo(), lambda dialog: dialog.wait_for_text(WHOLE)), own)

    def test_can_be_cleared(self):
        def user(dialog):
            self.assertFalse(dialog.sensitive(FORGET))
            self.measure_left(dialog)
            dialog.click(FORGET)
            dialog.wait_for_text(WHOLE)

        self.assertEqual(self.accept(self.layer, user), self.whole)


main()
