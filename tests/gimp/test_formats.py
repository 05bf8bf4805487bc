"""What each format keeps: tags, depth, the profile, and what a phone puts behind a picture."""

import io
import struct
import subprocess

import numpy as np
from PIL import Image, PngImagePlugin

import harness
from file_case import UNCHANGED, FileCase, convert, exiftool, from_the_shell, scheme, tag
from harness import noisy_photo
from scripting import TOP, Gimp, encoding_of, load, load_pixels, psnr, read

SHARED = TOP.parent / "shared/data"
WITH_TAGS = ("jpg", "png", "tif", "webp", "avif", "heic", "jxl")
VIDEO = b"\0\0\0\x10ftypmp42\0\0\0\0" + bytes(range(256))
ANNOUNCEMENT = """<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about=""
 xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"
 xmlns:Cam="http://ns.google.com/photos/1.0/camera/"
 xmlns:Container="http://ns.google.com/photos/1.0/container/"
 xmlns:Item="http://ns.google.com/photos/1.0/container/item/"
 hdrgm:Version="1.0" Cam:MotionPhoto="1" xmp:Rating="3"><Container:Directory><rdf:Seq>
<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="Primary"/></rdf:li>
<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="GainMap"/></rdf:li>
</rdf:Seq></Container:Directory></rdf:Description></rdf:RDF></x:xmpmeta>"""


def picture(*size):
    return Image.fromarray(np.uint8(np.round(255 * noisy_photo(*size))))


def segment(marker, content):
    return struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content


def jpeg_with(segments, *size):
    file = io.BytesIO()
    picture(*size).save(file, "JPEG")
    return b"\xff\xd8" + segments + file.getvalue()[2:]


def phone_jpeg():
    """Returns the file, with a gain map and a video behind its picture, and the gain map."""
    xmp = segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + ANNOUNCEMENT.encode())
    gain_map = jpeg_with(xmp, 40, 36)

    def listed(length):
        entries = struct.pack(">IIIIIIII", 0x30000, length, 0, 0, 0, len(gain_map),
                              max(length - len(xmp) - 10, 0), 0)
        return segment(0xE2, b"MPF\0MM\0*" + struct.pack(
            ">IHHHIIHHIII", 8, 2, 0xB001, 4, 1, 2, 0xB002, 7, 32, 38, 0) + entries)

    length = len(jpeg_with(xmp + listed(0)))
    return jpeg_with(xmp + listed(length)) + gain_map + VIDEO, gain_map


def all_tags(path):
    """Less those that tell of one file."""
    return sorted(exiftool("-S", "-a", "-n", "-ExifIFD:all", "-GPS:all", "-MakerNotes:all",
                           "-XMP:all",
                           "-Make", "-Model", "--ExifImageWidth", "--ExifImageHeight",
                           path).splitlines())


class FormatCase(FileCase):
    def unchanged(self, original, ending, **settings):
        if ending in ("avif", "heic"):
            self.need_exporter("heif-av1" if ending == "avif" else "heif")
        return convert(original, self.folder / f"{original.name}.{ending}", **UNCHANGED, **settings)


class Tags(FormatCase):
    def test_they_go_from_each_format_to_the_next(self):
        path = self.add("a.jpg")
        (self.folder / "notes").write_bytes(bytes(range(256)) * 3)
        tag(path, "-Make=Box", "-ISO=6400", "-GPSLatitude=12.5", "-XMP:Title=Nuit étoilée",
            f"-MakerNoteUnknown<={self.folder}/notes")
        expected = all_tags(path)
        for ending in reversed(WITH_TAGS):
            path = self.unchanged(path, ending)
            self.assertEqual(all_tags(path), expected, ending)
            self.assertEqual(exiftool("-b", "-u", "-MakerNoteUnknown", path), bytes(range(256)) * 3)

    def test_iptc_where_there_is_a_place_for_it(self):
        path = self.add("a.jpg")
        tag(path, "-IPTC:Keywords=dusk", "-IPTC:Keywords=lake")
        for ending in "png", "tif", "jpg":
            path = self.unchanged(path, ending)
            self.assertEqual(exiftool("-IPTC:Keywords", path), b"dusk, lake\n", ending)

    def test_a_pngs_texts_and_resolution(self):
        texts = PngImagePlugin.PngInfo()
        texts.add_text("Title", "Dusk & dawn")
        texts.add_text("Author", "Zoë", zip=True)
        texts.add_itxt("Copyright", "© 夜", zip=True)
        picture().save(self.input / "a.png", pnginfo=texts, dpi=(600, 600))
        for ending in WITH_TAGS:
            result = self.unchanged(self.input / "a.png", ending)
            names = ["-Author", "-Copyright"] if ending == "png" else ["-Creator", "-Rights"]
            self.assertEqual(exiftool("-Title", *names, result).decode(), "Dusk & dawn\nZoë\n© 夜\n")
            across = exiftool("-PixelsPerUnitX" if ending == "png" else "-XResolution", result)
            self.assertAlmostEqual(float(across), 23622 if ending == "png" else 600, delta=0.1)

    def test_xmp_beyond_what_one_segment_of_a_jpeg_holds(self):
        path, story = self.add("a.png"), " ".join(map(str, range(30000)))
        (self.folder / "story").write_text(story)
        tag(path, f"-XMP:Description<={self.folder}/story")
        for ending in "jpg", "jpg", "webp":
            path = self.unchanged(path, ending)
            self.assertEqual(exiftool("-b", "-XMP:Description", path).decode(), story)

    def test_those_that_a_jpeg_xl_has_compressed(self):
        source = self.add("a.jpg")
        tag(source, "-Model=Box", "-XMP:Rating=4")
        subprocess.run(["cjxl", "--quiet", source, self.input / "a.jxl"], check=True)
        self.assertIn(b"brob", (self.input / "a.jxl").read_bytes())
        result = self.unchanged(self.input / "a.jxl", "png")
        self.assertEqual(exiftool("-Model", "-Rating", result), b"Box\n4\n")


