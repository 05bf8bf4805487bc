"""A result has the original's pixels and all that it held, or is refused, or names its loss."""

import io
import struct
import zlib

import numpy as np
import tifffile
from PIL import Image, PngImagePlugin

import harness
from file_case import (RECORDS, UNCHANGED, FileCase, contents, convert, exiftool, from_the_shell,
                       magick, scheme, tag)
from harness import noisy_photo
from scripting import Gimp, load, load_pixels, new_layer, psnr, read, save

BYTES = np.uint8(np.round(255 * noisy_photo()))
TRAILER = b"PK\3\4" + bytes(range(256))


def encoded(kind, **options):
    file = io.BytesIO()
    Image.fromarray(BYTES).save(file, kind, **options)
    return file.getvalue()


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png_with(name, data):
    after_header = 33
    return encoded("PNG")[:after_header] + chunk(name, data) + encoded("PNG")[after_header:]


class WholeCase(FileCase):
    def write(self, name, data):
        (self.input / name).write_bytes(data)
        return self.input / name

    def unchanged(self, original, name="b.png"):
        return convert(original, self.folder / name, **UNCHANGED)


class Originals(WholeCase):
    def test_only_the_common_formats_are_replaced(self):
        for ending in "psd", "xcf", "bmp", "jxl", "exr":
            original = self.add(f"a.{ending}")
            self.assert_file_refused("another name", original, original)
        misnamed = self.add("b.psd").rename(self.input / "b.png")
        self.assert_file_refused("another name", misnamed, misnamed)

    def test_data_behind_the_picture_stays(self):
        png = self.write("a.png", encoded("PNG") + TRAILER)
        self.assertTrue(convert(png, png).read_bytes().endswith(TRAILER))
        for kind in "webp", "tiff":
            original = self.write(f"a.{kind}", encoded(kind) + TRAILER)
            self.assert_file_refused("would lack: other programs", original, original)
            convert(self.write(original.name, encoded(kind) + bytes(7)), original, **UNCHANGED)

    def test_a_result_whose_record_is_empty_is_kept(self):
        self.add("a.png")
        self.procedure(**UNCHANGED)
        (self.output / RECORDS / "a.png.txt").write_bytes(b"")
        before = contents(self.output)
        self.assertEqual(self.procedure(redo=True), (0, 0, ["a.png"]))
        self.assertEqual(contents(self.output), before)


class Pixels(WholeCase):
    def assert_pixels(self, path, expected):
        self.assert_same(np.asarray(Image.open(path)), expected)

    def test_a_png_with_an_offset(self):
        original = self.write("a.png", png_with(b"oFFs", struct.pack(">iiB", 50, -20, 0)))
        self.assert_pixels(self.unchanged(original), BYTES)

    def test_an_orientation_in_tags_that_gimp_rejects(self):
        exif = Image.Exif()
        exif[274] = 6
        original = self.write("a.png", png_with(b"eXIf", exif.tobytes()))
        self.assert_pixels(self.unchanged(original), np.rot90(BYTES, -1))

    def test_grey_of_few_bits(self):
        for bits in "1", "4":
            magick(self.write("a.png", encoded("PNG")), "-colorspace", "Gray", "-depth", bits,
                   self.input / "a.tif")
            expected = np.asarray(Image.open(self.input / "a.tif").convert("L"))
            self.assert_pixels(self.unchanged(self.input / "a.tif"), expected)

    def test_stray_bytes_before_a_jpegs_end(self):
        clean = self.unchanged(self.write("a.jpg", encoded("JPEG")), "clean.png")
        stray = self.write("a.jpg", encoded("JPEG")[:-2] + b"\x55" * 8 + b"\xff\xd9")
        self.assert_pixels(self.unchanged(stray), np.asarray(Image.open(clean)))

    def test_a_grey_webp_has_no_grey_profile(self):
        result = self.unchanged(self.add("a.png", channels=1), "b.webp")
        self.assertNotIn(b"GRAY", exiftool("-ColorSpaceData", result))
        self.assertAlmostEqual(load_pixels(result)[..., :3].mean(),
                               noisy_photo(channels=1).mean(), delta=0.005)

    def test_tiffs_that_gimp_misreads_are_refused(self):
        original, planes = self.input / "a.tif", np.moveaxis(BYTES, 2, 0)
        apart = {"planarconfig": "separate", "photometric": "rgb"}
        for cause, page, options in (
                ("signed", np.int16(BYTES), {"photometric": "rgb"}),
                ("tiles", planes, apart | {"tile": (32, 32)}),
                ("premultiplied", np.vstack([planes, planes[:1]]), apart | {"extrasamples": [1]}),
                ("Lab", BYTES, {"photometric": "cielab"})):
            tifffile.imwrite(original, page, **options)
            self.assert_file_refused(cause, original, self.folder / "b.tif")

    def test_colour_is_not_written_as_fits(self):
        self.assert_file_refused("colour FITS", self.add("a.png"), self.folder / "b.fits")
        magick(self.input / "a.png", self.input / "b.fits")
        self.assertEqual(self.procedure(**UNCHANGED), (2, 0, []))
        self.assertEqual(self.results(), ["a.png", "b.tif"])
        self.assertGreater(load_pixels(self.output / "b.tif")[..., :3].std((0, 1)).min(), 0.02)

    def test_each_layer_that_shows_is_denoised(self):
        lowest = new_layer(noisy_photo())
        image = lowest.get_image()
        group = Gimp.GroupLayer.new(image, "Group")
        image.insert_layer(group, None, 0)
        for name, parent in ("inner", group), ("hidden", None), ("locked", None):
            layer = lowest.copy()
            image.insert_layer(layer, parent, 0)
            layer.set_name(name)
            layer.set_visible(name != "hidden")
            layer.set_lock_content(name == "locked")
        lowest.set_name("lowest")
        save(image, self.input / "a.xcf")
        result = load(convert(self.input / "a.xcf", self.folder / "b.xcf")).get_image()
        changed = [name for name in ("lowest", "inner", "hidden", "locked")
                   if psnr(read(result.get_layer_by_name(name)), noisy_photo()) < 50]
        self.assertEqual(changed, ["lowest", "inner"])

    def test_a_mask_holds_no_picture_of_the_original(self):
        original = self.write("a.jpg", encoded("JPEG"))
        tag(original, f"-ThumbnailImage<={self.write('small.jpg', encoded('JPEG', quality=20))}")
        for output, has_thumbnail in ("denoised", True), ("mask", False):
            result = convert(original, self.folder / "b.jpg", output=output)
            self.assertEqual(bool(exiftool("-b", "-ThumbnailImage", result)), has_thumbnail)


