"""The procedure's public interface: its names, its arguments and what it returns."""

import os
import struct
import zlib

import numpy as np

import harness
import pictures
from harness import denoised, noisy_photo, photo, true_profile
from scripting import PROCEDURE, Gimp, call, denoise, new_layer, psnr, read


def procedure():
    return Gimp.get_pdb().lookup_procedure(PROCEDURE)


def script_fu(layer, arguments):
    call("plug-in-script-fu-eval", run_mode=Gimp.RunMode.NONINTERACTIVE,
         script=f"({PROCEDURE} RUN-NONINTERACTIVE {layer.get_image().get_id()}"
                f" (vector {layer.get_id()}) {arguments})")


class Interface(harness.TestCase):
    """Scripts depend on all of this, so it may grow at the end but never change."""

    def test_arguments_order_and_defaults(self):
        names = [spec.name for spec in procedure().get_arguments()]
        self.assertEqual(names[:3], ["run-mode", "image", "drawables"])
        config = procedure().create_config()
        defaults = {name: config.get_property(name) for name in names[3:]}
        # Empty text comes back from GIMP's list of plug-ins as no text.
        defaults |= {name: defaults[name] or "" for name in ("noise-profile", "preset")}
        self.assertEqual(list(defaults.items()), [
            ("sigma", 0), ("patch-size", 13), ("dilation", 5), ("method", "hybrid"),
            ("output", "denoised"), ("noise-model", "camera"), ("classifier", "canny"),
            ("edge-threshold", 0.2), ("luma-strength", 1), ("chroma-strength", 1), ("grain", 0),
            ("noise-profile", ""), ("new-layer", False), ("transform-file", None), ("refine", 1),
            ("hot-pixels", 0), ("banding", 0), ("shadow-strength", 1), ("coarse-strength", 1),
            ("sharpen", 0), ("outside-strength", 0), ("as-effect", False), ("preset", "")])

    def test_ranges(self):
        for name, limits in {"sigma": (0, 100), "patch-size": (5, 15), "dilation": (1, 51),
                             "edge-threshold": (0.01, 1), "luma-strength": (0, 3),
                             "chroma-strength": (0, 3), "grain": (0, 1), "refine": (0, 1)}.items():
            spec = procedure().find_argument(name)
            self.assertEqual((spec.minimum, spec.maximum), limits, name)

    def test_choices(self):
        for name, nicks in {"method": ["hybrid", "dct2net", "dct"],
                            "output": ["denoised", "mask", "noise"],
                            "noise-model": ["camera", "white"],
                            "classifier": ["canny", "tv"]}.items():
            choice = Gimp.param_spec_choice_get_choice(procedure().find_argument(name))
            self.assertEqual(choice.list_nicks(), nicks)

    def test_the_profile_says_when_the_level_is_unsure(self):
        small = noisy_photo(40, 40)
        self.assertIn(" unsure 1", denoise(new_layer(small)).profile)
        self.assertIn(" unsure 0", denoise(new_layer(small), sigma=10).profile)
        self.assertIn(" unsure 0", denoise(new_layer(noisy_photo(256, 256))).profile)

    def test_return_values_and_menu(self):
        self.assertEqual([spec.name for spec in procedure().get_return_values()],
                         ["sigma", "noise-profile"])
        self.assertEqual(procedure().get_menu_paths(), ["<Image>/Filters/Enhance"])

    def test_script_fu_by_position_with_an_empty_file_name(self):
        layer = new_layer(noisy_photo())
        script_fu(layer, '9 7 3 "hybrid" "denoised" "white" "tv" 0.3 1.5 0.5 0.25 "" FALSE ""')
        self.assert_same(read(layer), denoised(
            noisy_photo(), sigma=9, patch_size=7, dilation=3, noise_model="white", classifier="tv",
            edge_threshold=0.3, luma_strength=1.5, chroma_strength=0.5, grain=0.25))

    def test_last_values_are_the_defaults_until_a_dialog_sets_them(self):
        denoised(noisy_photo(), sigma=40)
        self.assert_same(denoised(noisy_photo(), run_mode=Gimp.RunMode.WITH_LAST_VALS),
                         denoised(noisy_photo()))


