"""A result has the original's pixels and all that it held, or is refused, or names its loss."""

import io
import shutil
import struct
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from hashlib import md5
from pathlib import Path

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

    def test_tiffs_that_gimp_misreads(self):
        original, planes = self.input / "a.tif", np.moveaxis(BYTES, 2, 0)
        apart = {"planarconfig": "separate", "photometric": "rgb"}
        tifffile.imwrite(original, planes, tile=(48, 32), **apart)
        self.assert_pixels(self.unchanged(original), BYTES)
        alpha = np.full_like(planes[:1], 170)
        tifffile.imwrite(original, np.vstack([np.uint8(np.round(planes * (170 / 255))), alpha]),
                         extrasamples=[1], **apart)
        np.testing.assert_allclose(np.asarray(Image.open(self.unchanged(original)), int),
                                   np.dstack([BYTES, alpha[0]]), atol=1)
        for cause, page, colours in ("signed", np.int16(BYTES), "rgb"), ("Lab", BYTES, "cielab"):
            tifffile.imwrite(original, page, photometric=colours)
            self.assert_file_refused(cause, original, self.folder / "b.tif")

    def test_a_tiff_whose_last_row_is_black(self):
        pixels = BYTES.copy()
        pixels[-1] = 0
        for compression in "zstd", "lzma":
            Image.fromarray(pixels).save(self.input / "a.tif", compression=compression)
            self.assert_pixels(self.unchanged(self.input / "a.tif"), pixels)

    def test_a_panorama_whose_trailer_stands_for_its_end(self):
        whole = encoded("JPEG")
        clean = self.unchanged(self.write("a.jpg", whole), "clean.png")
        trailer = b"\0\0\1\n" + bytes(range(255, 0, -1)) + whole + b"SEFH" + bytes(12) + b"SEFT"
        panorama = self.write("a.jpg", whole[:-2] + trailer)
        self.assert_pixels(self.unchanged(panorama), np.asarray(Image.open(clean)))
        self.assertEqual(Image.open(self.unchanged(panorama, "b.jpg")).size, BYTES.shape[1::-1])
        self.assert_file_refused("would lack: .*other programs", panorama, panorama)

    def test_a_lossy_jpeg_xl_keeps_colours_beyond_srgb(self):
        def in_p3(path):
            return np.asarray(Image.open(io.BytesIO(subprocess.check_output(
                ["djxl", "--quiet", path, "-", "--output_format=ppm", "--bits_per_sample=8",
                 "--color_space=RGB_D65_DCI_Rel_SRG"]))), int)

        def encode(space):
            Image.fromarray(BYTES * np.uint8([0, 1, 0])).save(self.input / "a.ppm")
            subprocess.run(["cjxl", "--quiet", "-x", f"color_space={space}", self.input / "a.ppm",
                            self.input / "a.jxl"], check=True)
            return self.input / "a.jxl"

        original = encode("RGB_D65_DCI_Rel_SRG")
        result = self.unchanged(original, "b.jxl")
        self.assertLess(np.abs(in_p3(result) - in_p3(original)).mean(), 2)
        self.assert_file_refused("HDR", encode("RGB_D65_202_Rel_PeQ"), result)

    def test_an_exporter_that_writes_other_pixels_is_found_out(self):
        exporter = Path(Gimp.directory(), "plug-ins/mirror/mirror.py")
        exporter.parent.mkdir()
        self.addCleanup(shutil.rmtree, exporter.parent)
        shutil.copy(Path(__file__).with_name("mirror_exporter.py"), exporter)
        exporter.chmod(0o755)
        with self.assertRaisesRegex(AssertionError, "writes other pixels"):
            from_the_shell(f"(plug-in-dct2net-file #:run-mode RUN-NONINTERACTIVE #:input-file "
                           f"{scheme(self.add('a.png'))} #:output-file "
                           f"{scheme(self.folder / 'b.mirror')})")
        self.assertEqual(contents(self.folder), {})

    def test_a_clean_picture_is_copied(self):
        clean = np.zeros((200, 200, 3), np.uint8) + np.uint8([90, 140, 200])
        clean[48:112, 32:160] = 250
        for name in "a.jpg", "a.png", "a.tif":
            Image.fromarray(clean).save(self.input / name)
            self.assertEqual(convert(self.input / name, self.folder / name).read_bytes(),
                             (self.input / name).read_bytes(), name)
        noisy = self.write("b.jpg", encoded("JPEG"))
        for strength in 0, 1:
            result = convert(noisy, self.folder / "b.jpg", luma_strength=strength,
                             chroma_strength=0)
            self.assertEqual(result.read_bytes() == noisy.read_bytes(), strength == 0)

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


