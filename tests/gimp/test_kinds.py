"""What people bring besides a raw file: phones' pictures, exports, scans, and graphics."""

import io

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

import harness
import pictures
import simulator
from harness import denoised
from shots import blur, gain

SIDE = 384
SKY = np.s_[8:SIDE // 2 - 16, 8:-8]
PHONE = {"sensor_noise": 0.25, "read_share": 0.02, "red_gain": 1, "blue_gain": 0.8, "demosaic": 2,
         "matrix": 0.5, "clips": 1, "luma_smoothing": 0.9, "luma_radius": 2, "edge_level": 1.3,
         "chroma_radius": 4, "softness": 0.6, "sharpening": 1.2, "sharpening_radius": 1.3,
         "quality": 92, "rounded": 1}


def landscape(light=1):
    """A plain sky over a part of the sample."""
    scene = blur(pictures.sample()[:SIDE, 64:64 + SIDE], 0.7)
    scene[:SIDE // 2] = np.linspace((0.35, 0.45, 0.6), (0.5, 0.55, 0.65), SIDE // 2)[:, None]
    return light * scene


def as_floats(picture):
    return np.asarray(picture.convert("RGB"), np.float32) / 255


def as_picture(pixels):
    return Image.fromarray(np.uint8(pixels.clip(0, 1) * 255 + 0.5))


def exported(pixels, quality):
    """Smaller and sharpened. Without a quality it is not compressed."""
    picture = as_picture(pixels).resize((SIDE, SIDE), Image.LANCZOS)
    picture, file = picture.filter(ImageFilter.UnsharpMask(1.2, 120, 0)), io.BytesIO()
    picture.save(file, "JPEG" if quality else "PNG", quality=quality)
    return as_floats(Image.open(file))


class Photographs(harness.TestCase):
    def assert_cleaned(self, noisy, truth, name):
        """The sky's noise goes, and the picture as a whole gains."""
        result = denoised(noisy, "U8_NON_LINEAR")
        before, after = ((each - blur(each, 2))[SKY].mean(2).std() for each in (noisy, result))
        self.assertLess(after, 0.3 * before, name)
        self.assertGreater(gain(result, noisy, truth), 3, name)

    def test_a_phone_by_day_and_by_night(self):
        for method in 1, 2, 3:
            for light in 1, 0.35:
                camera = PHONE | {"luma_filter": method}
                noisy, truth = simulator.shoot(camera, landscape(light), method)
                self.assert_cleaned(noisy, truth, (method, light))

    def test_a_sharpened_export(self):
        noisy, truth = simulator.shoot({"enlargement": 0.6}, landscape(), 0)
        noisy = simulator.add_grain({"grain": 10, "grain_radius": 0.8, "grain_grey": 0.5}, noisy, 1)
        self.assert_cleaned(exported(noisy, 88), exported(truth, 0), "export")

    def test_a_scan_of_film(self):
        for grey in 0.3, 0.8:
            film = {"grain": 9, "grain_radius": 0.9, "grain_grey": grey, "grain_clumping": 0.3,
                    "unsharp_mask": 0.6, "saved_quality": 90, "rounded": 1}
            self.assert_cleaned(*simulator.shoot(film, landscape(), 2), grey)

    def test_a_picture_that_is_mostly_blown_or_blank(self):
        noisy, truth = simulator.shoot(PHONE | {"luma_filter": 1}, landscape(), 3)
        alone = gain(denoised(noisy, "U8_NON_LINEAR"), noisy, truth)
        for value in 0, 1:
            large = np.full((1536, 2048, 3), value, np.float32)
            large[-SIDE:, :4 * SIDE] = np.tile(noisy, (1, 4, 1))
            part = denoised(large, "U8_NON_LINEAR")[-SIDE:, SIDE:2 * SIDE]
            self.assertGreater(gain(part, noisy, truth), alone - 1.25, value)


class Graphics(harness.TestCase):
    def assert_untouched(self, picture):
        pixels = as_floats(picture)
        self.assertLess(255 * np.std(denoised(pixels, "U8_NON_LINEAR") - pixels), 0.5)

    def test_text(self):
        styles = (9, "white", "black"), (15, "#202428", "#d0d0c0"), (24, "ivory", "navy")
        for size, paper, ink in styles:
            font = ImageFont.load_default(size)
            page = Image.new("RGB", (520, 400), paper)
            line = "Sphinx of black quartz, judge my vow: 0123456789. " * 5
            for row, y in enumerate(range(4, 400, size + 2)):
                ImageDraw.Draw(page).text((4, y), line[row * 7 % 50:], ink, font)
            self.assert_untouched(page)

    def test_codes(self):
        rng = np.random.default_rng(0)
        for modules in (150, 150), (50, 50), (1, 150):
            bits = Image.fromarray(rng.random(modules) < 0.5)
            self.assert_untouched(bits.resize((300, 300), Image.NEAREST))

    def test_a_line_drawing(self):
        outlines = as_picture(pictures.sample()).convert("L").filter(ImageFilter.CONTOUR)
        self.assert_untouched(outlines.point(lambda value: 255 * (value > 200)))

    def test_dither(self):
        photograph = as_picture(pictures.sample())
        self.assert_untouched(photograph.convert("1"))
        self.assert_untouched(photograph.quantize(palette=photograph.quantize(8)))

    def test_pixel_art(self):
        sprite = as_picture(pictures.sample()).resize((96, 96)).quantize(16)
        for factor in 3, 6:
            self.assert_untouched(sprite.resize((96 * factor, 96 * factor), Image.NEAREST))


harness.main()
