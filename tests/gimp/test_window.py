"""What needs the whole GIMP and a keyboard: undo, cancel, and edits while the plug-in works."""

import subprocess
import time

import numpy as np

import harness
import watch
from harness import noisy_photo, stored
from scripting import Failed, Gegl, Gimp, add_layer, denoise, new_layer, stack, write

PATIENCE = 60  # Seconds.


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.1)
    return result


def windows(title):
    return subprocess.run(["xdotool", "search", "--onlyvisible", "--name", title],
                          capture_output=True, text=True).stdout.split()


def press(key, title):
    window = wait_for(lambda: windows(title))[0]
    subprocess.run(["xdotool", "windowfocus", "--sync", window, "key", key], check=True)


def click_bottom_right(title):
    window = windows(title)[0]
    geometry = subprocess.check_output(["xdotool", "getwindowgeometry", window], text=True)
    width, height = map(int, geometry.split()[-1].split("x"))
    subprocess.run(["xdotool", "windowraise", window, "mousemove", "--window", window,
                    str(width - 35), str(height - 16), "click", "1"], check=True)


class WindowCase(harness.TestCase):
    def setUp(self):
        self.layer = new_layer(noisy_photo(), "U8_NON_LINEAR")
        self.image = self.layer.get_image()
        self.display = Gimp.Display.new(self.image)
        self.title = rf"]-{self.image.get_id()}\.0 "
        wait_for(lambda: windows(self.title))

    def tearDown(self):
        self.display.delete()


class Meanwhile(WindowCase):
    def refused_if(self, act, cause):
        """Acts once, when the plug-in has started on the pixels and has not yet merged them."""
        acted = []

        def on_value(value):
            if 0 < value < 1 and not acted:
                acted.append(act())

        with watch.progress(on_value):
            self.assert_refused(cause, self.layer)
        self.assertTrue(acted)

    def test_cancel_leaves_the_layer_untouched(self):
        def cancel():
            self.assertIsNotNone(watch.plug_in_pid())
            wait_for(lambda: click_bottom_right(self.title) or watch.plug_in_pid() is None)

        # Without the docks, the status bar's Cancel button is in the window's corner.
        press("Tab", self.title)
        self.image.clean_all()
        self.refused_if(cancel, "[Cc]ancel")
        self.assertFalse(self.image.is_dirty())

    def test_a_change_of_selection_is_noticed(self):
        def select_all():
            press("ctrl+a", self.title)
            wait_for(lambda: windows(rf"^\*.*{self.title}"))

        self.image.select_rectangle(Gimp.ChannelOps.REPLACE, 0, 0, 40, 40)
        self.image.clean_all()
        Gimp.displays_flush()
        wait_for(lambda: windows(rf"^[^*].*{self.title}"))
        self.refused_if(select_all, "changed during denoising")

    def test_an_edit_is_kept(self):
        """The keys fill with the foreground colour, and clear."""
        for key, settings in ("ctrl+comma", {}), ("Delete", {"new_layer": True}):
            def edit(value):
                if 0 < value < 1 and not edited:
                    edited.append(press(key, self.title))
                    wait_for(lambda: windows(rf"^\*.*{self.title}"))

            edited, before = [], stored(self.layer)
            self.image.select_rectangle(Gimp.ChannelOps.REPLACE, 130, 130, 2, 1)
            self.image.clean_all()
            Gimp.displays_flush()
            wait_for(lambda: windows(rf"^[^*].*{self.title}"))
            with watch.progress(edit), self.assertRaisesRegex(Failed, "changed during denoising"):
                denoise(self.layer, outside_strength=1, **settings)
            self.assertEqual(np.argwhere((stored(self.layer) != before).any(2)).tolist(),
                             [[130, 130], [130, 131]])
            self.assertFalse(self.layer.get_lock_content())


class Undo(WindowCase):
    def state(self):
        layers = self.image.get_layers()
        masks = [layer.get_mask() for layer in layers if layer.get_mask()]
        channels = [*self.image.get_channels(), self.image.get_selection()]
        return [(item.get_id(), hash(stored(item).tobytes()), len(item.get_filters()))
                for item in layers + masks + channels]

    def undo(self):
        """Presses Ctrl+Z once. The image turns clean only if that undid every step."""
        Gimp.displays_flush()
        wait_for(lambda: windows(rf"^\*.*{self.title}"))
        press("ctrl+z", self.title)
        wait_for(lambda: not self.image.is_dirty())

    def check(self, drawables, **settings):
        self.image.clean_all()
        before = self.state()
        denoise(drawables, **settings)
        self.assertNotEqual(self.state(), before)
        self.undo()
        self.assertEqual(self.state(), before)

    def test_whole_layer_larger_than_the_canvas(self):
        self.image.resize(100, 100, -20, -30)
        self.check(self.layer)

    def test_feathered_and_disjoint_selection(self):
        self.image.select_ellipse(Gimp.ChannelOps.REPLACE, 5, 5, 50, 50)
        self.image.select_ellipse(Gimp.ChannelOps.ADD, 90, 80, 50, 50)
        Gimp.Selection.feather(self.image, 10)
        self.check(self.layer)

    def test_both_sides_of_a_selection(self):
        self.image.select_ellipse(Gimp.ChannelOps.REPLACE, 5, 5, 50, 50)
        self.check(self.layer, outside_strength=2)

    def test_effects(self):
        self.check([self.layer, add_layer(self.image, noisy_photo(), "Second")], as_effect=True)

    def test_layer_mask(self):
        self.layer.add_mask(self.layer.create_mask(Gimp.AddMaskType.COPY))
        self.check(self.layer.get_mask())

    def test_channel(self):
        channel = Gimp.Channel.new(self.image, "Depth", 160, 144, 50, Gegl.Color.new("black"))
        self.image.insert_channel(channel, None, 0)
        write(channel, noisy_photo(channels=1))
        self.check(channel)

    def test_a_burst_that_is_merged_into_16_bits(self):
        second = add_layer(self.image, noisy_photo(seed=2), "Second")
        self.image.clean_all()
        before = self.state()
        stack([self.layer, second], depth="16")
        self.undo()
        self.assertEqual(self.state(), before)

    def test_several_layers(self):
        self.check([self.layer, add_layer(self.image, np.flip(noisy_photo(), 0), "Second")])

    def test_new_layers(self):
        self.layer.set_lock_content(True)
        self.check([self.layer, add_layer(self.image, noisy_photo(), "Second")], new_layer=True)


harness.main()
