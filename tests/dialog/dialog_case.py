"""What the tests of the dialog share. To run a file, or the cases whose names hold some words:

    tools/with-gimp tools/on-screen tests/dialog/test_preview.py [WORD...]
"""

import shutil
import sys
from pathlib import Path

import numpy as np

import screen
from scripting import Gegl, Gimp, denoise, new_layer

sys.path.append(str(Path(__file__).resolve().parent.parent / "gimp"))
import harness  # noqa: E402
from harness import main, noisy_photo, short, stored  # noqa: E402

__all__ = ["main", "noisy_photo", "short", "stored"]

WHOLE, AREA, STORED = "on the whole layer", "in the area you chose", "stored noise profile"
FORGET = "Go back to measuring the whole layer"


def new_photo(width=256, height=200, **options):
    return new_layer(noisy_photo(width, height, **options), "U8_NON_LINEAR")


def on_monitor(drawable):
    """The drawable's colours as an sRGB monitor shows them, whatever their alpha."""
    width, height = drawable.get_width(), drawable.get_height()
    data = drawable.get_buffer().get(Gegl.Rectangle.new(0, 0, width, height), 1.0, "R'G'B'A u8",
                                     Gegl.AbyssPolicy.NONE)
    pixels = np.frombuffer(data, np.uint8).reshape(height, width, 4)
    return pixels[..., :3].astype(int)


def scripted(layer, **settings):
    """The layer's twin, in a copy of its image, after a call without the dialog."""
    twin = layer.get_image().duplicate().get_layers()[0]
    denoise(twin, **settings)
    return twin


def noise_of(layer, **settings):
    return denoise(layer.get_image().duplicate().get_layers()[0], **settings)


def wait_for_value(dialog, name, value):
    screen.until(lambda: abs(dialog.value(name) - value) < 0.051, f"{name} to be {value}")


def save_as(dialog, button, name):
    """In the popover of presets, or of profiles."""
    dialog.click(button)
    dialog.type_into(screen.until(lambda: dialog.shown("Name"), "the popover")[0], name)
    dialog.keys("Return")
    screen.until(lambda: not dialog.shown("Name"), "the popover to close")


def load_saved(dialog, button, name):
    dialog.click(button)
    dialog.click_when_shown(name)


def wait_for_picture(dialog, expected, tolerance=0, where=...):
    """Until the preview shows its part of `expected`, which is the whole layer."""
    errors = []

    def matches():
        shown, wanted = dialog.picture(), dialog.in_view().cut(expected)
        if shown.shape != wanted.shape:
            return False
        errors.append(np.abs(shown - wanted)[where].max())
        return errors[-1] <= tolerance

    try:
        screen.until(matches, "the picture")
    except AssertionError:
        raise AssertionError(f"the preview stays {errors[-1:]} levels off") from None


class TestCase(harness.TestCase):
    def setUp(self):
        super().setUp()
        screen.forget_last_values()
        self.libraries = Path(Gimp.directory(), "dct2net")
        shutil.rmtree(self.libraries, ignore_errors=True)
        screen.use_theme("dark")

    def accept(self, layer, user=lambda dialog: None, **settings):
        """Lets `user` work the dialog, presses OK, and returns the procedure's values."""
        def work(dialog):
            user(dialog)
            dialog.click("OK")

        _, noise = screen.with_dialog(layer, work, **settings)
        self.assertIsNotNone(noise)
        return noise

    def cancel(self, layer, user, **settings):
        """Lets `user` work the dialog, presses Escape, and checks that nothing has changed."""
        def work(dialog):
            outcome = user(dialog)
            dialog.keys("Escape")
            return outcome

        image = layer.get_image()
        image.clean_all()
        before = stored(layer)
        outcome, noise = screen.with_dialog(layer, work, **settings)
        self.assertIsNone(noise)
        self.assert_same(stored(layer), before)
        self.assertFalse(image.is_dirty())
        return outcome
