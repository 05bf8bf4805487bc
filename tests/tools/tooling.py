"""Runs the command-line tools on generated pictures, and reports the cases as TAP."""

import os
import struct
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

import numpy as np
from PIL import Image

TOP = Path(__file__).parents[2]
SAMPLE = TOP / "tools/common/sample/astronaut.png"
TOOLS = Path(sys.argv[1])
SCRATCH = tempfile.TemporaryDirectory()
HERE = Path(SCRATCH.name)
MARGIN = 0.05  # dB under a recorded score.

# For the modules that call the build's shared library.
os.environ["DCT2NET_BUILD"] = str(TOOLS.parent)
sys.path += [str(TOP / "tools" / folder)
             for folder in ("common/bindings", "common/real", "measure/sweep", "training/networks")]


class Skip(Exception):
    pass


def run(tool, *arguments, check=True):
    done = subprocess.run([TOOLS / f"dct2net-{tool}", *map(str, arguments)], cwd=HERE,
                          capture_output=True, text=True)
    assert not check or done.returncode == 0, done.stderr
    return done


def refused(cause, tool, *arguments):
    done = run(tool, *arguments, check=False)
    assert done.returncode == 1 and cause in done.stderr, (done.returncode, done.stderr)


def score(*arguments, name="PSNR"):
    fields = run("eval", *arguments).stdout.splitlines()[-1].split()
    return float(fields[fields.index(name) + 1])


def clean_scores(folder):
    worst, mean = run("eval", "--noise", 0, "--blind", folder).stdout.splitlines()
    return float(worst.split()[2]), float(mean.split()[2])


def assert_reaches(figures):
    """`figures` maps a name to its score and the one that was recorded."""
    print("\n".join(f"# {name}: {got:.3f}" for name, (got, _) in figures.items()))
    assert all(got >= recorded - MARGIN for got, recorded in figures.values()), figures


def basis(name):
    """P, with a basis vector in each column."""
    content = (HERE / name).read_bytes()
    n = struct.unpack_from("<I", content, 12)[0] ** 2
    return np.frombuffer(content, "<f4", n * n, 20).reshape(n, n).T.astype(float)


def sample():
    return np.asarray(Image.open(SAMPLE).convert("RGB"), "f4") / 255


def save(pixels, name):
    levels = np.uint8(np.clip(pixels, 0, 1) * 255 + 0.5)
    (HERE / name).parent.mkdir(exist_ok=True)
    Image.fromarray(levels[..., 0] if levels.shape[2] == 1 else levels).save(HERE / name)


def photographs():
    """A folder with two parts of the sample: a grey PNG and a colour JPEG."""
    folder = HERE / "pictures"
    if not folder.exists():
        folder.mkdir()
        sample = Image.open(SAMPLE).convert("RGB")
        sample.crop((100, 0, 356, 256)).convert("L").save(folder / "a face.png")
        sample.crop((60, 260, 260, 460)).save(folder / "suit.JPG", quality=95)
        (folder / "notes.txt").write_text("not a picture")
    return folder


def main():
    tests = [test for name, test in vars(sys.modules["__main__"]).items()
             if name.startswith("test_")]
    print(f"1..{len(tests)}")
    failed = False
    for number, test in enumerate(tests, 1):
        try:
            test()
            print(f"ok {number} {test.__name__}")
        except Skip as reason:
            print(f"ok {number} {test.__name__} # SKIP {reason}")
        except AssertionError:
            failed = True
            print(f"not ok {number} {test.__name__}")
            print("\n".join(f"# {line}" for line in traceback.format_exc().splitlines()))
    sys.exit(failed)
