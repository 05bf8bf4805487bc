"""The GEGL operation in graphs of its own: how much work it does, and what it does on an error."""

import re
import subprocess
from contextlib import contextmanager

import numpy as np
from gi.repository import GLib

import harness
from effects import OPERATION
from harness import noisy_photo
from scripting import TOP, Gegl, denoise, load_pixels, new_layer, psnr, read, save, write

FORMAT = "R'G'B' float"
QUICK = {"method": "dct"}


def denoised(pixels, **settings):
    """By the plug-in, with no conversion on the way to cost a bit."""
    layer = new_layer(pixels)
    write(layer, pixels, FORMAT)
    denoise(layer, **settings)
    return read(layer, FORMAT)


@contextmanager
def logged(domain, level):
    messages = []
    handler = GLib.log_set_handler(domain, level, lambda *entry: messages.append(entry[2]))
    try:
        yield messages
    finally:
        GLib.log_remove_handler(domain, handler)


class Graph:
    """A buffer, any operations, then ours. It counts the work that ours reports."""

    def __init__(self, pixels, *before, **settings):
        self.height, self.width = pixels.shape[:2]
        self.buffer = Gegl.Buffer.new(FORMAT, 0, 0, self.width, self.height)
        self.write(pixels)
        self.root = Gegl.Node()
        self.node = None
        for operation, values in (("gegl:buffer-source", {"buffer": self.buffer}), *before,
                                  (OPERATION, settings)):
            self.append(operation, **values)

    def append(self, operation, **values):
        previous, self.node = self.node, self.root.create_child(operation)
        self.set(**values)
        if previous:
            previous.link(self.node)

    def set(self, **values):
        for name, value in values.items():
            self.node.set_property(name.replace("_", "-"), value)

    def write(self, pixels, x=0, y=0):
        rect = Gegl.Rectangle.new(x, y, pixels.shape[1], pixels.shape[0])
        self.buffer.set(rect, FORMAT, pixels.tobytes())

    def render(self, chunk=(4096, 4096)):
        box = self.node.get_bounding_box()
        result = Gegl.Buffer.new(FORMAT, box.x, box.y, box.width, box.height)
        sink = self.root.create_child("gegl:write-buffer")
        sink.set_property("buffer", result)
        self.node.link(sink)
        with logged("dct2net", GLib.LogLevelFlags.LEVEL_DEBUG) as work:
            for y in range(box.y, box.y + box.height, chunk[1]):
                for x in range(box.x, box.x + box.width, chunk[0]):
                    sink.blit_buffer(None, Gegl.Rectangle.new(x, y, *chunk), 0,
                                     Gegl.AbyssPolicy.NONE)
        self.root.remove_child(sink)
        self.measurements = sum(line.startswith("measuring") for line in work)
        self.jobs = [int(w) * int(h) for w, h in re.findall(r"denoising (\d+)x(\d+)", str(work))]
        data = result.get(box, 1.0, FORMAT, Gegl.AbyssPolicy.NONE)
        return np.frombuffer(data, np.float32).reshape(box.height, box.width, 3)


