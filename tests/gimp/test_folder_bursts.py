"""The folder command's merge-bursts."""

import numpy as np
from PIL import Image

import harness
from burst_frames import hand_held, noisy, save_shot, scene
from file_case import FileCase, contents, exiftool, from_the_shell, scheme
from harness import denoised
from scripting import load_pixels, psnr

MERGED = ["a2.jpg", "b1.jpg"]


class Night(FileCase):
    def setUp(self):
        """Two bursts with no pause between, the first one's scene again, and a picture without a
        time. In each burst one frame is sharper than the others."""
        super().setUp()
        other = np.rot90(scene())[..., ::-1]
        for letter, truth, start, sharpest in ("a", scene(), 58, 2), ("b", other, 62, 1):
            views = hand_held(truth, 4, 4)
            views[1:] = [(view + np.roll(view, 1, 0) + np.roll(view, 1, 1)) / 3
                         for view in views[1:]]
            for i, frame in enumerate(np.roll(noisy(views), sharpest, 0)):
                save_shot(self.input / f"{letter}{i}.jpg", frame, start + i)
        save_shot(self.input / "later.jpg", noisy([scene()])[0], 90)
        self.add("timeless.png")

    def test_each_burst_gives_one_result_with_its_references_name_and_tags(self):
        said = from_the_shell(f"(script-fu-dct2net-batch {scheme(self.input)} {scheme(self.output)}"
                              ' 95 "" 1 1 0 #:merge-bursts TRUE)')
        self.assertEqual(self.results(), [*MERGED, "later.jpg", "timeless.png"])
        self.assertIn("a2.jpg: Merged from a0.jpg, a1.jpg, a2.jpg, a3.jpg.", said)
        self.assertIn("Further frames of bursts: 6", said)
        self.assertEqual(exiftool("-Artist", self.output / "a2.jpg"), b"a2.jpg\n")
        alone = denoised(load_pixels(self.input / "a2.jpg"))
        self.assertGreater(psnr(load_pixels(self.output / "a2.jpg"), scene()),
                           psnr(alone, scene()) + 1)

    def test_resuming_and_redo(self):
        self.assertEqual(self.procedure(merge_bursts=True), (4, 0, []))
        (self.output / "b1.jpg").unlink()
        self.assertEqual(self.procedure(merge_bursts=True), (1, 3, []))
        before = contents(self.output)
        self.assertEqual(self.procedure(merge_bursts=True, grain=0.5), (0, 4, []))
        self.assertEqual(contents(self.output), before)
        (self.input / "a0.jpg").unlink()
        self.assertEqual(self.procedure(merge_bursts=True, redo=True), (1, 3, []))
        Image.new("RGB", (9, 9)).save(self.output / "b1.jpg")
        self.assertEqual(self.procedure(merge_bursts=True, redo=True, grain=0.5), (3, 1, []))
        self.assertEqual(Image.open(self.output / "b1.jpg").size, (9, 9))

    def test_frames_that_were_denoised_alone_are_merged_only_by_redo(self):
        self.assertEqual(self.procedure(), (10, 0, []))
        self.assertEqual(self.procedure(merge_bursts=True), (0, 10, []))
        before = contents(self.output)
        self.procedure(merge_bursts=True, redo=True)
        self.assertEqual(sorted(name for name, now in contents(self.output).items()
                                if now != before[name]), MERGED)

    def test_a_damaged_frame_fails_alone(self):
        frame = (self.input / "a3.jpg").read_bytes()
        (self.input / "a3.jpg").write_bytes(frame[:-9000] + frame[-5000:])
        self.assertEqual(self.procedure(merge_bursts=True)[2], ["a3.jpg"])
        self.assertIn("a2.jpg", self.results())


harness.main()
