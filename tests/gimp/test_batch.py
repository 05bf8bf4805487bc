"""The folder command: plug-in-dct2net-batch, and its short form in Script-Fu."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

import harness
from file_case import (RECORDS, UNCHANGED, FileCase, contents, exiftool, from_the_shell, magick,
                       scheme, tag)
from harness import noisy_photo, photo
from scripting import (TOP, Failed, Gimp, call, denoise, levels, load, load_pixels, new_layer,
                       psnr, save)

ODD_NAME = "l'été \"à\" Zürich \\ 100%.jpeg"


def upright(path):
    """The pixels as a viewer shows them."""
    turns = {b"2": ["-flop"], b"3": ["-rotate", "180"], b"6": ["-rotate", "90"],
             b"7": ["-transverse"], b"8": ["-rotate", "270"]}
    turn = turns.get(exiftool("-n", "-Orientation", path).strip(), [])
    data = subprocess.check_output(["convert", "-quiet", path, *turn, "-depth", "8", "rgb:"])
    return np.frombuffer(data, np.uint8) / 255


class BatchCase(FileCase):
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

    def run_from_the_shell(self, rest=""):
        return from_the_shell(self.expression(95, "", 1, 1, 0, rest=rest))


class Choices(BatchCase):
    def test_subfolders_and_results_inside_the_originals(self):
        (self.input / "day 1" / "à part").mkdir(parents=True)
        names = ["a.png", "day 1/a.webp", "day 1/à part/b.jpg"]
        for name in names:
            self.add(name)
        (self.input / "day 1" / "loop").symlink_to(self.input)
        self.output = self.input / "clean"
        self.assertEqual(self.procedure(), (1, 0, []))
        self.assertEqual(self.procedure(subfolders=True), (2, 1, []))
        self.assertEqual(self.procedure(subfolders=True), (0, 3, []))
        self.assertEqual(self.results(), names)

    def test_each_format(self):
        layer = load(self.add("a.png"))
        denoise(layer)
        for choice, name in {"jpeg": "a.jpg", "png": "a.png", "tiff": "a.tif",
                             "webp": "a.webp", "avif": "a.avif", "jxl": "a.jxl"}.items():
            self.output = self.folder / choice
            self.assertEqual(self.procedure(format=choice), (1, 0, []))
            self.assertEqual(self.results(), [name])
            self.assertEqual(
                exiftool("-FileType", self.output / name).split()[-1].lower().decode(), choice)
            self.assertGreater(psnr(load_pixels(self.output / name)[..., :3], levels(layer)), 38)

    def test_two_originals_never_share_a_result(self):
        self.add("a.png")
        self.add("a.tif", width=100)
        self.assertEqual(self.procedure(format="jpeg"), (2, 0, []))
        self.assertEqual({load_pixels(self.output / name).shape[1]
                          for name in self.results()}, {100, 160})
        self.assertEqual(self.procedure(format="jpeg"), (0, 2, []))

    def test_a_preset_gives_what_the_arguments_leave(self):
        layer = load(self.add("a.png"))
        preset = self.folder / "mine.dct2net-preset"
        preset.write_text("[DCT2net preset]\r\nversion=1\r\ngrain=0,5\r\nsharpen=1\r\n",
                          "utf-8-sig")
        self.procedure(preset=str(preset), grain=0.2)
        denoise(layer, grain=0.2, sharpen=1)
        self.assert_same(load_pixels(self.output / "a.png"), levels(layer))
        with self.assertRaisesRegex(Failed, "no preset"):
            self.procedure(preset="dusk")


class Metadata(BatchCase):
    def check_every_tag(self, original):
        def tags(path):
            return exiftool("-a", "-u", "-G1", "-n", "-EXIF:all", "-MakerNotes:all", "-XMP:all",
                            "-IPTC:all", "--ThumbnailOffset", path).splitlines()

        self.assertEqual(self.procedure(method="dct", refine=0), (1, 0, []))
        self.assertGreater(len(tags(original)), 5)
        self.assertEqual(tags(self.output / original.name), tags(original))

    def test_a_jpeg_keeps_every_tag(self):
        original = self.add("a.jpg")
        notes = self.folder / "notes"
        notes.write_bytes(bytes(range(256)) * 3)
        exiftool("-m", "-overwrite_original", "-Make=Box", "-ImageDescription=Dusk",
                 "-Comment=Other", "-IPTC:Keywords=a", "-IPTC:Keywords=b", "-XMP:Rating=4",
                 f"-MakerNoteUnknown<={notes}", original)
        self.check_every_tag(original)

    def test_a_cameras_maker_notes(self):
        source = TOP.parent / "shared/data/camera/full-size/Canon5D2_toy_real.JPG"
        if not source.exists():
            self.skipTest("the camera's files are not here")
        self.check_every_tag(Path(shutil.copy(source, self.input)))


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

        printed = self.run_from_the_shell()

        self.assertIn("Denoised: 5\nAlready done: 0\nFailed: 1\nOther files: 1\n\ncorrupt.jpg: ",
                      printed)
        self.assertCountEqual(os.listdir(self.output), [*good, RECORDS])
        self.assertEqual(contents(self.input), originals)
        for name in good:
            self.assert_cleaner(load_pixels(self.output / name), load_pixels(self.input / name),
                                photo(), gain=1)

    def test_a_whole_card_has_a_line_for_each_picture(self):
        self.add("usual.png", width=256, height=256)
        self.add("small.png", width=40, height=40)
        self.add("web.jpg").rename(self.input / "web.jfif")
        self.add("new.jxl")
        for name in "a.CR3", "a.xmp", "a.MOV", "drawing.gif":
            (self.input / name).touch()
        (self.input / "old").mkdir()
        self.output, later = self.input / "old", self.output
        self.assertEqual(self.procedure(include="common"), (2, 0, []))
        self.add("old/added.png")
        self.output = later

        printed = self.run_from_the_shell('#:subfolders TRUE')

        unsure = printed.count("worth a look")
        self.assertIn(f"Denoised: 5\nAlready done: 0\nFailed: 0\nUnsure of the noise: {unsure}\n"
                      "Pictures left: 4\nOther files: 2\n", printed)
        for line in (r"usual.png: Noise level \d+\.\d\.", "small.png: .* worth a look.",
                     "a.CR3: .* Develop it first.*", "drawing.gif: This format .*",
                     "old/usual.png: This is a result of an earlier run."):
            self.assertRegex(printed, f"(?m)^{line}$")
        self.assertEqual(self.results(),
                         ["new.jxl", "old/added.png", "small.png", "usual.png", "web.jfif"])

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
                    # The last bit of babl's conversion changes how the networks round.
                    self.assertGreater(psnr(load_pixels(result), levels(layer)), 75)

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
        save(new_layer(noisy_photo(), "U8_NON_LINEAR").get_image(), self.input / "a.tif")
        self.assertTrue(exiftool("-IFD1:all", self.input / "a.tif"))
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
        (self.input / "half.jpg").write_bytes(self.add("half.jpg").read_bytes()[:-900])
        self.assertEqual(self.procedure(), (1, 0, [
            "empty.tif", "gone.jpg", "half.jpg", "indexed.png", "latin-1 \ufffd.png"]))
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

    def test_has_a_menu_entry(self):
        procedure = Gimp.get_pdb().lookup_procedure("plug-in-dct2net-batch")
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
        for seed in 1, 2:
            magick(self.add("source.png", seed=seed), "-compress", "none",
                   self.folder / f"{seed}.tif")
        self.assertEqual(*((self.folder / f"{seed}.tif").stat().st_size for seed in (1, 2)))
        (self.input / "source.png").unlink()
        shutil.copy(self.folder / "1.tif", self.input / "a.tif")
        self.batch()
        results = contents(self.output)
        shutil.copy(self.folder / "2.tif", self.input / "a.tif")
        self.assertEqual(self.batch(), '(0 0 ("a.tif"))')
        self.assertEqual(contents(self.output), results)
        self.assertEqual(self.procedure(redo=True), (1, 0, []))

    def test_a_new_rating_leaves_it_the_same_original(self):
        originals = [self.add(name) for name in ("a.jpg", "b.png", "c.tif", "d.webp")]
        self.procedure(**UNCHANGED)
        for original in originals:
            tag(original, "-XMP:Rating=5")
        self.assertEqual(self.procedure(**UNCHANGED), (0, 4, []))
        self.assertEqual(self.procedure(redo=True, **UNCHANGED), (4, 0, []))
        self.assertEqual(exiftool("-Rating", self.output / "c.tif"), b"5\n")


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

    def test_an_edit_that_keeps_the_head_of_a_result_is_kept_under_either_record(self):
        tag(self.add("a.jpg"), "-ImageDescription=" + "Dusk " * 400)
        self.batch()
        result, record = self.output / "a.jpg", self.output / RECORDS / "a.jpg.txt"
        head = result.read_bytes()[:1024]
        subprocess.run(["mogrify", "-crop", "100x100+0+0", result], check=True)
        edited = result.read_bytes()
        self.assertEqual(edited[:1024], head)
        for text in record.read_text(), " ".join(["1", *record.read_text().split()[1:5], ""]):
            record.write_text(text)
            self.assertEqual(self.procedure(), (0, 1, []))
            self.assertEqual(self.procedure(redo=True, grain=0.5), (0, 1, []))
            self.assertEqual(result.read_bytes(), edited)

    def test_redo_remakes_only_what_is_out_of_date(self):
        self.add("a.png")
        self.procedure()
        self.assertEqual(self.procedure(redo=True), (0, 1, []))
        self.assertEqual(self.procedure(grain=0.5), (0, 1, []))
        self.assertEqual(self.procedure(redo=True, grain=0.5), (1, 0, []))
        self.assertEqual(self.procedure(redo=True, grain=0.5, depth="16"), (1, 0, []))
        self.assertEqual(exiftool("-BitDepth", self.output / "a.png"), b"16\n")

    def test_redoes_a_result_that_was_cut_short(self):
        names = [self.add(name).name for name in ("a.jpg", "b.png", "c.tif")]
        self.batch()
        whole = [load_pixels(self.output / name) for name in names]
        for name, size in zip(names, (-100, 300, 0)):
            (self.output / name).write_bytes((self.output / name).read_bytes()[:size])
        self.assertEqual(self.batch(), "(3 0 ())")
        for name, pixels in zip(names, whole):
            self.assert_same(load_pixels(self.output / name), pixels)

    def test_goes_on_from_what_version_1_0_left(self):
        """It had finished a.png, and was stopped while it wrote b.png."""
        self.input, self.output = self.folder / "1.0/originals", self.folder / "1.0/results"
        shutil.copytree(TOP / "tests/samples/batch-1", self.folder / "1.0")
        finished = (self.output / "a.png").read_bytes()
        self.assertEqual(self.batch(), "(1 1 ())")
        self.assertEqual((self.output / "a.png").read_bytes(), finished)
        self.assertEqual(load_pixels(self.output / "b.png").shape, (24, 24, 3))

    def test_goes_on_from_the_stored_records_of_version_2(self):
        self.input, self.output = self.folder / "2/originals", self.folder / "2/results"
        shutil.copytree(TOP / "tests/samples/batch-2", self.folder / "2")
        self.assertEqual(self.batch(), "(0 1 ())")
        save(new_layer(noisy_photo(24, 24, seed=5), "U8_NON_LINEAR").get_image(),
             self.input / "a.png")
        self.assertEqual(self.batch(), '(0 0 ("a.png"))')

    def test_records_of_this_version_of_the_first_cut_short_and_of_a_later_one(self):
        for name in "a.png", "b.png", "c.png":
            self.add(name)
        self.batch()
        record = self.output / RECORDS / "a.png.txt"
        sizes = [(folder / "a.png").stat().st_size for folder in (self.input, self.output)]
        self.assertRegex(record.read_text(),
                         rf"^2 finished {sizes[0]} {sizes[1]} \d+ ([0-9a-f]{{32}} ){{4}}$")
        (self.output / RECORDS / "b.png.txt").write_text("1 finished 12")
        (self.output / RECORDS / "c.png.txt").write_text("3 something else ")
        self.assertEqual(self.batch(), '(1 1 ("c.png"))')

    def test_a_result_that_cannot_be_written_is_not_done(self):
        self.add("a.png")
        self.output.mkdir()
        (self.output / "a.png").symlink_to(self.folder / "no" / "such" / "place")
        self.assertEqual(self.batch(), '(0 0 ("a.png"))')
        (self.output / "a.png").unlink()
        self.assertEqual(self.batch(), "(1 0 ())")


harness.main()
