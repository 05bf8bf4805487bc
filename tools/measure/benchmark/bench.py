"""Measures speed and memory inside GIMP, beside the peers and the targets."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import burst
import quality
import timing
from arguments import Parser
from common import PHOTOGRAPH, Bench, Skipped, gegl, plug_in, timed
from scripting import TOP, Failed, Gimp

SECTIONS = {section.__name__: section for section in (
    timing.peers, timing.speed, timing.busy, timing.scale, timing.threads, timing.core,
    timing.dialog, timing.effect, burst.burst, quality.quality)}


def parse(build: Path) -> argparse.Namespace:
    parser = Parser(
        prog="tools/bench", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:8} {section.__doc__}"
                                         for name, section in SECTIONS.items()))
    parser.add_argument("--data", type=Path, default=TOP.parent / "shared/data", metavar="FOLDER",
                        help="holds camera/cc15 and camera/full-size (default: ../shared/data)")
    parser.add_argument("--plot", type=Path, default=build / "quality-time.png", metavar="FILE",
                        help="where the plot goes (default: in the build folder)")
    parser.add_argument("--quick", action="store_true",
                        help="a sixteenth of the pixels, once: checks the benchmark itself")
    parser.add_argument("--avx2", action="store_true", help="do not use AVX-512")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    options = parser.parse_intermixed_args()
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section '{name}'; there are {', '.join(SECTIONS)}")
    return options


def introduce(bench: Bench) -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"GIMP {Gimp.version()} with {Gimp.get_num_processors()} threads, on",
          f"{model[1] if model else platform.machine()}; load average {os.getloadavg()[0]:.1f}")
    print("Photograph:", Path(PHOTOGRAPH).name if bench.has_photograph else
          f"the sample with added noise, as {bench.data} has no {PHOTOGRAPH}")
    if "DCT2NET_NO_AVX512" in os.environ:
        print("AVX-512 is switched off.")
    if bench.quick:
        print("A quick run: sizes are a sixteenth of those named, so the figures mean little.")


def main() -> None:
    build = Path(os.environ["DCT2NET_BUILD"])
    options = parse(build)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.data.absolute(), build, Path(scratch), options.plot.absolute(),
                      options.quick)
        introduce(bench)
        # GIMP's first filter also pays for setting up babl and GEGL.
        for action in (plug_in(), gegl("gegl:noise-reduction")):
            bench.seconds(bench.photograph[:256, :256], action, runs=1)
        failed = []
        for name in options.sections or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            try:
                print(f"  (this section took {timed(lambda: SECTIONS[name](bench)):.0f} s)")
            except Skipped as reason:
                print(f"  Skipped: {reason}.")
            except (Failed, OSError, subprocess.SubprocessError) as error:
                print(f"  Failed: {error}")
                failed.append(name)
    if failed:
        sys.exit(f"Could not measure: {', '.join(failed)}")


if __name__ == "__main__":
    main()
