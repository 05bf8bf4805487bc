"""What the tests of files and folders share."""

import json
import os
import subprocess
from pathlib import Path

import harness
from harness import noisy_photo
from scripting import Failed, Gimp, call, new_layer, save

RECORDS = ".dct2net-batch"
# The pixels stay as they are, and quickly. The trace of sharpening has the file written anew, where
# it would be copied.
UNCHANGED = {"noise_model": "white", "sigma": 1, "luma_strength": 0, "chroma_strength": 0,
             "sharpen": 1e-9}


def scheme(value):
    return json.dumps(str(value), ensure_ascii=False) if isinstance(value, (str, Path)) else value


def exiftool(*arguments):
    return subprocess.run(["exiftool", "-s3", *arguments], check=True, capture_output=True).stdout


def tag(path, *assignments):
    exiftool("-m", "-overwrite_original", *assignments, path)


def magick(*arguments):
    return subprocess.check_output(["magick", "-quiet", *arguments])


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns)
            for path in folder.iterdir() if path.is_file()}


def convert(original, result, **settings):
    call("plug-in-dct2net-file", run_mode=Gimp.RunMode.NONINTERACTIVE, input_file=original,
         output_file=result, **settings)
    return result


def from_the_shell(expression):
    """Returns what GIMP prints, which is the only way to its messages."""
    gimp = subprocess.run(
        ["gimp-console-3", "-idf", "--quit", "--batch-interpreter=plug-in-script-fu-eval",
         "--batch", expression], capture_output=True, text=True, timeout=600,
        env={name: value for name, value in os.environ.items() if name != "DISPLAY"})
    assert gimp.returncode == 0, gimp.stderr
    return gimp.stdout + gimp.stderr


class FileCase(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.input = self.folder / "the \"originals\""
        self.output = self.folder / "résultats"
        self.input.mkdir()

    def add(self, name, precision="U8_NON_LINEAR", profile=None, **noise):
        image = new_layer(noisy_photo(**noise), precision, profile).get_image()
        if profile or name.lower().endswith((".tif", ".tiff")):
            kind = {".jpg": "jpeg", ".png": "png"}.get(Path(name).suffix, "tiff")
            call(f"file-{kind}-export", run_mode=Gimp.RunMode.NONINTERACTIVE, image=image,
                 file=self.input / name, include_color_profile=True, include_thumbnail=False)
        else:
            save(image, self.input / name)
        image.delete()
        return self.input / name

    def procedure(self, **arguments):
        """Runs the folder command. Returns the two counts, and the names that failed."""
        denoised, done, failed = call(
            "plug-in-dct2net-batch", run_mode=Gimp.RunMode.NONINTERACTIVE, input_folder=self.input,
            output_folder=self.output, **arguments)
        return denoised, done, list(failed or [])

    def results(self):
        return sorted(str(path.relative_to(self.output)) for path in self.output.rglob("*")
                      if path.is_file() and RECORDS not in path.parts)

    def assert_file_refused(self, cause, original, result):
        """And nothing changes in the result's folder."""
        before = contents(result.parent)
        with self.assertRaisesRegex(Failed, cause):
            convert(original, result, **UNCHANGED)
        self.assertEqual(contents(result.parent), before)

    def need_exporter(self, name):
        if not Gimp.get_pdb().procedure_exists(f"file-{name}-export"):
            self.skipTest(f"this GIMP has no file-{name}-export")
