"""In German, with decimal commas, on a small screen. Run it with

    tools/with-gimp tools/on-screen --size 1366x768 --locale de_DE tests/dialog/test_german.py
"""

import re

from dialog_case import TestCase, main, new_photo, stored
from screen import box_of, frame_buffer, has, until
from scripting import denoise


class German(TestCase):
    def test_decimal_commas(self):
        layer = new_photo()
        twin = layer.get_image().duplicate().get_layers()[0]
        measured = denoise(twin, grain=0.25)

        def user(dialog):
            dialog.wait_for_text("Auf der ganzen Ebene gemessen")
            dialog.click("Nur Maske")
            self.assertRegex(dialog.wait_for_text("Die Maske bedeckt"), r" \d+,\d %")
            # The whole layer is in view, so the profile goes through text and must not change.
            dialog.click("In diesem Bereich messen")
            dialog.wait_for_text("Im gewählten Bereich gemessen")
            dialog["Körnung"].grab_focus()
            dialog.keys("ctrl+a", "0", "comma", "2", "5", "Tab")
            until(lambda: dialog.value("Körnung") == 0.25, "the grain")

        self.assertEqual(self.accept(layer, user), measured)
        self.assertIsNone(re.search(r"\d,\d", measured.profile))
        self.assert_same(stored(layer), stored(twin))
        self.assertEqual(self.cancel(layer, lambda dialog: dialog.value("Körnung")), 0.25)

    def test_errors_are_translated(self):
        self.assert_refused("ungerade Zahl", new_photo(), dilation=4)

    def test_everyday_controls_fit_a_small_screen(self):
        def user(dialog):
            dialog.in_view()
            window = box_of(dialog.window)
            height, width = frame_buffer().shape[:2]
            self.assertLessEqual(window.width, width)
            self.assertLessEqual(window.height, height - 60)  # Room for a title bar and a panel.
            self.assertGreaterEqual(box_of(dialog.canvas).height, 480)
            self.assertFalse(any(has(bar, "SHOWING") for bar in dialog.with_role("SCROLL_BAR")))

        self.cancel(new_photo(), user)


main()