class Settings(harness.TestCase):
    def test_defaults_clean_grey_and_colour(self):
        for channels in (1, 2, 3, 4):
            with self.subTest(channels=channels):
                noisy = noisy_photo(384, 384, channels)
                self.assert_cleaner(denoised(noisy), noisy, photo(384, 384, channels), gain=2.5)

    def test_each_setting_changes_the_result_and_still_cleans(self):
        noisy = noisy_photo()
        results = [denoised(noisy, noise_profile=true_profile())]
        for name, value in [("sigma", 8), *(("patch_size", size) for size in (5, 7, 9, 11, 15)),
                            ("dilation", 11), ("method", "dct"), ("method", "dct2net"),
                            ("classifier", "tv"), ("edge_threshold", 0.6), ("luma_strength", 1.4),
                            ("chroma_strength", 1.4), ("grain", 0.3), ("refine", 0),
                            ("refine", 0.5)]:
            with self.subTest(name=name, value=value):
                result = denoised(noisy, noise_profile=true_profile(), **{name: value})
                self.assertFalse(any(np.array_equal(result, other) for other in results))
                self.assert_cleaner(result, noisy, photo(), gain=2)
                results.append(result)

    def test_white_model_with_the_true_sigma(self):
        noisy = pictures.add_white_noise(photo(), 25)
        self.assert_cleaner(denoised(noisy, sigma=25, noise_model="white"), noisy, photo(), gain=8)

    def test_the_white_model_ignores_refine(self):
        self.assert_same(*(denoised(noisy_photo(), noise_model="white", refine=share)
                           for share in (0, 1)))

    def test_more_strength_removes_more(self):
        noisy = noisy_photo()
        strengths, alone = (0, 0.1, 0.4, 0.7, 1, 1.5, 3), {"luma_strength": 0, "chroma_strength": 0}
        for name, values, rest in (("sigma", (3, 6, 9, 12, 18, 30), {}),
                                   ("luma_strength", strengths, alone),
                                   ("chroma_strength", strengths, alone)):
            removed = [np.std(denoised(noisy, **rest | {name: value}) - noisy) for value in values]
            self.assertTrue(np.all(np.diff(removed) > 0), (name, removed))

    def test_zero_strengths_change_nothing(self):
        layer = new_layer(noisy_photo(), "U8_NON_LINEAR")
        before = harness.stored(layer)
        denoise(layer, luma_strength=0, chroma_strength=0)
        self.assert_same(harness.stored(layer), before)

    def test_mask_is_black_and_white_and_grows_with_dilation(self):
        narrow, wide = (denoised(noisy_photo(), output="mask", dilation=side) for side in (1, 9))
        self.assertEqual(set(np.unique(wide)), {0, 1})
        self.assertTrue(np.all(wide >= narrow))
        self.assertGreater(wide.mean(), 1.5 * narrow.mean())

    def test_noise_output_is_what_was_removed(self):
        noisy = noisy_photo()
        np.testing.assert_allclose(denoised(noisy, output="noise"),
                                   0.5 + noisy - denoised(noisy), atol=1e-5)

    def test_even_sizes_are_refused(self):
        layer = new_layer(noisy_photo())
        self.assert_refused("patch size", layer, patch_size=8)
        self.assert_refused("dilation.*odd", layer, dilation=4)


