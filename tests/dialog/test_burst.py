"""The dialog that merges a burst."""

import numpy as np

from dialog_case import (TestCase, load_saved, main, on_monitor, short, stored, wait_for_picture,
                         wait_for_value)
from burst_frames import as_layers, hand_held, noisy, scene
from screen import box_of, frame_buffer, until, with_dialog_of
from scripting import Gimp, stack


def with_dialog(layers, user):
    return with_dialog_of(lambda: stack(layers, run_mode=Gimp.RunMode.INTERACTIVE), user)


class Burst(TestCase):
    @short
    def test_the_preview_shows_what_ok_gives_and_which_frames_count(self):
        views = hand_held(scene(), 3, 3) + [np.rot90(scene())[..., ::-1]]
        views[1][40:100, 40:100] = views[2][40:100, 40:100] = 0
        layers = as_layers(noisy(views), "U8_NON_LINEAR")
        layers[0].set_name("First")
        expected = stack(layers, reference=layers[0], grain=0.5)[0]
        shown = on_monitor(expected)

        def user(dialog):
            dialog.wait_for_text("Merging takes the noise level")
            dialog.click("First")
            dialog.enter("g", 0.5)
            dialog.click("Result")
            wait_for_picture(dialog, shown)
            shares = [text.split()[0] for text in dialog.texts()
                      if text.split(" ")[0] in ("left", "counts", "reference")]
            self.assertEqual(sorted(shares), ["counts", "counts", "left", "reference"])
            dialog.click("Frames counted")
            until(lambda: dialog.picture()[60:80, 60:80].max() < 30
                  and dialog.picture()[40:130, 144:220].mean() > 170, "the counts")
            dialog.click("OK")

        self.assert_same(stored(with_dialog(layers, user)[1][0]), stored(expected))

    def test_with_one_layer_selected_it_offers_all(self):
        layers = as_layers(noisy([scene()] * 3))

        def user(dialog):
            dialog.wait_for_text("Merging takes the noise level")
            dialog.click("OK")

        offered = with_dialog(layers[:1], user)[1][0]
        self.assert_same(stored(offered), stored(stack(layers)[0]))

    def test_a_frame_can_be_unticked_and_a_preset_loaded(self):
        layers = as_layers(noisy([scene()] * 3))

        def user(dialog):
            dialog.click("Frame 1")
            dialog.click("Merge “Frame 1”")
            dialog.wait_for_text("left out")
            until(lambda: all(box_of(image).cut(frame_buffer()).std() > 20
                              for image in dialog.with_role("ICON") + dialog.with_role("IMAGE")
                              if box_of(image).height == 44)
                  and box_of(dialog["Frame 2"]).height == 44, "the thumbnails")
            self.assertFalse(dialog.shown("Save Settings"))
            load_saved(dialog, "Presets", "Film scan")
            wait_for_value(dialog, "Colour strength", 1.5)
            until(lambda: not dialog.shown("Name"), "the popover to close")
            dialog.click("OK")

        self.assert_same(stored(with_dialog(layers, user)[1][0]),
                         stored(stack(layers[::2], preset="Film scan")[0]))

    def test_frames_that_do_not_match_cannot_be_accepted_and_cancel_changes_nothing(self):
        layers = as_layers(noisy([scene(), np.rot90(scene())[..., ::-1]]))
        layers[0].get_image().clean_all()

        def user(dialog):
            dialog.wait_for_text("No other frame")
            self.assertFalse(dialog.sensitive("OK"))
            dialog.click("Cancel")

        self.assertIsNone(with_dialog(layers, user)[1])
        self.assertFalse(layers[0].get_image().is_dirty())


main()