class Tags(WholeCase):
    def test_the_places_of_faces_do_not_outlast_a_turn(self):
        original = self.write("a.png", encoded("PNG"))
        tag(original, "-XMP-dc:Title=Dusk", "-XMP-mwg-rs:RegionInfo={RegionList=[{Name=Face,"
            "Area={X=0.2,Y=0.3,W=0.1,H=0.1}}]}")
        self.assertEqual(exiftool("-RegionName", self.unchanged(original, "b.jpg")), b"Face\n")
        tag(original, "-EXIF:Orientation#=6")
        self.assertEqual(exiftool("-RegionName", "-Title", self.unchanged(original, "b.jpg")),
                         b"Dusk\n")
        self.assert_file_refused("would lack: the places of tagged faces", original, original)

    def test_a_maker_note_whose_values_lie_beyond_it(self):
        """Early Nikon and Olympus cameras count their offsets from the start of the Exif."""
        def ifd(*entries):
            return struct.pack("<H", len(entries)) + b"".join(
                struct.pack("<HHII", *entry) for entry in entries) + bytes(4)

        for make, heading, number in ((b"NIKON", b"Nikon\0\1\0", 10),
                                      (b"OLYMPUS", b"OLYMP\0\1\0", 0x204)):
            exif = (b"II*\0\x08\0\0\0" + ifd((271, 2, 8, 38), (34665, 4, 1, 46))
                    + make.ljust(8, b"\0") + ifd((37500, 7, 26, 64)) + heading
                    + ifd((number, 5, 1, 600))).ljust(600, b"\0") + struct.pack("<II", 5, 2)
            original = self.write("a.jpg", encoded("JPEG", exif=b"Exif\0\0" + exif))
            for result in original, self.unchanged(original), self.unchanged(original, "b.tif"):
                self.assertEqual(exiftool("-DigitalZoom", result), b"2.5\n", (make, result))


class Drafts(WholeCase):
    def test_two_gimps_share_a_folder_and_a_killed_runs_draft_goes(self):
        for name in "abcdef":
            self.add(f"{name}.tif", width=400, height=400)
        (self.output / RECORDS).mkdir(parents=True)
        (self.output / RECORDS / f".draft-{md5(b'a.tif').hexdigest()[:16]}-0.tif").touch()
        with ThreadPoolExecutor(2) as pool:
            said = list(pool.map(from_the_shell, 2 * [
                f"(script-fu-dct2net-batch {scheme(self.input)} {scheme(self.output)})"]))
        self.assertTrue(all("Failed: 0" in words for words in said), said)
        self.assertEqual(self.procedure(), (0, 6, []))
        left = [*self.output.rglob(".draft*"), *Path(Gimp.directory()).rglob("*.tif")]
        self.assertEqual(left, [])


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
        for name, mark, skipped, order in (("a.avif", b"ispe", 8, ">"), ("a.xcf", b"gimp", 14, ">"),
                                           ("a.psd", b"8BPS", 14, ">"), ("a.bmp", b"BM", 18, "<")):
            small = self.add(name).read_bytes()
            at = small.index(mark) + skipped
            self.write(name, small[:at] + struct.pack(f"{order}II", side, side) + small[at + 8:])
        # Not small, the height in 18 bits, and a ratio of 1.
        self.write("a.jxl", b"\xff\x0a" + struct.pack("<I", 2 << 1 | side - 1 << 3 | 9 << 21))
        for name in "a.png", "a.jpg", "a.tif", "a.avif", "a.xcf", "a.psd", "a.bmp", "a.jxl":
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
