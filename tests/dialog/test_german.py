"""In German, with decimal commas, on a small screen. Run it with

    tools/with-gimp tools/on-screen --size 1366x768 --locale de_DE tests/dialog/test_german.py
"""

import re

from dialog_case import TestCase, main, new_photo, stored
from screen import box_of, frame_buffer, has, until
from scripting import Failed, Gimp, call, denoise


class German(TestCase):
    def test_decimal_commas_and_points(self):
        layer = new_photo()
        twin = layer.get_image().duplicate().get_layers()[0]
        measured = denoise(twin, luma_strength=0.25, chroma_strength=0.3)

        def user(dialog):
            dialog.wait_for_text("Auf der ganzen Ebene gemessen")
            dialog.click("Nur Maske")
            self.assertRegex(dialog.wait_for_text("Die Maske bedeckt"), r" \d+,\d %")
            for name, text, value in ("Luminanzstärke", "0,25", 0.25), ("Farbstärke", "0.3", 0.3):
                dialog.type_into(dialog[name], text)
                dialog.keys("Tab")
                until(lambda: dialog.value(name) == value, name)

        self.assertEqual(self.accept(layer, user), measured)
        self.assertIsNone(re.search(r"\d,\d", measured.profile))
        self.assert_same(stored(layer), stored(twin))
        self.assertEqual(self.cancel(layer, lambda dialog: dialog.value("Luminanzstärke")), 0.25)

    def test_errors_are_translated(self):
        self.assert_refused("ungerade Zahl", new_photo(), dilation=4)
        with self.assertRaisesRegex(Failed, "anderen Ordner"):
            call("plug-in-dct2net-batch", run_mode=Gimp.RunMode.NONINTERACTIVE,
                 input_folder=self.folder, output_folder=self.folder)

    def test_everyday_controls_fit_a_small_screen(self):
        def user(dialog):
            dialog.in_view()
            window = box_of(dialog.window)
            height, width = frame_buffer().shape[:2]
            self.assertLessEqual(window.width, width)
            self.assertLessEqual(window.height, height - 60)  # Room for a title bar and a panel.
            self.assertGreaterEqual(box_of(dialog.canvas).height, 480)
            self.assertFalse(any(has(bar, "SHOWING") for bar in dialog.with_role("SCROLL_BAR")))

        layer = new_photo()
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 10, 10, 100, 100)
        self.cancel(layer, user)


main()
