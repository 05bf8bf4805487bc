"""Runs unittest cases inside GIMP and reports them as TAP.

A test file ends with `harness.main()`. To run it, or the cases whose names hold some words:

    tools/with-gimp tools/in-gimp tests/gimp/test_layers.py [WORD...]
"""

import sys
import tempfile
import time
import unittest
from functools import cache
from pathlib import Path

import numpy as np

import pictures
from scripting import Failed, Gimp, denoise, encoding_of, new_layer, psnr, read, temporary


def photo(width=160, height=144, channels=3):
    """A clean part of the sample photograph, opaque if it has alpha."""
    pixels = pictures.tiled(pictures.sample()[40:, 140:], width, height)
    if channels < 3:
        pixels = pixels.mean(axis=2, keepdims=True)
    if channels % 2 == 0:
        pixels = np.dstack([pixels, np.ones((height, width), np.float32)])
    return pixels


def noisy_photo(width=160, height=144, channels=3, sigma=12, seed=1):
    """`photo` with noise, on 8-bit levels so that every perceptual precision holds it."""
    pixels = photo(width, height, channels)
    colours = 1 if channels < 3 else 3
    pixels[..., :colours] = pictures.add_camera_noise(pixels[..., :colours], sigma, seed)
    return pictures.to_8_bits(pixels)


@cache
def true_profile(channels=3):
    """The noise of `noisy_photo`, measured where no detail can be taken for noise."""
    grey = np.full((256, 256, 1 if channels < 3 else 3), 0.5, np.float32)
    with temporary(new_layer(pictures.add_camera_noise(grey, 12))) as layer:
        return denoise(layer).profile


def stored(drawable):
    """The pixels exactly as GIMP holds them."""
    return read(drawable, encoding_of(drawable))


def denoised(pixels, precision="FLOAT_NON_LINEAR", **settings):
    """What the plug-in makes of an array."""
    with temporary(new_layer(pixels, precision)) as layer:
        denoise(layer, **settings)
        return read(layer)


class TestCase(unittest.TestCase):
    """Gives each case a scratch `folder`, and deletes the images that it leaves."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tearDown(self):
        for image in Gimp.get_images():
            image.delete()

    def assert_same(self, actual, expected):
        np.testing.assert_array_equal(actual, expected)

    def assert_cleaner(self, result, noisy, clean, gain=3.0):
        self.assertGreater(psnr(result, clean), psnr(noisy, clean) + gain)

    def assert_refused(self, cause, drawables, **settings):
        """The call fails with a message that matches `cause`, and changes no drawable."""
        listed = drawables if isinstance(drawables, list) else [drawables]
        before = [read(drawable) for drawable in listed]
        with self.assertRaisesRegex(Failed, cause):
            denoise(listed, **settings)
        for drawable, pixels in zip(listed, before):
            self.assert_same(read(drawable), pixels)


def short(case):
    """Marks a case as one that `--short` runs, and `--long` does not."""
    case.is_short = True
    return case


def is_chosen(test, word):
    is_short = getattr(getattr(test, test.id().rpartition(".")[2]), "is_short", False)
    return {"--short": is_short, "--long": not is_short}.get(word, word in test.id())


def cases(suite):
    for test in suite:
        yield from cases(test) if isinstance(test, unittest.TestSuite) else [test]


def main():
    """Runs the cases of the main script. Class and module fixtures are not called."""
    found = cases(unittest.defaultTestLoader.loadTestsFromModule(sys.modules["__main__"]))
    words = sys.argv[1:] or [""]
    tests = [test for test in found if any(is_chosen(test, word) for word in words)]
    print(f"1..{len(tests)}", flush=True)
    failures = 0
    for number, test in enumerate(tests, 1):
        name = test.id().removeprefix("__main__.")
        result = unittest.TestResult()
        start = time.monotonic()
        test.run(result)
        passed = result.wasSuccessful()
        failures += not passed
        skip = f" # SKIP {result.skipped[0][1]}" if passed and result.skipped else ""
        print(f"{'ok' if passed else 'not ok'} {number} - {name}{skip}")
        for case, trace in result.failures + result.errors:
            print("\n".join(f"# {line}" for line in f"{case}\n{trace}".splitlines()))
        print(f"# {time.monotonic() - start:.1f} s", flush=True)
    if failures:
        sys.exit(f"{failures} of {len(tests)} cases failed")
