"""The measuring box, saved profiles, presets, and Help."""

import os
import subprocess
from pathlib import Path

import numpy as np

import pictures
import screen
from dialog_case import (AREA, FORGET, STORED, WHOLE, TestCase, load_saved, main, new_photo,
                         noise_of, noisy_photo, on_monitor, save_as, scripted, short, stored,
                         wait_for_picture, wait_for_value)
from screen import box_of, until
from scripting import Gimp, denoise, load, new_layer, save


def curve_of(profile):
    return np.array(profile.split("curve-y ")[1].split()[:9], float)


class MeasuringBox(TestCase):
    def setUp(self):
        super().setUp()
        # Grey with noise of 4 at the left and of 12 at the right.
        grey = np.full((300, 300, 3), 0.5)
        pixels = np.hstack([pictures.add_camera_noise(grey, sigma) for sigma in (4, 12)])
        self.layer = new_layer(pixels, "U8_NON_LINEAR")

    def measure(self, dialog):
        """The box has a side of 150, and lies in the middle."""
        until(lambda: dialog.sensitive("Measure in this area"), "the measurement")
        until(dialog.at_rest, "the first picture")
        dialog.click("Measure in this area")
        dialog.wait_for_text(AREA)

    def drag(self, dialog, x, dx):
        """From column `x` of the layer."""
        canvas = box_of(dialog.canvas)
        dialog.send("mousemove", canvas.x + (canvas.width - 600) // 2 + x,
                    canvas.y + canvas.height // 2)
        dialog.drag(dx, 0)

    def wait_for_about(self, dialog, sigma):
        until(lambda: abs(dialog.value("Noise level") / sigma - 1) < 0.2, f"a level of {sigma}")

    def test_moves_and_resizes_and_stays_with_its_photograph(self):
        def user(dialog):
            self.measure(dialog)
            self.drag(dialog, 300, -200)
            self.wait_for_about(dialog, 4)
            # Its right side, and then its left.
            self.drag(dialog, 175, 400)
            self.drag(dialog, 25, 350)
            self.wait_for_about(dialog, 12)
            dialog.keys(*["ctrl+Left"] * 14)
            self.wait_for_about(dialog, 4)
            until(dialog.at_rest, "the last measurement")

        original = self.layer.get_image().duplicate().get_layers()[0]
        used = self.accept(self.layer, user)
        self.assert_same(stored(self.layer), stored(scripted(original, noise_profile=used.profile)))
        self.cancel(self.layer, lambda dialog: dialog.wait_for_text(STORED))
        own = noise_of(new_photo())
        self.assertEqual(denoise(new_photo(), run_mode=Gimp.RunMode.WITH_LAST_VALS), own)
        self.assertEqual(self.accept(new_photo(), lambda dialog: dialog.wait_for_text(WHOLE)), own)

    def test_a_plain_area_keeps_the_layers_curve(self):
        # Each tone is in many places, so that the noise map cannot stand in for the curve.
        tones = 0.5 + 0.45 * np.sin(np.arange(1200) / 20)
        clean = tones[None, :, None] * np.ones((800, 1, 3))
        layer = new_layer(clean + (1.1 - clean) * pictures.add_camera_noise(0 * clean, 12))
        whole = curve_of(noise_of(layer).profile)
        self.assertGreater(whole[1], 1.5 * whole[7])
        np.testing.assert_allclose(curve_of(self.accept(layer, self.measure).profile), whole,
                                   rtol=0.01)

    @short
    def test_can_be_cleared(self):
        whole, expected = noise_of(self.layer), on_monitor(scripted(self.layer))

        def user(dialog):
            self.assertFalse(dialog.sensitive(FORGET))
            self.measure(dialog)
            dialog.click(FORGET)
            dialog.wait_for_text(WHOLE)
            wait_for_picture(dialog, expected)

        self.assertEqual(self.accept(self.layer, user), whole)


class Profiles(TestCase):
    def frame(self, iso, sigma):
        path = self.folder / f"{iso}-{sigma}.jpg"
        save(new_layer(noisy_photo(256, 200, sigma=sigma), "U8_NON_LINEAR").get_image(), path)
        subprocess.run(["exiftool", "-q", "-Make=Box Works", "-Model=Five", f"-ISO={iso}", path],
                       check=True)
        return load(path)

    def test_is_offered_for_its_camera_and_iso_and_never_imposed(self):
        def save_as_suggested(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.click("Noise profiles")
            dialog.click_when_shown("Save")
            until(lambda: list(self.libraries.glob("*/*")), "the file")

        def take(dialog):
            dialog.wait_for_text("“Box Five, ISO 3200” is for this camera")
            dialog.click_when_shown("Use it")
            dialog.wait_for_text(STORED)

        def expect_none(dialog):
            dialog.wait_for_text(WHOLE)
            self.assertEqual(dialog.shown("Use it"), [])

        saved = self.accept(self.frame(3200, 20), save_as_suggested)
        second = self.frame(3200, 8)
        own = noise_of(second)
        self.assertEqual(self.accept(second, lambda dialog: dialog.wait_for_text("this camera")),
                         own)
        self.assertEqual(self.accept(self.frame(3200, 9), take), saved)
        self.cancel(self.frame(800, 8), expect_none)


class Presets(TestCase):
    def choose(self, dialog, title, path):
        """In a file chooser."""
        window = screen.xdotool("search", "--sync", "--onlyvisible", "--name",
                                f"^{title}$").split()[0]
        screen.xdotool("windowfocus", "--sync", window, "sleep", 1, "key", "ctrl+l", "ctrl+a")
        screen.xdotool("type", path)
        screen.xdotool("sleep", 1, "key", "Return")
        until(lambda: not screen.find_window(title), "the chooser to close")
        screen.xdotool("windowfocus", "--sync", dialog.id)

    def test_save_load_export_delete_and_import(self):
        layer, name, copy = new_photo(), "Night 1/8 s", self.folder / "Shared.dct2net-preset"
        twin = scripted(layer, dilation=21)

        def user(dialog):
            dialog.enter("d", 21)
            save_as(dialog, "Presets", name)
            dialog.enter("d", 3)
            load_saved(dialog, "Presets", name)
            wait_for_value(dialog, "Edge dilation", 21)
            load_saved(dialog, "Presets", f"Export “{name}”")
            self.choose(dialog, "Export", copy)
            until(copy.exists, "the copy")
            load_saved(dialog, "Presets", f"Delete “{name}”")
            dialog.click_when_shown("Delete")
            until(lambda: not list(self.libraries.glob("*/*")), "the file to go")
            screen.xdotool("windowfocus", "--sync", dialog.id)
            dialog.enter("d", 3)
            load_saved(dialog, "Presets", "Import a file…")
            self.choose(dialog, "Import", copy)
            wait_for_value(dialog, "Edge dilation", 21)

        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))
        self.assertEqual((self.libraries / "presets" / copy.name).read_text(), copy.read_text())

    @short
    def test_a_damaged_one_names_its_fault_and_changes_nothing(self):
        (self.libraries / "presets").mkdir(parents=True)
        (self.libraries / "presets/Bad.dct2net-preset"
         ).write_text("[DCT2net preset]\nversion=1\ndilation=9\ngrain=7\n")

        def user(dialog):
            load_saved(dialog, "Presets", "Bad")
            until(lambda: dialog.shown("“grain” must be a number from 0 to 1."), "the message")
            self.assertEqual(dialog.value("Edge dilation"), 5)
            dialog.keys("Escape")
            until(lambda: not dialog.shown("Name"), "the popover to close")

        self.cancel(new_photo(), user)


class Help(TestCase):
    def test_f1_and_the_button_open_the_installed_guide(self):
        opened, applications = self.folder / "opened", Path(os.environ["XDG_DATA_HOME"],
                                                            "applications")
        applications.mkdir()
        (applications / "browser.desktop").write_text(
            f"[Desktop Entry]\nType=Application\nName=Browser\nMimeType=text/html;\n"
            f"Exec=cp %f {opened}\n"
        )
        (applications /
         "mimeapps.list").write_text("[Default Applications]\ntext/html=browser.desktop\n")

        def user(dialog):
            for ask in lambda: dialog.click("Help"), lambda: dialog.keys("F1"):
                opened.unlink(missing_ok=True)
                ask()
                until(lambda: opened.exists() and "</html>" in opened.read_text(), "the guide")

        self.cancel(new_photo(), user)
        self.assertIn("Hot pixels", opened.read_text())


main()
