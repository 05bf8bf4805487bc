#!/usr/bin/env python3
"""The template holds the sources' messages, and each language translates them all.

The arguments are the build's options for xgettext.
"""

import gettext
import io
import re
import subprocess
import sys
from collections import Counter
from functools import partial
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent.parent
TEMPLATE = TOP / "po/dct2net.pot"
UPDATE = "run `meson compile -C build dct2net-pot dct2net-update-po`"
GIMP_BUTTONS = ("_OK", "_Cancel", "_Reset", "_Help", "_Load Saved Settings", "_Save Settings")


def run(*command, data=None):
    done = subprocess.run(command, input=data, capture_output=True, cwd=TOP)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def compiled(text, *options):
    """Leaves out fuzzy and untranslated messages, as the build does."""
    binary = run("msgfmt", *options, "-o", "-", "-", data=text)
    catalogue = gettext.GNUTranslations(io.BytesIO(binary))._catalog
    return {key[0] if isinstance(key, tuple) else key: value
            for key, value in catalogue.items() if key}


def messages(template):
    english = run("msgen", "-", data=template.replace(b"charset=CHARSET", b"charset=UTF-8"))
    return set(compiled(english.replace(b"nplurals=INTEGER; plural=EXPRESSION",
                                        b"nplurals=2; plural=n != 1")))


def extract(*patterns):
    files = sorted(str(path) for pattern in patterns for path in TOP.glob(pattern))
    return messages(run("xgettext", *sys.argv[1:], "-o", "-", *files))


def translations(language):
    return compiled((TOP / f"po/{language}.po").read_bytes(), "--check", "--check-accelerators=_")


def template_is_current():
    found = extract("core/**/*.[ch]", "host/**/*.[ch]", "ui/**/*.[ch]", "plugin/**/*.[ch]")
    unlisted = found - extract(*(TOP / "po/POTFILES").read_text().split())
    assert not unlisted, f"add the files that hold these to po/POTFILES: {unlisted}"
    difference = found ^ messages(TEMPLATE.read_bytes())
    assert not difference, f"{UPDATE} for {difference}"


def is_complete(language):
    difference = messages(TEMPLATE.read_bytes()) ^ set(translations(language))
    assert not difference, f"{UPDATE}, then translate {difference}"
    assert "model-translated" in (TOP / f"po/{language}.po").read_text(encoding="utf-8")


def mnemonics_are_unique(language):
    """Within each dialog. GIMP's own buttons may clash among themselves, but not with ours."""
    def letter(label):
        found = re.search(r"_(\w)", label)
        return found and found[1].lower()

    # The dialog shows other words for this one.
    filters = extract("ui/**/*.c", "host/settings/params.c") - {"_Method"}
    bursts = extract("plugin/procedures/stack.c", "ui/preview/view-buttons.c") | {
        "Lum_inance strength", "Colo_ur strength", "_Grain"}
    ours = translations(language) if language != "en" else {}
    gimp = gettext.translation("gimp30-libgimp", languages=[language], fallback=True)
    for labels, least in (filters, 11), (bursts, 7):
        used = Counter(letter(ours.get(label, label)) for label in labels if letter(label))
        assert used.total() >= least, "the labels were not found"
        used.update({letter(gimp.gettext(label)) for label in GIMP_BUTTONS})
        assert max(used.values()) == 1, f"used twice: {[key for key in used if used[key] > 1]}"


def the_filter_comes_first_in_the_menu(language):
    """GIMP sorts by the labels. Some locales go by code points, and others skip punctuation."""
    ours = translations(language) if language != "en" else {}
    labels = [ours.get(label, label).replace("_", "") for label in (
        "DC_T2net Denoise...", "DCT2net Merge a Burst...", "DCT2net Process a _Folder...")]
    for key in str, lambda label: re.sub(r"\W", "", label).lower():
        assert min(labels, key=key) == labels[0], labels


def main():
    languages = (TOP / "po/LINGUAS").read_text().split()
    cases = {"the template is current": template_is_current}
    cases |= {f"{name} is complete": partial(is_complete, name) for name in languages}
    cases |= {f"mnemonics are unique in {name}": partial(mnemonics_are_unique, name)
              for name in ["en", *languages]}
    cases |= {f"the filter comes first in {name}": partial(the_filter_comes_first_in_the_menu, name)
              for name in ["en", *languages]}
    print(f"1..{len(cases)}")
    for number, (name, case) in enumerate(cases.items(), 1):
        try:
            case()
            print(f"ok {number} - {name}")
        except AssertionError as error:
            print(f"not ok {number} - {name}")
            print("\n".join(f"# {line}" for line in str(error).splitlines()))


main()
