"""The Script-Fu script that denoises a folder."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

import harness
from harness import noisy_photo, photo
from scripting import (Failed, Gimp, call, denoise, levels, load, load_pixels, new_layer, psnr,
                       save)

RECORDS = ".dct2net-batch"
ODD_NAME = "l'été \"à\" Zürich \\ 100%.jpeg"


def scheme(value):
    return json.dumps(str(value), ensure_ascii=False) if isinstance(value, (str, Path)) else value


def exiftool(*arguments):
    return subprocess.run(["exiftool", "-s3", *arguments], check=True, capture_output=True).stdout


def upright(path):
    """The pixels as a viewer shows them."""
    turns = {b"2": ["-flop"], b"3": ["-rotate", "180"], b"6": ["-rotate", "90"],
             b"7": ["-transverse"], b"8": ["-rotate", "270"]}
    turn = turns.get(exiftool("-n", "-Orientation", path).strip(), [])
    data = subprocess.check_output(["convert", "-quiet", path, *turn, "-depth", "8", "rgb:"])
    return np.frombuffer(data, np.uint8) / 255


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns)
            for path in folder.iterdir() if path.is_file()}


class BatchCase(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.input = self.folder / "the \"originals\""
        self.output = self.folder / "résultats"
        self.input.mkdir()

    def add(self, name, precision="U8_NON_LINEAR", profile=None, **noise):
        image = new_layer(noisy_photo(**noise), precision, profile).get_image()
        if profile:
            kind = {".jpg": "jpeg", ".png": "png"}.get(Path(name).suffix, "tiff")
            call(f"file-{kind}-export", run_mode=Gimp.RunMode.NONINTERACTIVE, image=image,
                 file=self.input / name, include_color_profile=True, include_thumbnail=False)
        else:
            save(image, self.input / name)
        return self.input / name

    def expression(self, *arguments, rest=""):
        listed = " ".join(str(scheme(value)) for value in (self.input, self.output, *arguments))
        return f"(script-fu-dct2net-batch {listed} {rest})"

    def batch(self, *arguments, rest="", before=""):
        """Returns what the script returned, as Scheme writes it."""
        answer = self.folder / "answer"
        images = len(Gimp.get_images())
        call("plug-in-script-fu-eval", run_mode=Gimp.RunMode.NONINTERACTIVE, script=f"""
            {before}
            (let ((answer {self.expression(*arguments, rest=rest)}))
              (call-with-output-file {scheme(answer)} (lambda (port) (write answer port))))""")
        self.assertEqual(len(Gimp.get_images()), images, "the script left an image open")
        return answer.read_text()


class Folders(BatchCase):
    def test_a_mixed_folder_from_the_shell(self):
        good = ["a.jpg", "B.JPG", "c.PNG", ODD_NAME]
        for name in good:
            self.add(name)
        good.append(self.add("deep.TIF", "U16_NON_LINEAR").name)
        (self.input / "notes.txt").write_text("Not a picture.")
        (self.input / "._a.jpg").write_text("A resource fork.")
        (self.input / "corrupt.jpg").write_bytes(b"\xff\xd8\xff\xe0" + bytes(range(256)))
        (self.input / "folder.jpg").mkdir()
        originals = contents(self.input)

        gimp = subprocess.run(
            ["gimp-console-3.0", "-idf", "--quit", "--batch-interpreter=plug-in-script-fu-eval",
             "--batch", self.expression()], capture_output=True, text=True, timeout=600,
            env={name: value for name, value in os.environ.items() if name != "DISPLAY"})

        self.assertEqual(gimp.returncode, 0, gimp.stderr)
        self.assertIn("Denoised: 5\nAlready done: 0\nNot JPEG, PNG or TIFF: 1\nFailed: 1\n"
                      "corrupt.jpg: ", gimp.stdout + gimp.stderr)
        self.assertCountEqual(os.listdir(self.output), [*good, RECORDS])
        self.assertEqual(contents(self.input), originals)
        for name in good:
            self.assert_cleaner(load_pixels(self.output / name), load_pixels(self.input / name),
                                photo(), gain=1)

    def test_keeps_depth_profile_and_metadata(self):
        adobe = Gimp.ColorProfile.new_rgb_adobe()
        files = [self.add("a.jpg", profile=adobe), self.add("b.tif", "U16_NON_LINEAR", adobe),
                 self.add("c.png", "U16_NON_LINEAR", adobe, channels=4),
                 self.add("d.tiff", "FLOAT_LINEAR", adobe),
                 self.add("e.png", profile=Gimp.ColorProfile.new_d50_gray_lab_trc(), channels=1)]
        exiftool("-overwrite_original", "-Model=Box", "-ISO=6400", "-XMP:Title=Night",
                 "-DateTimeOriginal=2020:02:03 04:05:06", *files)
        self.assertEqual(self.batch(), "(5 0 ())")
        for original in files:
            with self.subTest(original.name):
                result = self.output / original.name
                self.assertEqual(
                    exiftool("-Model", "-ISO", "-XMP:Title", "-DateTimeOriginal", result),
                    b"Box\n6400\nNight\n2020:02:03 04:05:06\n")
                depth = "-PNG:BitDepth" if result.suffix == ".png" else "-BitsPerSample"
                for tags in (depth,), ("-b", "-ICC_Profile"):
                    self.assertTrue(exiftool(*tags, original))
                    self.assertEqual(exiftool(*tags, result), exiftool(*tags, original))
                if original.suffix != ".jpg":
                    layer = load(original)
                    denoise(layer)
                    self.assertGreater(psnr(load_pixels(result), levels(layer)), 90)

    def test_jpeg_quality(self):
        self.add("a.jpg")
        for arguments, quality in ((), 95), ((60,), 60), ((100,), 100):
            self.batch(*arguments)
            found = subprocess.check_output(
                ["identify", "-quiet", "-format", "%Q %[jpeg:sampling-factor]", "a.jpg"],
                cwd=self.output, text=True)
            self.assertEqual(found, f"{quality} 1x1,1x1,1x1")
            (self.output / "a.jpg").unlink()

    def test_one_profile_and_other_settings_for_all(self):
        profile = denoise(new_layer(noisy_photo(sigma=25))).profile
        layer = load(self.add("a.png", sigma=5))
        self.batch(95, profile, 0.8, 1.2, 0.1, rest='#:method "dct"', before="(script-fu-use-v3)")
        denoise(layer, noise_profile=profile, method="dct", luma_strength=0.8, chroma_strength=1.2,
                grain=0.1)
        self.assert_same(load_pixels(self.output / "a.png"), levels(layer))

    def test_a_turned_picture_stays_the_right_way_up(self):
        plain = self.add("plain.png")
        names = [f"{turn}.{ending}" for ending, turns in (("jpg", "36"), ("png", "8"),
                                                          ("tif", "23678")) for turn in turns]
        for name in names:
            subprocess.run(["convert", plain, "-strip", self.input / name], check=True)
            exiftool("-overwrite_original", f"-Orientation#={name[0]}", self.input / name)
        self.batch(95, "", 0, 0)
        for name in names:
            with self.subTest(name):
                self.assertGreater(psnr(upright(self.output / name), upright(self.input / name)),
                                   35)

    def test_a_tiffs_thumbnail_does_not_become_a_page(self):
        self.assertTrue(exiftool("-IFD1:all", self.add("a.tif")))
        self.batch()
        self.assertEqual(exiftool("-IFD1:all", self.output / "a.tif"), b"")
        self.assertEqual(load_pixels(self.output / "a.tif").shape, photo().shape)

    def test_every_page_of_a_tiff(self):
        page = self.add("page.png")
        subprocess.run(["convert", page, page, self.input / "pages.tif"], check=True)
        self.batch()
        layers = load(self.output / "pages.tif").get_image().get_layers()
        self.assertEqual(len(layers), 2)
        for layer in layers:
            self.assert_cleaner(levels(layer)[..., :3], load_pixels(page), photo(), gain=1)

    def test_goes_on_past_what_cannot_be_denoised(self):
        subprocess.run(["convert", self.add("z.png"), f"PNG8:{self.input}/indexed.png"], check=True)
        (self.input / "empty.tif").touch()
        (self.input / "gone.jpg").symlink_to("nowhere")
        (self.input / os.fsdecode(b"latin-1 \xe9.png")).touch()
        self.assertEqual(self.batch(), '(1 0 ("" "empty.tif" "gone.jpg" "indexed.png"))')
        self.assertCountEqual(os.listdir(self.output), ["z.png", RECORDS])

    def test_an_empty_folder(self):
        self.assertEqual(self.batch(), "(0 0 ())")

    def test_wrong_arguments_are_refused_before_anything_is_made(self):
        self.add("a.png")
        for arguments, cause in ((0,), "quality"), ((95, "nonsense"), "not a noise profile"):
            with self.assertRaisesRegex(Failed, cause):
                self.batch(*arguments)
        self.assertFalse(self.output.exists())
        self.output = self.folder / "no" / "parent"
        with self.assertRaisesRegex(Failed, "cannot be made"):
            self.batch()
        self.input = self.folder / "missing"
        with self.assertRaisesRegex(Failed, "cannot be read"):
            self.batch()

    def test_speaks_the_users_language(self):
        # GIMP takes long to start in another language, so the script is loaded again instead.
        script = scheme(Path(Gimp.directory(), "scripts", "dct2net-batch.scm"))
        self.output = self.input
        with self.assertRaisesRegex(Failed, "anderen Ordner"):
            self.batch(before=f"""
                (define (getenv name) (and (string=? name "LANG") "de_AT.UTF-8"))
                (load {script})""")

    def test_has_a_menu_entry(self):
        procedure = Gimp.get_pdb().lookup_procedure("script-fu-dct2net-batch")
        self.assertEqual(procedure.get_menu_paths(), ["<Image>/Filters/Enhance"])


class Originals(BatchCase):
    def test_the_same_folder_is_refused_under_any_name(self):
        self.add("a.png")
        originals = contents(self.input)
        (self.folder / "link").symlink_to(self.input)
        for self.output in self.input, self.input / ".." / self.input.name, self.folder / "link":
            with self.assertRaisesRegex(Failed, "another folder"):
                self.batch()
        self.assertEqual(contents(self.input), originals)
        self.assertEqual(os.listdir(self.input), ["a.png"])

    def test_other_files_and_links_to_originals_are_never_overwritten(self):
        self.output.mkdir()
        (self.output / "a.png").write_bytes(self.add("a.png").read_bytes())
        (self.output / "b.png").symlink_to(self.add("b.png"))
        (self.output / "c.png").hardlink_to(self.add("c.png"))
        before = contents(self.input), contents(self.output)
        self.assertEqual(self.batch(), '(0 0 ("a.png" "b.png" "c.png"))')
        self.assertEqual((contents(self.input), contents(self.output)), before)

    def test_another_original_of_the_same_name_is_not_taken_for_done(self):
        self.add("a.png")
        self.batch()
        results = contents(self.output)
        self.add("a.png", width=100)
        self.assertEqual(self.batch(), '(0 0 ("a.png"))')
        self.assertEqual(contents(self.output), results)


class SecondRun(BatchCase):
    def test_skips_what_is_done_or_edited_and_adds_what_is_new(self):
        self.add("a.jpg")
        self.add("b.png")
        self.batch()
        save(new_layer(photo(40, 40), "U8_NON_LINEAR").get_image(), self.output / "b.png")
        results = contents(self.output)
        self.add("c.png")
        self.assertEqual(self.batch(), "(1 2 ())")
        self.assertLess(results.items(), contents(self.output).items())

    def test_redoes_a_result_that_was_cut_short(self):
        names = [self.add(name).name for name in ("a.jpg", "b.png", "c.tif")]
        self.batch()
        whole = [load_pixels(self.output / name) for name in names]
        for name, size in zip(names, (-100, 300, 0)):
            (self.output / name).write_bytes((self.output / name).read_bytes()[:size])
        self.assertEqual(self.batch(), "(3 0 ())")
        for name, pixels in zip(names, whole):
            self.assert_same(load_pixels(self.output / name), pixels)

    def test_redoes_the_picture_that_was_being_written_when_the_script_died(self):
        self.add("a.png")
        self.add("b.jpg")
        half_written = scheme(self.output / "b.jpg")
        with self.assertRaises(Failed):
            self.batch(before=f"""
                (define (file-jpeg-export . arguments)
                  (call-with-output-file {half_written} (lambda (port) (write 'half port)))
                  (quit 1))""")
        print(flush=True)  # Script-Fu's last words end without a line break.
        self.assertEqual((self.output / "b.jpg").read_text(), "half")
        self.assertEqual(self.batch(), "(1 1 ())")
        self.assertEqual(load_pixels(self.output / "b.jpg").shape, photo().shape)

    def test_records_of_this_version_cut_short_and_of_a_later_version(self):
        for name in "a.png", "b.png", "c.png":
            self.add(name)
        self.batch()
        record = self.output / RECORDS / "a.png.txt"
        sizes = [(folder / "a.png").stat().st_size for folder in (self.input, self.output)]
        self.assertRegex(record.read_text(), rf"^1 finished {sizes[0]} {sizes[1]} \d+ $")
        (self.output / RECORDS / "b.png.txt").write_text("1 finished 12")
        (self.output / RECORDS / "c.png.txt").write_text("2 something else ")
        self.assertEqual(self.batch(), '(1 1 ("c.png"))')

    def test_a_result_that_cannot_be_written_is_not_done(self):
        self.add("a.png")
        self.output.mkdir()
        (self.output / "a.png").symlink_to(self.folder / "no" / "such" / "place")
        self.assertEqual(self.batch(), '(0 0 ("a.png"))')
        self.assertEqual(self.batch(), "(1 0 ())")


harness.main()