class Case(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.assertTrue(Gegl.has_operation(OPERATION), "GEGL would pass the pixels through")
        # The blocks grow with the number of threads.
        Gegl.config().set_property("threads", 2)


class Work(Case):
    def test_small_chunks_measure_once_and_compute_each_pixel_once(self):
        pixels = noisy_photo(1100, 1060)
        graph = Graph(pixels, **QUICK)
        self.assert_same(graph.render((100, 70)), denoised(pixels, **QUICK))
        self.assertEqual(graph.measurements, 1)
        self.assertEqual(sum(graph.jobs), 1100 * 1060)
        self.assertLessEqual(len(graph.jobs), 4)

    def test_the_same_request_or_the_same_value_costs_nothing(self):
        graph = Graph(noisy_photo(), grain=0.5)
        first = graph.render()
        self.assertEqual((graph.measurements, len(graph.jobs)), (1, 1))
        graph.set(grain=0.5)
        self.assert_same(graph.render(), first)
        self.assertEqual((graph.measurements, graph.jobs), (0, []))

    def test_a_new_setting_keeps_the_measurement(self):
        pixels = noisy_photo()
        graph = Graph(pixels)
        graph.render()
        graph.set(sigma=25.0)
        self.assert_same(graph.render(), denoised(pixels, sigma=25))
        self.assertEqual(graph.measurements, 0)

    def test_a_change_is_measured_again_and_reaches_later_caches(self):
        pixels = noisy_photo(1300, 200, sigma=4)
        graph = Graph(pixels, **QUICK)
        graph.append("gegl:cache")
        before = graph.render()
        pixels[:, 500:] = noisy_photo(1300, 200, sigma=25)[:, 500:]
        graph.write(pixels[:, 500:], x=500)
        after = graph.render((256, 128))
        self.assert_same(after, denoised(pixels, **QUICK))
        self.assertEqual(graph.measurements, 1)
        self.assertTrue((after[:, :100] != before[:, :100]).any())

    def test_painting_redoes_only_its_neighbourhood(self):
        for profile in "", denoise(new_layer(noisy_photo())).profile:
            pixels = noisy_photo(3000, 100)
            settings = {"noise_profile": profile, **QUICK}
            graph = Graph(pixels, **settings)
            before = graph.render()
            # Across the border between two of the three blocks.
            pixels[40:46, 1021:1027] = 1
            graph.write(pixels[40:46, 1021:1027], 1021, 40)
            after = graph.render((256, 128))
            self.assertEqual((graph.measurements, sum(graph.jobs)), (0, 384 * 100))
            self.assert_same(after[:, 1200:], before[:, 1200:])
            self.assertGreater(psnr(after, denoised(pixels, **settings)), 50)
            graph.set(grain=0.1)
            self.assert_same(graph.render(), denoised(pixels, grain=0.1, **settings))

    def test_a_new_picture_is_measured_even_if_it_comes_in_pieces(self):
        graph, pixels = Graph(noisy_photo(1280, 64, sigma=4),
                              **QUICK), noisy_photo(1280, 64, sigma=25)
        graph.render()
        for x in range(0, 1280, 64):
            graph.write(pixels[:, x:x + 64], x)
            after = graph.render()
        self.assertGreater(psnr(after, denoised(pixels, **QUICK)), 40)

    def test_a_later_operation_does_not_spoil_what_is_kept(self):
        graph = Graph(noisy_photo())
        graph.append("gegl:invert-gamma")
        self.assert_same(graph.render(), graph.render())


class Inputs(Case):
    def test_a_users_own_crop_and_origin_are_respected(self):
        pixels = noisy_photo(240, 200)
        graph = Graph(pixels, ("gegl:translate", {"x": -50.0, "y": -31.0}),
                      ("gegl:crop", {"x": -13.0, "y": 6.0, "width": 150.0, "height": 140.0}))
        self.assert_same(graph.render(), denoised(pixels[37:177, 37:187]))

    def test_a_pattern_without_end_passes_through(self):
        pixels = noisy_photo(32, 32)
        graph = Graph(pixels, ("gegl:tile", {}))
        graph.append("gegl:crop", width=32.0, height=32.0)
        self.assertGreater(psnr(graph.render(), pixels), 100)

    def test_no_input(self):
        root = Gegl.Node()
        node = root.create_child(OPERATION)
        node.blit_buffer(None, Gegl.Rectangle.new(0, 0, 10, 10), 0, Gegl.AbyssPolicy.NONE)
        self.assertTrue(node.get_bounding_box().is_empty())

    def test_a_bad_setting_is_reported_once_and_changes_nothing(self):
        pixels = noisy_photo()
        (self.folder / "text").write_text("This is long enough for a header, but no transform.")
        for name, value, cause in (
            ("noise_profile", "nonsense", "not a noise profile"),
            ("transform_file", str(self.folder / "missing"), "cannot be read"),
            ("transform_file", str(self.folder / "text"), "not a DCT2net transform"),
        ):
            with self.subTest(cause):
                graph = Graph(pixels, **{name: value})
                with logged("GEGL", GLib.LogLevelFlags.LEVEL_MESSAGE) as messages:
                    self.assert_same(graph.render((64, 64)), pixels)
                self.assertEqual([cause in message for message in messages], [True])
                graph.set(**{name: ""})
                self.assert_same(graph.render(), denoised(pixels))

    def test_a_path_that_is_being_typed_is_not_complained_of(self):
        graph, loop = Graph(noisy_photo(32, 32)), GLib.MainLoop()
        graph.render()

        def type_out(path):
            for end in range(1, len(path) + 1):
                graph.set(transform_file=path[:end])
                graph.render()
            GLib.timeout_add(4000, loop.quit)

        for path, complaints in (f"{TOP}/data/white-5.dct2net", 0), (f"{TOP}/data/absent", 1):
            with logged("GEGL", GLib.LogLevelFlags.LEVEL_MESSAGE) as messages:
                GLib.idle_add(type_out, path)
                loop.run()
            self.assertEqual(len(messages), complaints)

    def test_gegl_command(self):
        pixels = noisy_photo()
        save(new_layer(pixels, "U16_NON_LINEAR").get_image(), self.folder / "in.png")
        subprocess.run(["gegl", "in.png", "-o", "out.png", "--", OPERATION, "method=dct",
                        "noise-model=white", "sigma=15"], cwd=self.folder, check=True, timeout=300)
        expected = denoised(pixels, method="dct", noise_model="white", sigma=15)
        self.assertGreater(psnr(load_pixels(self.folder / "out.png")[..., :3], expected), 55)


harness.main()
