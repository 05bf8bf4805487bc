"""In German, with decimal commas, on a small screen. Run it with

    tools/with-gimp tools/on-screen --size 1366x768 --locale de_DE tests/dialog/test_german.py
"""

import re

from dialog_case import TestCase, main, new_photo, stored
from burst_frames import as_layers, noisy, scene
from screen import box_of, frame_buffer, has, until, with_dialog_of
from scripting import Failed, Gimp, call, denoise, save, stack


class German(TestCase):
    def assert_fits(self, dialog):
        window = box_of(dialog.window)
        height, width = frame_buffer().shape[:2]
        self.assertLessEqual(window.width, width)
        self.assertLessEqual(window.height, height - 60)  # Room for a title bar and a panel.

    def test_the_other_dialogs_fit_a_small_screen(self):
        def user(dialog):
            until(lambda: dialog.shown("Vorschau"), "the preview")
            self.assert_fits(dialog)
            dialog.keys("Escape")

        layers = as_layers(noisy([scene()] * 8))
        save(layers[0].get_image(), self.folder / "a.png")
        asked = {"run_mode": Gimp.RunMode.INTERACTIVE}
        with_dialog_of(lambda: stack(layers, **asked), user)

        def choose_folder(dialog):
            dialog.type_into(dialog["Ordner mit Originalen"], self.folder)
            user(dialog)

        with_dialog_of(lambda: call("plug-in-dct2net-batch", **asked), choose_folder)

    def test_decimal_commas_and_points(self):
        layer = new_photo()
        twin = layer.get_image().duplicate().get_layers()[0]
        measured = denoise(twin, luma_strength=0.25, chroma_strength=0.3)

        def user(dialog):
            dialog.wait_for_text("Auf der ganzen Ebene gemessen")
            dialog.click("Kantenmaske")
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
            self.assert_fits(dialog)
            self.assertGreaterEqual(box_of(dialog.canvas).height, 480)
            self.assertFalse(any(has(bar, "SHOWING") for bar in dialog.with_role("SCROLL_BAR")))
            names = "Übersicht", "Rauschpegel"
            pinned = [box_of(dialog[name]) for name in names]
            dialog.unfold("Experten")
            until(lambda: any(bar.get_current_value() for bar in dialog.with_role("SCROLL_BAR")),
                  "scrolling")
            self.assertEqual([box_of(dialog[name]) for name in names], pinned)

        layer = new_photo()
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 10, 10, 100, 100)
        self.cancel(layer, user)


main()
