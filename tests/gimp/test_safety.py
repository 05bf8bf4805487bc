"""No file is destroyed: writes that fail, originals that are damaged, and replacing in place."""

import io
import os
import resource
import stat
import subprocess
from contextlib import contextmanager

import numpy as np
from PIL import Image

import harness
from file_case import UNCHANGED, FileCase, contents, convert, magick
from harness import noisy_photo
from scripting import load_pixels, psnr


@contextmanager
def files_limited_to(size):
    """For GIMP, and so for the plug-ins that it starts. tools/in-gimp ignores the signal."""
    before = resource.prlimit(os.getppid(), resource.RLIMIT_FSIZE)
    resource.prlimit(os.getppid(), resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.prlimit(os.getppid(), resource.RLIMIT_FSIZE, before)


def jpeg(**options):
    file = io.BytesIO()
    Image.fromarray(np.uint8(np.round(255 * noisy_photo(333, 250)))).save(file, "JPEG", **options)
    return file.getvalue()


class FailingWrites(FileCase):
    def test_a_write_that_fails_near_its_end_replaces_nothing(self):
        colour, grey = (self.add(f"{n}.png", width=400, height=400, channels=n) for n in (3, 1))
        for ending in "png", "tif", "webp", "jpg", "jxl", "exr", "fits", "bmp", "xcf":
            with self.subTest(ending):
                original = grey if ending == "fits" else colour
                result = convert(original, self.folder / f"b.{ending}", **UNCHANGED)
                with files_limited_to(result.stat().st_size - 100):
                    self.assert_file_refused("", original, result)

    def test_nor_the_original_itself(self):
        for ending in "png", "tif", "webp":
            original = self.add(f"a.{ending}", width=400, height=400)
            size = convert(original, self.folder / original.name, **UNCHANGED).stat().st_size
            with self.subTest(ending), files_limited_to(size - 100):
                self.assert_file_refused("", original, original)

    def test_nor_does_it_count_as_done_in_a_folder(self):
        size = convert(self.add("a.png", width=400, height=400),
                       self.folder / "a.png").stat().st_size
        with files_limited_to(size - 100):
            self.assertEqual(self.procedure(), (0, 0, ["a.png"]))
        self.assertEqual(self.results(), [])
        self.assertEqual(self.procedure(), (1, 0, []))


class DamagedOriginals(FileCase):
    def check(self, name, whole, damage=bytes):
        """`damage` makes so many bytes, to put in the middle."""
        original, result = self.input / name, self.folder / "out.png"
        original.write_bytes(whole)
        convert(original, result, **UNCHANGED)
        middle = len(whole) // 2
        original.write_bytes(whole[:middle] + damage(900) + whole[middle + 900:])
        self.assert_file_refused("damaged", original, result)

    def test_jpegs_of_every_kind(self):
        def scrambled(count):
            return np.random.default_rng(1).integers(255, size=count, dtype=np.uint8).tobytes()

        for options in ({}, {"subsampling": 0, "optimize": True}, {"progressive": True},
                        {"subsampling": 1, "progressive": True, "restart_marker_rows": 1},
                        {"restart_marker_blocks": 7}):
            for damage in bytes, scrambled:
                with self.subTest(str(options), damage=damage.__name__):
                    self.check("a.jpg", jpeg(quality=92, **options), damage)

    def test_a_jpeg_that_lost_a_piece_or_has_padding(self):
        whole, original = jpeg(quality=92), self.input / "a.jpg"
        original.write_bytes(whole[:9000] + whole[13000:])
        self.assert_file_refused("damaged", original, self.folder / "out.jpg")
        original.write_bytes(whole[:-2] + bytes(40) + b"\xff\xff" + whole[-2:] + bytes(500))
        convert(original, original, **UNCHANGED)

    def test_tiffs_of_every_compression(self):
        source = self.add("source.png", width=333, height=250)
        for options in (["lzw"], ["zip"], ["zip", "-define", "tiff:tile-geometry=64x64"], ["rle"],
                        ["lzw", "-interlace", "plane", "-depth", "16"], ["jpeg"]):
            with self.subTest(options):
                self.check("a.tif", magick(source, "-compress", *options, "tif:-"),
                           lambda count: b"\xf7" * count)

    def test_a_tiff_of_a_compression_that_only_libtiff_knows(self):
        whole = magick(self.add("source.png"), "-compress", "zstd", "-define",
                       "tiff:rows-per-strip=16",
                       "tif:-")
        original, result = self.input / "a.tif", self.folder / "out.png"
        original.write_bytes(whole)
        convert(original, result, **UNCHANGED)
        strip = whole.index(b"\x28\xb5\x2f\xfd", len(whole) // 2)
        original.write_bytes(whole[:strip] + bytes(8) + whole[strip + 8:])
        self.assert_file_refused("damaged", original, result)

    def test_a_png(self):
        self.check("a.png", self.add("source.png").read_bytes())


class Replacing(FileCase):
    def test_a_file_keeps_its_mode_and_a_link_stays_a_link(self):
        original, link = self.add("a.png"), self.folder / "link.png"
        noisy = load_pixels(original)
        original.chmod(0o640)
        link.symlink_to(original.relative_to(self.folder))
        convert(link, link)
        self.assertTrue(link.is_symlink())
        self.assertEqual(stat.S_IMODE(original.stat().st_mode), 0o640)
        self.assertLess(psnr(load_pixels(original), noisy), 40)
        self.assertEqual(list(contents(self.input)), ["a.png"])

    def test_a_pipe_is_not_replaced(self):
        os.mkfifo(self.folder / "pipe.png")
        self.assert_file_refused("not a file", self.add("a.png"), self.folder / "pipe.png")

    def test_the_longest_name(self):
        original = self.add("a.png").rename(self.input / ("é" * 125 + "x.png"))
        convert(original, original, **UNCHANGED)
        self.assertEqual(self.procedure(**UNCHANGED), (1, 0, []))
        self.assertEqual(self.procedure(**UNCHANGED), (0, 1, []))


class Causes(FileCase):
    def test_each_is_named(self):
        source = self.add("a.png")
        magick(source, f"PNG8:{self.input}/palette.png")
        magick(source, source, "-flip", self.input / "moving.gif")
        subprocess.run(["cjxl", "--quiet", self.input / "moving.gif", self.input / "moving.jxl"],
                       check=True)
        self.add("a.tif").rename(self.input / "a.NEF")
        (self.input / "text.xcf").write_text("Not a picture")
        for name, cause in (("palette.png", "palette.*Save it as RGB"), ("moving.jxl", "animation"),
                            ("a.NEF", "raw file. Develop it first"),
                            ("text.xcf", r"cannot open the file\. .*\w")):
            with self.subTest(name):
                self.assert_file_refused(cause, self.input / name, self.folder / "out.png")


harness.main()
