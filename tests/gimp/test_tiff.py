"""TIFFs of every kind, written and read back by another library than GIMP's."""

import numpy as np
import tifffile

import harness
from file_case import UNCHANGED, FileCase, convert, exiftool, magick
from harness import noisy_photo, photo
from scripting import load, load_pixels, psnr


def whole_numbers(pixels, kind=np.uint8):
    return np.round(pixels.squeeze() * np.iinfo(kind).max).astype(kind)


def pages_of(path):
    with tifffile.TiffFile(path) as tiff:
        return [page.asarray() for page in tiff.pages]


class TiffCase(FileCase):
    def write(self, *pages, big=False, order="<", **options):
        with tifffile.TiffWriter(self.input / "a.tif", bigtiff=big, byteorder=order) as tiff:
            for page in pages:
                colours = {"photometric": "rgb" if page.ndim == 3 else "minisblack"}
                tiff.write(page, metadata=None, **colours | options)
        return self.input / "a.tif"

    def unchanged(self, original, name="b.tif", **settings):
        return convert(original, self.folder / name, **UNCHANGED, **settings)


class Pages(TiffCase):
    def test_each_keeps_its_colours_its_size_and_its_depth(self):
        kinds = [(80, 60, 3, np.uint8), (80, 60, 1, np.uint8), (200, 150, 3, np.uint16),
                 (40, 30, 3, np.uint8), (90, 90, 1, np.uint16), (64, 64, 3, np.uint8)]
        pages = [whole_numbers(noisy_photo(width, height, channels), kind)
                 for width, height, channels, kind in kinds] + [noisy_photo(70, 50)]
        for big, order in (False, "<"), (True, ">"):
            results = pages_of(self.unchanged(self.write(*pages, big=big, order=order)))
            self.assertEqual([page.dtype for page in results], [page.dtype for page in pages])
            for result, page in zip(results, pages):
                np.testing.assert_allclose(result, page, atol=1e-6)
        self.assertEqual(len(load(self.unchanged(self.input / "a.tif",
                                                 "b.xcf")).get_image().get_layers()), 7)
        self.assert_file_refused("several pages", self.input / "a.tif", self.folder / "b.png")

    def test_each_is_denoised(self):
        noisy = [noisy_photo(), noisy_photo(channels=1)]
        result = convert(self.write(*map(whole_numbers, noisy)), self.folder / "b.tif")
        for page, before in zip(pages_of(result), noisy):
            self.assert_cleaner(page.reshape(before.shape) / 255, before,
                                photo(channels=before.shape[2]), gain=1.5)

    def test_a_second_page_of_the_same_shape_is_no_thumbnail(self):
        for second in (200, 150), (40, 30):
            pages = [whole_numbers(noisy_photo(*size)) for size in ((80, 60), second)]
            self.assertEqual(len(pages_of(self.unchanged(self.write(*pages)))), 2)


class Samples(TiffCase):
    def test_white_is_0(self):
        for kind in np.uint8, np.uint16:
            grey = whole_numbers(noisy_photo(channels=1), kind)
            original = self.write(~grey, photometric="miniswhite")
            self.assert_same(pages_of(self.unchanged(original))[0], grey)

    def test_an_extra_channel_stays_a_channel_and_hides_nothing(self):
        rng = np.random.default_rng(1)
        for kind in np.uint8, np.uint16:
            extras = rng.random((144, 160, 1)) * (np.arange(160) > 80)[:, None]
            page = whole_numbers(np.dstack([noisy_photo(), extras]), kind)
            original = self.write(page, extrasamples=[0], planarconfig="contig")
            result = convert(original, self.folder / "b.tif")
            with tifffile.TiffFile(result) as tiff:
                self.assertEqual(tiff.pages[0].extrasamples, (0,))
            (after,) = pages_of(result)
            self.assert_same(after[..., 3:], page[..., 3:])
            left = np.s_[:, :80, :3]
            self.assert_cleaner(after[left] / np.iinfo(kind).max, noisy_photo()[left],
                                photo()[left], 2)
            self.assertEqual(load_pixels(self.unchanged(original, "b.png")).shape[2], 3)

    def test_alpha_stays_alpha(self):
        page = whole_numbers(np.dstack([noisy_photo(), photo(channels=1)]))
        result = self.unchanged(self.write(page, extrasamples=[2]))
        self.assert_same(pages_of(result)[0], page)
        self.assertEqual(exiftool("-ExtraSamples", result), b"Unassociated Alpha\n")

    def test_cmyk_without_a_profile_keeps_its_tones(self):
        source = self.add("source.png")
        for name in "a.tif", "a.jpg":
            magick(source, "-strip", "-colorspace", "CMYK", "-quality", "100", self.input / name)
            result = self.unchanged(self.input / name, "b.png")
            self.assertGreater(psnr(load_pixels(result), load_pixels(source)), 42, name)
            self.assert_file_refused("would lack: CMYK", self.input / name, self.input / name)

    def test_12_bits_and_ycbcr(self):
        source, original = self.add("source.png"), self.input / "a.tif"
        ycbcr = "-colorspace", "YCbCr", "-compress", "jpeg", "-quality", "100"
        for options, least in (("-depth", "12"), 60), (ycbcr, 42):
            magick(source, *options, original)
            self.assertGreater(psnr(load_pixels(self.unchanged(original, "b.png")),
                                    load_pixels(source)), least)

    def test_what_is_no_photographs_page_is_refused(self):
        for cause, options in (("Lab", ("-colorspace", "Lab", "-depth", "16")),
                               ("palette", ("-type", "Palette"))):
            magick(self.add("source.png"), *options, self.input / "a.tif")
            self.assert_file_refused(cause, self.input / "a.tif", self.folder / "b.tif")
        original = self.write(np.zeros((40, 40, 5), np.uint8), extrasamples=[2, 0])
        self.assert_file_refused("more than one channel", original, self.folder / "b.tif")

    def test_16_bits_are_offered(self):
        (page,) = pages_of(convert(self.add("a.png"), self.folder / "b.tif", depth="16"))
        self.assertEqual(page.dtype, np.uint16)
        self.assertGreater(len(np.unique(page)), 10000)


class Tags(TiffCase):
    def test_photoshops_layers_are_no_pages_and_are_not_lost_in_place(self):
        source, original = self.add("source.png"), self.input / "a.tif"
        magick(source, "(", source, "-flip", ")", "(", source, "-flop", ")", "-define",
               "tiff:write-layers=true", original)
        self.assertTrue(exiftool("-b", "-ImageSourceData", original))
        (page,) = pages_of(self.unchanged(original))
        self.assert_same(page[..., :3], whole_numbers(load_pixels(source)))
        self.assert_file_refused("would lack: the separate layers", original, original)

    def test_a_bigtiffs_tags_and_the_resolution(self):
        original = self.write(whole_numbers(noisy_photo()), big=True, description="Dusk",
                              resolution=(600, 1200), extratags=[(315, "s", 0, "A. Author", True)])
        for name in "b.tif", "b.jpg", "b.png", "b.webp":
            self.assertEqual(exiftool("-ImageDescription", "-Artist", "-IFD0:XResolution",
                                      "-IFD0:YResolution", self.unchanged(original, name)),
                             b"Dusk\nA. Author\n600\n1200\n", name)

    def test_a_raw_file_under_a_tiffs_name_is_refused(self):
        original = self.write(whole_numbers(noisy_photo()),
                              extratags=[(50706, "B", 4, (1, 4, 0, 0), True)])
        self.assert_file_refused("raw file", original, self.folder / "b.tif")


harness.main()