class Limits(WholeCase):
    def test_a_huge_picture_is_refused_from_its_header(self):
        png, jpeg, side = encoded("PNG"), encoded("JPEG"), 60000
        frame = jpeg.index(b"\xff\xc0") + 5
        header = chunk(b"IHDR", struct.pack(">II", side, side) + png[24:29])
        self.write("a.png", png[:8] + header + png[33:])
        self.write("a.jpg", jpeg[:frame] + struct.pack(">HH", side, side) + jpeg[frame + 4:])
        with tifffile.TiffFile(self.write("a.tif", encoded("TIFF")), mode="r+") as tiff:
            for name in "ImageWidth", "ImageLength":
                tiff.pages[0].tags[name].overwrite(side)
        for name in "a.png", "a.jpg", "a.tif":
            self.assert_file_refused("3600 million pixels.*1000 million", self.input / name,
                                     self.folder / "b.png")

    def test_so_is_a_tiff_of_too_many_pages(self):
        tifffile.imwrite(self.input / "a.tif", np.zeros((10001, 2, 2), np.uint8),
                         photometric="minisblack")
        self.assert_file_refused("10000 pages", self.input / "a.tif", self.folder / "b.tif")


class Messages(WholeCase):
    def test_losses_and_old_results_are_named(self):
        texts = PngImagePlugin.PngInfo()
        texts.add_text("Title", "Harbour")
        titled = self.write("a.png", encoded("PNG", pnginfo=texts))
        tag(titled, "-XMP-dc:Title=Holiday", "-XMP-photoshop:City=Harbour")
        profiled = self.add("b.png", profile=Gimp.ColorProfile.new_rgb_adobe())
        pdf = self.write("c.pdf", encoded("PDF"))
        self.procedure(grain=0.5)
        said = from_the_shell("(begin" + "".join(
            f"(plug-in-dct2net-file #:run-mode RUN-NONINTERACTIVE #:input-file {scheme(original)}"
            f" #:output-file {scheme(self.folder / name)})"
            for original, name in ((titled, "a.jpg"), (profiled, "b.exr"), (pdf, "c.png")))
            + f"(script-fu-dct2net-batch {scheme(self.input)} {scheme(self.output)}))")
        for words in ("a.png: Left out: notes in text", "b.png: Left out: .*the colour profile",
                      "c.pdf: Left out: any pages after the first", "Out of date: 2",
                      "b.png: Out of date"):
            self.assertRegex(said, words)


harness.main()