class Pixels(FormatCase):
    def test_quality_and_depth_reach_the_newer_formats(self):
        original = self.add("a.png")
        for ending in "avif", "heic", "jxl":
            sizes = [self.unchanged(original, ending, quality=q).stat().st_size for q in (40, 95)]
            self.assertGreater(sizes[1], 1.5 * sizes[0], ending)
            self.assertEqual(self.depth_of(self.folder / f"a.png.{ending}"), 8, ending)
            deep = self.unchanged(original, ending, depth="16")
            self.assertEqual(self.depth_of(self.unchanged(deep, ending)), 16, ending)

    def depth_of(self, path):
        return int(exiftool("-BitDepth", self.unchanged(path, "png")))

    def test_a_lossless_jpeg_xl_stays_lossless(self):
        original = self.add("a.png", "U16_NON_LINEAR", channels=4)
        again = self.unchanged(self.unchanged(original, "jxl", quality=100), "jxl", quality=50)
        self.assert_same(load_pixels(again), load_pixels(original))

    def test_a_wide_profile_stays(self):
        original = self.add("a.png", profile=Gimp.ColorProfile.new_rgb_adobe())
        for ending in WITH_TAGS:
            result = self.unchanged(original, ending)
            self.assertTrue(load(result).get_image().get_color_profile(), ending)
            self.assertGreater(psnr(load_pixels(result)[..., :3].mean((0, 1)),
                                    load_pixels(original).mean((0, 1))), 50, ending)

    def test_linear_light_does_not_become_8_linear_bits(self):
        layer = load(self.add("a.tif", "FLOAT_LINEAR", Gimp.ColorProfile.new_rgb_srgb_linear()))
        for ending in "jpg", "webp":
            result = self.unchanged(self.input / "a.tif", ending, quality=100)
            self.assertFalse(load(result).get_image().get_effective_color_profile().is_linear())
            self.assertGreater(psnr(load_pixels(result)[..., :3].mean(2), read(layer).mean(2)), 35)

    def test_openexr_and_fits_come_back_in_their_formats(self):
        self.add("a.exr", "FLOAT_LINEAR")
        self.add("b.fits", "FLOAT_LINEAR", channels=1)
        self.assertEqual(self.procedure(include="all"), (2, 0, []))
        for name in "a.exr", "b.fits":
            self.assertIn("float", encoding_of(load(self.output / name)))
        self.assert_file_refused("another name", self.input / "b.fits", self.input / "b.fits")

    def test_an_hdr_curve_is_refused(self):
        path = self.unchanged(self.add("a.png"), "avif")
        data = path.read_bytes()
        at = data.index(b"colr") + 4
        path.write_bytes(data[:at] + b"nclx\0\x09\0\x10\0\x09\x80" + data[at + 11:])
        self.assert_file_refused("PQ or HLG", path, self.folder / "b.png")


class Phones(FormatCase):
    def test_a_jpeg_keeps_its_gain_map_and_its_video(self):
        original, (data, gain_map) = self.input / "a.jpg", phone_jpeg()
        original.write_bytes(data)
        self.assertEqual(exiftool("-b", "-MPImage2", original), gain_map)
        convert(original, original)
        self.assertNotEqual(original.stat().st_size, len(data))
        self.assertEqual(exiftool("-b", "-MPImage2", original), gain_map)
        self.assertTrue(original.read_bytes().endswith(gain_map + VIDEO))
        lengths = exiftool("-a", "-MPImageLength", original).split()
        self.assertEqual(sum(map(int, lengths)) + len(VIDEO), original.stat().st_size)

    def test_another_format_says_what_it_lacks_and_announces_nothing(self):
        original, result = self.input / "a.jpg", self.folder / "a.png"
        original.write_bytes(phone_jpeg()[0])
        printed = from_the_shell(f"(plug-in-dct2net-file #:run-mode RUN-NONINTERACTIVE "
                                 f"#:input-file {scheme(original)} #:output-file {scheme(result)})")
        self.assertIn("Left out: the HDR gain map, the motion video.", printed)
        self.assertEqual(exiftool("-XMP:all", result), b"3\n")
        misnamed = original.rename(self.input / "a.png")
        self.assert_file_refused("would lack: the HDR gain map", misnamed, misnamed)

    def test_real_files(self):
        if not SHARED.exists():
            self.skipTest("the phones' and cameras' files are not here")
        for name, ending in (("apple_gainmap_new.jpg", "jpg"),
                             ("seine_sdr_gainmap_srgb.jpg", "jpg"),
                             ("paris_icc_exif_xmp.avif", "avif"), ("iphone.heic", "jpg"),
                             ("../camera/full-size/Canon5D2_toy_real.JPG", "tif")):
            original = SHARED / "files" / name
            result = self.unchanged(original, ending)
            self.assertEqual(all_tags(result), all_tags(original), name)
            self.assertEqual(exiftool("-b", "-MPImage2", result),
                             exiftool("-b", "-MPImage2", original))
            if ending != "tif":
                self.assertEqual(*(exiftool("-b", "-ICC_Profile", p) for p in (result, original)))


harness.main()
