"""Denoises IN into OUT through GIMP and Script-Fu. Without them, it uses a sample of its own."""

import argparse
import os
import re
import sys
import time
from pathlib import Path

import arguments
import pictures
from arguments import Value
from scripting import Failed, Gimp, call, load_pixels, new_layer, psnr, save, temporary

PROCEDURE = "plug-in-dct2net-file"
SAMPLE_SIGMA = 12
# How Script-Fu hands the procedure's return values back.
RESULT_KEY = "dct2net-run-result"


def literal(value: Value) -> str:
    """The value as Script-Fu reads it."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, (int, float)):
        return repr(value)
    return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def denoise_in_script_fu(settings: dict[str, Value]) -> tuple[float, str]:
    named = "".join(f" #:{name} {literal(value)}" for name, value in settings.items())
    call("plug-in-script-fu-eval", run_mode=Gimp.RunMode.NONINTERACTIVE, script=f"""
        (let ((used ({PROCEDURE} #:run-mode RUN-NONINTERACTIVE{named})))
          (gimp-gimprc-set "{RESULT_KEY}"
                           (string-append (number->string (car used)) " " (cadr used))))""")
    sigma, profile = Gimp.gimprc_query(RESULT_KEY).split(" ", 1)
    return float(sigma), profile


def without_trace(failure: Failed) -> str:
    """The cause, less what Script-Fu puts around it."""
    return re.sub(r"(?s)^.*?Procedure execution of \S+ failed[^:]*: ", "", str(failure)).strip()


def denoise_file(source: Path, target: Path, settings: dict[str, Value]) -> str:
    """Returns the noise profile."""
    if not source.is_file():
        sys.exit(f"There is no file {source}.")
    if not target.parent.is_dir():
        sys.exit(f"There is no folder {target.parent}.")
    start = time.monotonic()
    try:
        sigma, profile = denoise_in_script_fu(
            {"input-file": source.absolute(), "output-file": target.absolute(), **settings})
    except Failed as failure:
        sys.exit(f"Could not denoise {source}: {without_trace(failure)}")
    print(f"Denoised at sigma {sigma:.2f} in {time.monotonic() - start:.1f} s,",
          "with reading and writing.")
    if " unsure 1" in profile:
        print("The noise could not be measured with confidence, so look at the result.")
    return profile


def denoise_sample(settings: dict[str, Value]) -> str:
    folder = Path(os.environ["DCT2NET_BUILD"], "sample")
    folder.mkdir(exist_ok=True)
    before, after = folder / "before.png", folder / "after.png"
    clean = pictures.sample()
    noisy = pictures.to_8_bits(pictures.add_camera_noise(clean, SAMPLE_SIGMA))
    with temporary(new_layer(noisy, "U8_NON_LINEAR")) as layer:
        save(layer.get_image(), before)
    profile = denoise_file(before, after, settings)
    for name, path in (("Before:", before), ("After:", after)):
        print(f"{name:7} {path}  PSNR {psnr(load_pixels(path)[..., :3], clean):.2f} dB")
    return profile


def is_setting(word: str) -> bool:
    return bool(re.match(r"[\w-]+=", word)) and not Path(word).exists()


def main() -> None:
    parser = arguments.Parser(
        prog="tools/run", usage="%(prog)s [--show-profile] [IN OUT] [NAME=VALUE...]",
        description=__doc__, epilog=arguments.describe(PROCEDURE),
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--show-profile", action="store_true",
                        help="print the noise profile, which noise-profile= takes")
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    words = options.words
    if not words or is_setting(words[0]):
        profile = denoise_sample(arguments.parse(words, PROCEDURE))
    elif len(words) < 2 or words[1].partition("=")[0] in arguments.declared(PROCEDURE):
        parser.error("IN needs an OUT after it")
    else:
        settings = arguments.parse(words[2:], PROCEDURE)
        profile = denoise_file(Path(words[0]), Path(words[1]), settings)
        print(f"Wrote {words[1]}")
    if options.show_profile:
        print(profile)


if __name__ == "__main__":
    main()
