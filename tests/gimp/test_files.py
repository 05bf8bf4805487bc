"""Files as photographers bring them, and the commands that take files: tools/run, tools/score."""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

import harness
import run
from file_case import from_the_shell, scheme
from harness import noisy_photo, photo
from scripting import TOP, encoding_of, levels, load, load_pixels, new_layer, psnr, save

sys.path.insert(0, str(TOP / "tools/measure"))
import score  # noqa: E402

WIDTH, HEIGHT = 384, 352


def command(module, *words):
    """Runs a command's main function in this GIMP, and returns what it prints."""
    sys.argv = [module.__name__, *map(str, words)]
    with contextlib.redirect_stdout(io.StringIO()) as output:
        module.main()
    return output.getvalue()


class FileCase(harness.TestCase):
    def png(self, name, pixels):
        save(new_layer(pixels, "U8_NON_LINEAR").get_image(), self.folder / name)
        return self.folder / name

    def convert(self, name, *options, channels=3):
        source = self.png("source.png", noisy_photo(WIDTH, HEIGHT, channels))
        subprocess.run(["magick", source, "-strip", *options, self.folder / name], check=True)
        return self.folder / name


class Files(FileCase):
    def check(self, source, clean, output="out.png"):
        command(run, source, self.folder / output)
        result = load(self.folder / output)
        self.assertEqual(levels(result).shape, clean.shape)
        self.assert_cleaner(levels(result), load_pixels(source), clean, gain=2)
        return result

    def test_progressive_jpeg(self):
        source = self.convert("in.jpg", "-quality", "97", "-interlace", "JPEG")
        self.check(source, photo(WIDTH, HEIGHT), "out.jpg")

    def test_rotated_jpeg_is_turned_once(self):
        source = self.convert("in.JPG", "-quality", "97")
        subprocess.run(["exiftool", "-q", "-n", "-Orientation=6", source], check=True)
        command(run, source, self.folder / "out.jpg")
        result = load(self.folder / "out.jpg")
        result.get_image().policy_rotate(False)
        self.assert_cleaner(np.rot90(levels(result)), load_pixels(source), photo(WIDTH, HEIGHT), 2)

    def test_a_tiff_that_gimp_exported_with_its_thumbnail(self):
        save(
            new_layer(noisy_photo(WIDTH, HEIGHT), "U8_NON_LINEAR").get_image(),
            self.folder / "in.tif")
        self.assertEqual(len(load(self.folder / "in.tif").get_image().get_layers()), 2)
        expected = harness.denoised(noisy_photo(WIDTH, HEIGHT), "U8_NON_LINEAR")
        for name in "out.png", "out.tif", "out.xcf":
            command(run, self.folder / "in.tif", self.folder / name)
            self.assertEqual(len(load(self.folder / name).get_image().get_layers()), 1)
            self.assertGreater(psnr(load_pixels(self.folder / name)[..., :3], expected), 90)

    def test_exif_comes_along_into_every_format(self):
        source = self.convert("in.jpg", "-quality", "97")
        subprocess.run(["exiftool", "-q", "-n", "-Orientation=6", "-Model=Box", "-ISO=6400",
                        "-ImageDescription=Dusk", source], check=True)
        for name in "out.png", "out.tif", "out.webp":
            command(run, source, self.folder / name)
            tags = subprocess.check_output([
                "exiftool", "-s3", "-n", "-Model", "-ISO", "-Orientation", "-ImageDescription",
                self.folder / name
            ], text=True)
            self.assertEqual(tags.split(), ["Box", "6400", "1", "Dusk"], name)
            self.assert_cleaner(np.rot90(load_pixels(self.folder / name)[..., :3]),
                                load_pixels(source), photo(WIDTH, HEIGHT), 2)

    def test_a_file_that_is_cut_short_is_refused_and_the_target_stays(self):
        target = self.png("out.png", photo())
        before = target.read_bytes()
        for name in "in.jpg", "in.png", "in.tif", "in.webp":
            source = self.convert(name)
            source.write_bytes(source.read_bytes()[:source.stat().st_size * 3 // 4])
            with self.assertRaisesRegex(SystemExit, "cut short"):
                command(run, source, target)
        self.assertEqual(target.read_bytes(), before)

    def test_grey_jpeg(self):
        self.check(self.convert("in.jpg", "-quality", "97", channels=1), photo(WIDTH, HEIGHT, 1))

    def test_cmyk_jpeg(self):
        cmyk = ("-colorspace", "CMYK", "-quality", "100")
        command(run, self.convert("in.jpg", *cmyk), self.folder / "out.png")
        self.assert_cleaner(load_pixels(self.folder / "out.png"), noisy_photo(WIDTH, HEIGHT),
                            photo(WIDTH, HEIGHT), gain=2)

    def test_16_bit_tiff_stays_16_bit(self):
        result = self.check(self.convert("in.tif", "-depth", "16"), photo(WIDTH, HEIGHT), "out.tif")
        self.assertIn("u16", encoding_of(result))
        self.assertGreater(len(np.unique(levels(result))), 1000)

    def test_png_with_alpha(self):
        noisy, clean = noisy_photo(WIDTH, HEIGHT, 4), photo(WIDTH, HEIGHT, 4)
        noisy[..., 3] = clean[..., 3] = np.linspace(1, 255, WIDTH).round() / 255
        source = self.png("in.png", noisy)
        self.assert_same(levels(self.check(source, clean))[..., 3], load_pixels(source)[..., 3])

    def test_name_with_spaces_accents_and_quotes(self):
        source = self.png("""l'été à "Besançon" \\ 100%.png""", noisy_photo(WIDTH, HEIGHT))
        self.check(source, photo(WIDTH, HEIGHT), "débruité (1).png")


class Run(FileCase):
    def test_sample_from_the_shell(self):
        done = subprocess.run([TOP / "tools/run"], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        (before, noisy), (after, clean) = re.findall(r": +(.+?)  PSNR (\S+) dB", done.stdout)
        self.assertGreater(float(clean), float(noisy) + 3)
        self.assertTrue(Path(before).is_file() and Path(after).is_file())

    def test_no_broken_pipe_is_reported_when_gimp_is_the_quicker(self):
        """On one processor, GIMP closes the pipe before the plug-in has ended."""
        processors = os.sched_getaffinity(0)
        self.addCleanup(os.sched_setaffinity, 0, processors)
        os.sched_setaffinity(0, [min(processors)])
        folders = f"{scheme(self.folder)} {scheme(self.folder / 'out')}"
        said = from_the_shell(f"(begin {12 * f'(script-fu-dct2net-batch {folders})'})")
        self.assertEqual(said.count("Denoised: 0"), 12)
        self.assertNotIn("dct2net: gimp_flush", said)

    def test_error_from_the_shell(self):
        self.png("in.png", noisy_photo())
        done = subprocess.run([TOP / "tools/run", "in.png", "out.png", "patch-size=8"],
                              cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "Could not denoise in.png: The patch size must be")
        self.assertFalse((self.folder / "out.png").exists())

    def test_settings_reach_the_procedure(self):
        source, target = self.png("in.png", noisy_photo()), self.folder / "out.png"
        printed = command(run, source, target, "sigma=7.5", "method=dct", "grain=1e-1",
                          "new-layer=false", "--show-profile")
        expected = harness.denoised(noisy_photo(), "U8_NON_LINEAR", sigma=7.5, method="dct",
                                    grain=0.1)
        np.testing.assert_allclose(load_pixels(target), expected, atol=1e-5)
        profile = printed.splitlines()[-1]
        self.assertIn("sigma 7.50", command(run, source, target, f"noise-profile={profile}"))

    def test_mistakes_are_errors(self):
        source, target = self.png("in.png", noisy_photo()), self.folder / "out.png"
        (self.folder / "text.png").write_text("Not a picture")
        for cause, words in [
            ("no setting 'sigam'.*'sigma'", [source, target, "sigam=5"]),
            ("one of hybrid, dct2net, dct", [source, target, "method=hybird"]),
            ("from 0 to 100", [source, target, "sigma=101"]),
            ("from 0 to 100", [source, target, "sigma=nan"]),
            ("whole number", [source, target, "dilation=3.5"]),
            ("true or false", [source, target, "new-layer=perhaps"]),
            ("NAME=VALUE", [source, target, "sigma"]),
            ("cannot be read", [source, target, f"transform-file={self.folder}/a \"b\""]),
            ("needs an OUT", [source, "sigma=5"]),
            ("no file", [self.folder / "absent.png", target]),
            ("no folder", [source, self.folder / "absent/out.png"]),
            ("text.png: GIMP cannot open", [self.folder / "text.png", target]),
            ("Unknown file type", [source, self.folder / "out.unknown"]),
            ("no preset “dusk”", [source, target, "preset=dusk"]),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(SystemExit, cause):
                command(run, *words)
        self.assertEqual(sorted(os.listdir(self.folder)), ["in.png", "text.png"])


class Score(FileCase):
    def means(self, *words):
        return [float(word) for word in command(score, *words).splitlines()[-1].split()[:3]]

    def test_white_noise(self):
        self.png("grey.png", photo(channels=1))
        self.png("colour.png", photo())
        noisy, denoised, sigma = self.means("--add-noise", 25, self.folder)
        self.assertAlmostEqual(noisy, 20 * np.log10(255 / 25), delta=0.1)
        self.assertGreater(denoised, noisy + 6)
        self.assertEqual(sigma, 25)

    def test_pairs(self):
        clean = load_pixels(self.png("a_mean.png", photo()))
        self.png("a_real.png", noisy_photo())
        expected = harness.denoised(noisy_photo(), "U8_NON_LINEAR", method="dct")
        np.testing.assert_allclose(self.means(self.folder, "method=dct")[:2],
                                   [psnr(noisy_photo(), clean), psnr(expected, clean)], atol=0.006)

    def test_folder_without_pairs(self):
        with self.assertRaisesRegex(SystemExit, "no NAME_real"):
            command(score, self.folder)


harness.main()
