"""The preview shows what OK gives, in each view and wherever it is moved."""

import ctypes
from contextlib import contextmanager

import numpy as np
from scipy import ndimage

from dialog_case import (TestCase, main, new_photo, noisy_photo, on_monitor, scripted, short,
                         stored, wait_for_picture)
import pictures
from screen import box_of, frame_buffer, until, with_dialog
from scripting import Gimp, denoise, new_layer, read


@contextmanager
def monitor_profile(profile):
    """Publishes it as a desktop does, in a property of the X server's root window."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    display = ctypes.c_void_p(x11.XOpenDisplay(None))
    root = ctypes.c_ulong(x11.XDefaultRootWindow(display))
    name, kind = (ctypes.c_ulong(x11.XInternAtom(display, atom, 0))
                  for atom in (b"_ICC_PROFILE", b"CARDINAL"))
    data = bytes(profile.get_icc_profile())
    x11.XChangeProperty(display, root, name, kind, 8, 0, data, len(data))
    x11.XSync(display, 0)
    try:
        yield
    finally:
        x11.XDeleteProperty(display, root, name)
        x11.XCloseDisplay(display)


class SamePixels(TestCase):
    def check(self, layer, tolerance=0, where=..., **settings):
        twin = scripted(layer, **settings)
        expected = on_monitor(twin)
        self.assertGreater(np.abs(expected - on_monitor(layer))[where].max(), 10)
        self.accept(layer, lambda dialog: wait_for_picture(dialog, expected, tolerance, where),
                    **settings)
        self.assert_same(stored(layer), stored(twin))

    @short
    def test_8_bits(self):
        self.check(new_photo())

    def test_part_of_a_large_layer(self):
        self.check(new_photo(1100, 900))

    def test_grey(self):
        self.check(new_photo(channels=1))

    # babl's routes to 8 bits round differently, hence the one level below.
    def test_16_bits(self):
        self.check(new_layer(noisy_photo(), "U16_NON_LINEAR"), tolerance=1)

    def test_linear_float(self):
        self.check(new_layer(noisy_photo(), "FLOAT_LINEAR"), tolerance=1)

    def test_wide_gamut(self):
        layer = new_layer(noisy_photo(), "U16_NON_LINEAR", Gimp.ColorProfile.new_rgb_adobe())
        self.assertGreater(np.abs(on_monitor(layer) - stored(layer) / 257).max(), 10)
        self.check(layer, tolerance=1)

    def test_wide_gamut_monitor(self):
        layer, adobe = new_photo(), Gimp.ColorProfile.new_rgb_adobe()
        twin = scripted(layer)
        unmanaged = stored(twin)
        twin.get_image().convert_color_profile(
            adobe, Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC, False)
        expected = stored(twin).astype(int)
        self.assertGreater(np.abs(expected - unmanaged).max(), 10)
        with monitor_profile(adobe):
            self.cancel(layer, lambda dialog: wait_for_picture(dialog, expected, tolerance=1))

    def test_layer_mask(self):
        layer = new_photo()
        mask = layer.create_mask(Gimp.AddMaskType.COPY)
        layer.add_mask(mask)
        twin = layer.get_image().duplicate().get_layers()[0].get_mask()
        denoise(twin)
        expected = on_monitor(twin)
        self.accept(mask, lambda dialog: wait_for_picture(dialog, expected, 1))
        self.assert_same(stored(mask), stored(twin))

    def test_offset_layer_under_a_feathered_selection(self):
        layer = new_photo()
        layer.set_offsets(-40, 25)
        image = layer.get_image()
        image.select_ellipse(Gimp.ChannelOps.REPLACE, -10, 40, 170, 140)
        Gimp.Selection.feather(image, 40)
        # The mask is far from the original, so a blend in the wrong space would show.
        selected = read(image.get_selection(), "Y float")[25:, :216, 0] >= 0.5
        away = np.ones((200, 256), bool)
        away[:175, 40:] = ndimage.binary_dilation(selected, iterations=2) == ndimage.binary_erosion(
            selected, iterations=2)
        away[:, :41] = away[174:] = False
        self.check(layer, tolerance=1, where=away, output="mask")

    def test_the_selection_is_outlined(self):
        layer = new_photo()
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 50, 40, 100, 80)
        expected = on_monitor(scripted(layer))

        def user(dialog):
            wait_for_picture(dialog, expected, where=np.s_[40:120, 50:150])
            until(lambda: set(np.unique(dialog.picture()[39, 50:150])) == {0, 255}, "the outline")
            wait_for_picture(dialog, expected, where=np.s_[:39])

        self.cancel(layer, user)

    def test_colour_switched_off_in_the_channels_dialog(self):
        layer = new_photo()
        layer.get_image().set_component_active(Gimp.ChannelType.RED, False)
        red = stored(layer)[..., 0]
        self.check(layer)
        self.assert_same(stored(layer)[..., 0], red)

    def test_alpha_over_the_chequerboard(self):
        pixels = noisy_photo(channels=4)
        pixels[:, :96, 3] = 0
        pixels[:, 96:128, 3] = 128 / 255
        layer = new_layer(pixels, "U8_NON_LINEAR")
        result = on_monitor(scripted(layer))

        def user(dialog):
            wait_for_picture(dialog, result, where=np.s_[:, 128:])
            return dialog.picture().astype(int)

        shown = self.cancel(layer, user)
        self.assertEqual(len(np.unique(shown[:, :96].reshape(-1, 3), axis=0)), 2)
        checks = shown[:, 32:64]  # They repeat every 64 pixels at the largest size.
        self.assertLessEqual(np.abs(shown[:, 96:128] - (checks + result[:, 96:128]) / 2).max(), 2)

    def test_one_pixel(self):
        layer = new_photo(1, 1)
        expected = on_monitor(scripted(layer))
        self.accept(layer, lambda dialog: wait_for_picture(dialog, expected))


class Views(TestCase):
    @short
    def test_mask_follows_dilation_and_threshold_and_ok_ignores_the_view(self):
        layer = new_photo()
        steps = [{}, {"dilation": 15}, {"dilation": 15, "edge_threshold": 0.6}]
        masks = [on_monitor(scripted(layer, output="mask", **step)) for step in steps]
        self.assertGreater(masks[1].mean(), masks[0].mean())
        self.assertLess(masks[2].mean(), masks[1].mean())
        original, twin = on_monitor(layer), scripted(layer, **steps[2])

        def expect(dialog, mask):
            tinted = np.where(mask, 0.55 * original + 0.45 * np.array([255, 0, 204]), original)
            wait_for_picture(dialog, tinted, tolerance=2)
            dialog.wait_for_text(f"covers {mask.mean() / 2.55:.1f} %")

        def user(dialog):
            dialog.click("Edge mask")
            expect(dialog, masks[0])
            dialog.keys("alt+d", *["Up"] * 5)
            expect(dialog, masks[1])
            dialog.keys("alt+x")
            dialog.enter("e", 0.6)
            expect(dialog, masks[2])

        self.accept(layer, user)
        self.assert_same(stored(layer), stored(twin))

    def test_removed_noise(self):
        layer = new_layer(noisy_photo())
        noise = stored(scripted(layer, output="noise"))

        def user(dialog):
            dialog.click("Removed noise")
            wait_for_picture(dialog, 255 * np.clip(0.5 + 4 * (noise - 0.5), 0, 1), tolerance=1)

        self.cancel(layer, user)

    @short
    def test_split_and_holding_for_the_original(self):
        layer = new_photo(600, 200)
        original, result = on_monitor(layer), on_monitor(scripted(layer))

        def expect_split(dialog, x):
            wait_for_picture(dialog, original, where=np.s_[:, :x - 20])
            wait_for_picture(dialog, result, where=np.s_[:, x + 20:])

        def user(dialog):
            wait_for_picture(dialog, result)
            dialog.point(dialog.canvas)
            for device, what in (("key", "space"), ("mouse", 3)):
                dialog.send(f"{device}down", what)
                wait_for_picture(dialog, original)
                dialog.send(f"{device}up", what)
                wait_for_picture(dialog, result)
            dialog.click("Before / after")
            expect_split(dialog, 300)
            dialog.point(dialog.canvas)
            dialog.drag(-150, 0)
            expect_split(dialog, 150)

        self.cancel(layer, user)


class Moving(TestCase):
    def test_drag_overview_resize_and_zoom(self):
        layer = new_photo(1000, 800)
        result = on_monitor(scripted(layer))

        def user(dialog):
            wait_for_picture(dialog, result)
            dialog.resize_preview(640, 480)
            until(dialog.at_rest, "the larger preview")
            dialog.click("Overview", 0.01, 0.01)
            until(lambda: dialog.in_view() == (0, 0, 640, 480), "the corner")
            dialog.point(dialog.canvas)
            dialog.drag(-120, -72)
            until(lambda: dialog.in_view() == (120, 72, 640, 480), "the drag")
            wait_for_picture(dialog, result)

            dialog.point(dialog.canvas)
            dialog.send("click", "--repeat", 8, "--delay", 20, 4)
            dialog.wait_for_text("800 %")
            until(lambda: dialog.in_view() == (400, 282, 80, 60), "a zoom about the pointer")
            enlarged = dialog.in_view().cut(result).repeat(8, 0).repeat(8, 1)
            until(lambda: np.array_equal(box_of(dialog.canvas).cut(frame_buffer()), enlarged),
                  "square pixels")
            dialog.send("click", "--repeat", 5, "--delay", 20, 5)
            dialog.wait_for_text("100 %")
            dialog.keys("Right")
            until(lambda: dialog.in_view().x > 120, "the arrow key")
            wait_for_picture(dialog, result)

        self.cancel(layer, user)

    def test_what_was_finished_before_a_change_is_not_shown_after_it(self):
        layer = new_photo(1000, 800)
        results = [on_monitor(scripted(layer, luma_strength=value)) for value in (1, 0.3)]

        def user(dialog):
            dialog.in_view()
            dialog.resize_preview(640, 480)
            for result in results:
                for across, down in (0.4, 0.4), (0.45, 0.43), (0.9, 0.5), (0.6, 0.9):
                    before = dialog.in_view()
                    dialog.click("Overview", across, down)
                    until(lambda: dialog.in_view() != before, "the move")
                    wait_for_picture(dialog, result)
                dialog.enter("i", 0.3)

        self.cancel(layer, user)

    def test_fit_shows_the_whole_result_reduced(self):
        layer = new_photo(1920, 960)
        result = on_monitor(scripted(layer, method="dct"))
        third = result.reshape(320, 3, 640, 3, 3).mean((1, 3))

        def user(dialog):
            dialog.in_view()
            dialog.resize_preview(640, 320)
            dialog.click("Fit the layer in the preview")
            dialog.wait_for_text("33 %")
            until(lambda: dialog.in_view() == (0, 0, 1920, 960), "all of it")
            until(lambda: np.abs(box_of(dialog.canvas).cut(frame_buffer()) - third).max() <= 1,
                  "the picture")
            self.assertFalse(dialog.sensitive("Zoom out"))
            dialog.click("Zoom in")
            dialog.wait_for_text("50 %")

        self.cancel(layer, user, method="dct")

    def test_overview_shows_the_layer(self):
        colours = np.array([[[200, 60, 40], [40, 120, 200]], [[90, 90, 90], [230, 200, 60]]])

        def shows_quarters(dialog):
            shown = box_of(dialog["Overview"]).cut(frame_buffer())
            height, width = shown.shape[:2]
            # Near the middle, so that a misplaced strip shows, and off the frame of the view.
            samples = shown[np.ix_([height // 2 - 5, height // 2 + 5], [8, width - 8])]
            return np.abs(samples - colours).max() <= 2

        def user(dialog):
            dialog.resize_preview(640, 320)
            dialog.in_view()
            dialog.click("Overview")
            until(lambda: shows_quarters(dialog), "the overview")

        for precision in ("U8_NON_LINEAR", "U16_LINEAR"):
            with self.subTest(precision):
                pixels = colours.repeat(500, 0).repeat(700, 1) / 255
                self.cancel(new_layer(pixels, precision), user)

    def test_opens_on_detail_within_the_selection(self):
        pixels = pictures.add_white_noise(np.full((300, 4000, 1), 0.5), 7.65)
        for x in (200, 3300):
            pixels[:, x:x + 400] += 0.3 * (np.arange(400) // 40 % 2)[:, None]
        layer = new_layer(pixels, "U8_NON_LINEAR")
        layer.get_image().select_rectangle(Gimp.ChannelOps.REPLACE, 1200, 0, 2800, 300)
        part = self.cancel(layer, lambda dialog: dialog.in_view())
        self.assertTrue(part.x < 3500 < part.x + part.width, part)

    def test_opens_on_a_speck_of_selection(self):
        layer = new_photo(4000, 200, channels=1)
        for x, y in ((3990, 0), (0, 195)):
            layer.get_image().select_rectangle(Gimp.ChannelOps.ADD, x, y, 5, 5)
        part = self.cancel(layer, lambda dialog: dialog.in_view())
        self.assertTrue(part.x == 0 or part.x + part.width == 4000, part)


class Closing(TestCase):
    def test_escape_at_once(self):
        self.cancel(new_photo(2400, 1600), lambda dialog: None)

    @short
    def test_escape_during_a_render(self):
        def user(dialog):
            dialog.in_view()
            until(dialog.at_rest, "the first picture")
            # Each key cancels a render, and Escape follows the last at once.
            dialog.send("key", "--delay", 25, "alt+i", *["Up", "Down"] * 20, "Up")

        self.cancel(new_photo(1000, 800), user, method="dct2net", patch_size=15)

    def test_ok_during_a_render(self):
        layer = new_photo(800, 600)
        twin = scripted(layer, method="dct2net", patch_size=11)

        def user(dialog):
            dialog.in_view()
            dialog.keys("alt+p", "Down", "Down", "alt+o")

        with_dialog(layer, user, method="dct2net", patch_size=15)
        self.assert_same(stored(layer), stored(twin))


main()
