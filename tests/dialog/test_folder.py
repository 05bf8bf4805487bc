"""The folder command's dialog, through an evening's work."""

import re

import numpy as np

from dialog_case import (STORED, WHOLE, TestCase, load_saved, main, new_photo, on_monitor, save_as,
                         scripted, short, stored, wait_for_value)
from burst_frames import SIDE, noisy, save_shot, scene
from screen import Box, box_of, frame_buffer, until, with_dialog_of
from scripting import Gimp, call, load, save


def open_dialog(**settings):
    return call("plug-in-dct2net-batch", run_mode=Gimp.RunMode.INTERACTIVE, **settings)


def listed(dialog):
    return "\n".join(" ".join(row) for row in dialog.rows())


class Folder(TestCase):
    def enter_folders(self, dialog, originals, results):
        dialog.type_into(dialog["Folder of originals"], originals)
        dialog.type_into(dialog["Folder for the results"], results)

    def test_a_preset_and_a_profile_on_nested_folders_stopped_and_resumed(self):
        def tune(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.enter("i", 0.7)
            save_as(dialog, "Presets", "Evening")
            save_as(dialog, "Noise profiles", "Dim")

        profile = self.accept(new_photo(sigma=20), tune).profile
        originals, results = self.folder / "in", self.folder / "out"
        names = [f"{folder}{i}.{kind}" for i, kind in enumerate(("png", "jpg", "tif", "webp"))
                 for folder in ("", "later/")]
        (originals / "later").mkdir(parents=True)
        layer = new_photo(700, 500)
        for name in names:
            save(layer.get_image(), originals / name)
        # Minutes of work before the subfolder, so that the run cannot end before Stop is clicked.
        ballast = [f"9-{i:03}.png" for i in range(500)]
        for name in ballast:
            (originals / name).hardlink_to(originals / "0.png")

        def user(dialog):
            self.enter_folders(dialog, originals, results)
            dialog.click("Include subfolders")
            load_saved(dialog, "Presets", "Evening")
            wait_for_value(dialog, "Luminance strength", 0.7)
            load_saved(dialog, "Noise profiles", "Dim")
            dialog.wait_for_text(STORED)
            until(lambda: not dialog.shown("Name"), "the popover to close")
            dialog.click("Start")
            until(lambda: any(re.search("min(ute)? left", text) for text in dialog.texts()),
                  "the time left")
            until((results / "0.png").exists, "the first result")
            dialog.click("Stop")
            to_do = int(dialog.wait_for_text("Still to do").split()[4])
            left = {name for name in names + ballast if not (results / name).exists()}
            self.assertEqual(len(left), to_do)
            self.assertIn("later/0.png", left)
            for name in left.intersection(ballast):
                (originals / name).unlink()
            dialog.click("Start")
            dialog.wait_for_text(f"Denoised: {len(left.intersection(names))}\n"
                                 f"Already done: {len(names + ballast) - to_do}")
            dialog.click("Close")

        self.assertIsNotNone(with_dialog_of(open_dialog, user)[1])
        self.assertTrue(all((results / name).exists() for name in names))
        self.assert_same(stored(load(results / "later/0.png")),
                         stored(scripted(layer, luma_strength=0.7, noise_profile=profile)))

    def test_it_has_the_filters_settings_says_what_it_found_and_lists_each_picture(self):
        def tune(dialog):
            dialog.wait_for_text(WHOLE)
            dialog.enter("i", 0.7)

        self.accept(new_photo(), tune)
        (self.folder / "in").mkdir()
        for name in "a.png", "b.jxl":
            save(new_photo().get_image(), self.folder / "in" / name)
        for name in "c.NEF", "c.xmp", "d.png":
            (self.folder / "in" / name).touch()

        def user(dialog):
            wait_for_value(dialog, "Luminance strength", 0.7)
            self.enter_folders(dialog, self.folder / "in", self.folder / "out")
            found = dialog.wait_for_text("Pictures to denoise: 3")
            self.assertIn("will be left: 1\nOther files: 1", found)
            self.assertRegex(listed(dialog), "^c.NEF Not taken This is a raw file")
            dialog.click("Start")
            dialog.wait_for_text("Denoised: 2")
            self.assertRegex(listed(dialog), r"(?s)^d.png Failed .*b.jxl Denoised Noise level \d")
            dialog.type_into(dialog["Grain"], 0.5)
            dialog.keys("Tab")
            dialog.wait_for_text("Out of date: 2")
            dialog.click("Close")

        with_dialog_of(open_dialog, user)

    @short
    def test_it_proposes_a_folder_shows_bursts_and_previews_any_picture(self):
        originals = self.folder / "in"
        originals.mkdir()
        for i, frame in enumerate(noisy([scene()] * 2 + [np.rot90(scene())[..., ::-1]])):
            save_shot(originals / f"{i}.jpg", frame, i)
        expected = [on_monitor(scripted(load(originals / name), grain=0.5))
                    for name in ("0.jpg", "2.jpg")]

        def user(dialog):
            dialog.type_into(dialog["Grain"], 0.5)
            dialog.type_into(dialog["Folder of originals"], originals)
            dialog.wait_for_text("Pictures to denoise: 3")
            for key, pixels in zip(("Home", "End"), expected):
                dialog.with_role("TABLE")[0].grab_focus()
                dialog.keys(key)
                until(lambda: any(
                    np.array_equal(Box(box.x + (box.width - SIDE) // 2,
                                       box.y + (box.height - SIDE) // 2, SIDE, SIDE)
                                   .cut(frame_buffer()), pixels)
                    for box in dialog.boxes("Preview")), "the picture")
            dialog.click("Merge bursts")
            dialog.wait_for_text("Bursts: 1")
            self.assertEqual(listed(dialog).count("burst of 2 frames, from 0.jpg to 1.jpg"), 2)
            dialog.click("Start")
            dialog.wait_for_text("Denoised: 2")
            self.assertIn("Merged from 0.jpg, 1.jpg.", listed(dialog))
            dialog.click("Close")

        with_dialog_of(open_dialog, user)
        self.assertEqual(len(list(originals.glob("denoised/*.jpg"))), 2)

    def test_stop_ends_a_picture_in_the_middle_of_a_slow_tile(self):
        (self.folder / "in").mkdir()
        save(new_photo(3000, 2000).get_image(), self.folder / "in/a.jpg")

        def user(dialog):
            self.enter_folders(dialog, self.folder / "in", self.folder / "out")
            dialog.click("Start")
            until(lambda: any(re.search("min(ute)? left", text) for text in dialog.texts()),
                  "the time left")
            dialog.click("Stop")
            dialog.wait_for_text("Still to do: 1")
            dialog.click("Close")

        with_dialog_of(lambda: open_dialog(method="dct2net", patch_size=15, noise_model="white"),
                       user)
        self.assertEqual([path for path in (self.folder / "out").rglob("*") if path.is_file()], [])

    @short
    def test_the_entries_stay_after_an_error_and_the_sliders_are_wide(self):
        def user(dialog):
            for name in "Quality", "Luminance strength":
                self.assertGreater(box_of(dialog[name]).width, 250)
            self.enter_folders(dialog, self.folder / "absent", self.folder / "out")
            dialog.click("Start")
            dialog.wait_for_text("cannot be read")
            (self.folder / "absent").mkdir()
            dialog.click("Start")
            dialog.wait_for_text("Denoised: 0")
            dialog.click("Close")

        with_dialog_of(open_dialog, user)
        self.assertTrue((self.folder / "out").is_dir())


main()
