"""Runs the recipes of docs/scripting.md, and checks its table against the procedure."""

import re
import subprocess
import tempfile
from pathlib import Path

import harness
from harness import denoised, noisy_photo, photo
from scripting import (PROCEDURE, TOP, Gegl, Gimp, Gio, call, denoise, levels, load, load_pixels,
                       new_layer, psnr, read, save)

MANUAL = (TOP / "docs" / "scripting.md").read_text(encoding="utf-8")
RECIPES = {
    section.splitlines()[0]: re.findall(r"^```(\w+)\n(.*?)^```", section, re.MULTILINE | re.DOTALL)
    for section in MANUAL.split("\n### ")[1:]
}


class Recipes(harness.TestCase):
    def folders_after(self, heading):
        """Runs each recipe under the heading in a new folder, and yields that folder."""
        self.assertTrue(RECIPES[heading])
        for language, code in RECIPES[heading]:
            photos = Path(tempfile.mkdtemp(dir=self.folder))
            save(new_layer(noisy_photo(), "U8_NON_LINEAR").get_image(), photos / "a.jpg")
            save(new_layer(noisy_photo(sigma=20, seed=2), "U8_NON_LINEAR").get_image(),
                 photos / "b.png")
            subprocess.run(["exiftool", "-q", "-overwrite_original", "-ISO=6400", photos / "a.jpg"],
                           check=True)
            self.execute(language, code.replace("/photos", str(photos)))
            yield photos

    def execute(self, language, code):
        if language == "sh":
            subprocess.run(code, shell=True, check=True, timeout=600, capture_output=True)
        elif language == "scheme":
            call("plug-in-script-fu-eval", run_mode=Gimp.RunMode.NONINTERACTIVE, script=code)
        else:
            functions = dict(RECIPES["One file"])["python"].split("\n\n\n")[0]
            exec(f"{functions}\n{code}", {"Gegl": Gegl, "Gimp": Gimp, "Gio": Gio})

    def assert_denoised(self, result, original):
        self.assert_cleaner(load_pixels(result)[..., :3], load_pixels(original), photo(), gain=1)

    def test_one_file(self):
        for photos in self.folders_after("One file"):
            self.assert_denoised(photos / "a-clean.png", photos / "a.jpg")
            self.assertIn(b"6400",
                          subprocess.check_output(["exiftool", "-ISO", photos / "a-clean.png"]))

    def test_an_open_image(self):
        for photos in self.folders_after("An open image"):
            clean, original = load(photos / "a.xcf").get_image().get_layers()
            self.assert_cleaner(levels(clean)[..., :3], levels(original), photo(), gain=1)

    def test_a_burst(self):
        for photos in self.folders_after("A burst"):
            merged, _, first = load(photos / "burst.xcf").get_image().get_layers()
            self.assert_cleaner(levels(merged)[..., :3], levels(first), photo(), gain=0.5)

    def test_a_folder_from_the_shell(self):
        for photos in self.folders_after("A folder from the shell"):
            for name in "a.jpg", "b.png":
                self.assert_denoised(photos / "clean" / name, photos / name)
        (photos / "corrupt.png").write_text("Not a picture.")
        code = dict(RECIPES["A folder from the shell"])["sh"]
        with self.assertRaises(subprocess.CalledProcessError) as failure:
            self.execute("sh", code.replace("/photos", str(photos)))
        self.assertEqual(failure.exception.returncode, 1)

    def test_a_profile_measured_once_and_reused(self):
        for photos in self.folders_after("A profile measured once and reused"):
            (result,) = [*photos.glob("clean/b.png"), *photos.glob("b-clean.png")]
            profile = denoise(load(photos / "a.jpg")).profile
            expected = load(photos / "b.png")
            denoise(expected, noise_profile=profile)
            self.assert_same(load_pixels(result), levels(expected))

    def test_the_mask_as_a_selection(self):
        for photos in self.folders_after("The mask as a selection"):
            pixels = load_pixels(photos / "a.jpg")
            layer = load(photos / "a-edges.xcf")
            mask = denoised(pixels, "U8_NON_LINEAR", output="mask")[..., :1]
            self.assertTrue(0 < mask.mean() < 1)
            self.assert_same(read(layer.get_image().get_selection()) > 0.5, mask > 0.5)
            self.assert_same(levels(layer), pixels)

    def test_the_layer_effect(self):
        for photos in self.folders_after("The layer effect"):
            (effect,) = load(photos / "a.xcf").get_filters()
            self.assertEqual(effect.get_config().get_property("grain"), 0.25)

    def test_without_gimp(self):
        for photos in self.folders_after("Without GIMP"):
            expected = denoised(load_pixels(photos / "b.png"), "U8_NON_LINEAR", grain=0.25)
            self.assertGreater(psnr(load_pixels(photos / "b-clean.png")[..., :3], expected), 50)

    def test_every_recipe_has_a_test(self):
        for heading in RECIPES:
            self.assertTrue(hasattr(self, "test_" + heading.lower().replace(" ", "_")), heading)

    def test_the_table_has_every_argument_and_its_default(self):
        table = MANUAL.split("\n## ")[1]
        rows = re.findall(r"^\| `([a-z-]+)` \|.*?\| `?(.*?)`? \|", table, re.MULTILINE)
        words = {"empty": None, "false": False, "none": None}
        listed = [(name, float(text) if text[0].isdigit() else words.get(text, text))
                  for name, text in rows]
        arguments = Gimp.get_pdb().lookup_procedure(PROCEDURE).get_arguments()[3:]
        defaults = [(spec.name, spec.get_default_value()) for spec in arguments]
        # An empty string has become none if GIMP took the procedure from its pluginrc.
        self.assertEqual(listed, [(name, None if value == "" else value)
                                  for name, value in defaults])


harness.main()