class Profile(harness.TestCase):
    def test_returns_the_measured_sigma(self):
        for sigma in (3, 15):
            noisy = pictures.add_camera_noise(np.full((256, 256, 3), 0.5, np.float32), sigma)
            self.assertAlmostEqual(denoise(new_layer(noisy)).sigma, sigma, delta=0.15 * sigma)

    def test_returns_a_given_sigma(self):
        for model in ("camera", "white"):
            used = denoise(new_layer(noisy_photo()), sigma=7.5, noise_model=model)
            self.assertAlmostEqual(used.sigma, 7.5)

    def test_returned_profile_repeats_the_result(self):
        for settings in ({}, {"sigma": 9.3}, {"noise_model": "white"}):
            with self.subTest(settings):
                first, second = new_layer(noisy_photo()), new_layer(noisy_photo())
                used = denoise(first, **settings)
                self.assertEqual(denoise(second, noise_profile=used.profile), used)
                if "noise_model" not in settings:
                    self.assert_same(read(second), read(first))

    def test_given_profile_replaces_the_measurement(self):
        faint = denoise(new_layer(noisy_photo()), sigma=1)
        layer = new_layer(noisy_photo())
        self.assertEqual(denoise(layer, noise_profile=faint.profile), faint)
        self.assertLess(psnr(read(layer), photo()), psnr(noisy_photo(), photo()) + 1)

    def test_malformed_profiles_are_refused(self):
        layer = new_layer(noisy_photo())
        good = denoise(layer).profile
        name, version, rest = good.split(" ", 2)
        digit = max(good.rfind(character) for character in "0123456789")
        for cause, text in [("not a noise profile", "hello"),
                            ("newer version", f"{name} {int(version) + 1} {rest}"),
                            ("field", good[:len(good) // 2]),
                            ("number", good[:digit] + "x"),
                            ("too long", good + " " * 5000)]:
            with self.subTest(cause):
                self.assert_refused(cause, layer, noise_profile=text)


def dct_basis(size):
    k, x = np.mgrid[:size, :size]
    rows = np.cos(np.pi * k * (x + 0.5) / size) * np.sqrt(np.where(k == 0, 1, 2) / size)
    return np.kron(rows, rows)


def transform_bytes(basis, version=1):
    size = round(len(basis) ** 0.5)
    body = b"DCT2NET\n" + struct.pack("<III", version, size, 0) + basis.astype("<f4").tobytes()
    return body + struct.pack("<I", zlib.crc32(body))


class TransformFile(harness.TestCase):
    def file(self, content):
        path = self.folder / "mon été.transform"
        path.write_bytes(content)
        return path

    def test_replaces_the_bundled_transform_and_sets_the_size(self):
        noisy, path = noisy_photo(), self.file(transform_bytes(dct_basis(7)))
        given = {"noise_profile": true_profile()}
        result = denoised(noisy, transform_file=path, **given)
        self.assert_cleaner(result, noisy, photo())
        self.assertFalse(np.array_equal(result, denoised(noisy, patch_size=7, **given)))
        self.assert_same(denoised(noisy, transform_file=path, patch_size=9, **given), result)

    def test_bad_files_are_refused(self):
        layer = new_layer(noisy_photo())
        good = transform_bytes(dct_basis(5))
        singular, infinite = dct_basis(5), dct_basis(5)
        singular[3] = singular[2]
        infinite[3, 3] = np.inf
        for cause, content in [("truncated", good[:-9]),
                               ("corrupt", good[:99] + bytes([good[99] ^ 1]) + good[100:]),
                               ("singular", transform_bytes(singular)),
                               ("not finite", transform_bytes(infinite)),
                               ("newer version", transform_bytes(dct_basis(5), version=2)),
                               ("not a DCT2net transform", b"Some other kind of file, in words."),
                               ("truncated|not a DCT2net transform", b""),
                               ("too large", good + bytes(1 << 20))]:
            with self.subTest(cause):
                self.assert_refused(cause, layer, transform_file=self.file(content))

    def test_what_is_not_a_file_is_refused(self):
        layer = new_layer(noisy_photo())
        os.mkfifo(self.folder / "pipe")
        self.assert_refused("cannot be read.*absent", layer, transform_file=self.folder / "absent")
        self.assert_refused("cannot be read", layer, transform_file=self.folder)
        self.assert_refused("Not a regular file", layer, transform_file=self.folder / "pipe")


harness.main()
