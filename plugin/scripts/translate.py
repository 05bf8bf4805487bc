#!/usr/bin/env python3
"""Puts the translations of a Script-Fu script's messages into the script.

Script-Fu looks only in its own gettext catalogue, which a script cannot add to.
"""

import argparse
import gettext
import json
import re
from pathlib import Path

PLACEHOLDER = "(define catalogues '())"
MESSAGE = re.compile(r'\(gettext\s+("(?:[^"\\]|\\.)*")\)')


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def catalogue(path: Path, messages: list[str]) -> str:
    """`path` is LOCALE/LC_MESSAGES/DOMAIN.mo."""
    with path.open("rb") as file:
        translate = gettext.GNUTranslations(file).gettext
    pairs = "".join(f"\n  ({quoted(text)} . {quoted(translate(text))})" for text in messages)
    return f"\n ({quoted(path.parts[-3])}{pairs})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("script", type=Path)
    parser.add_argument("catalogues", type=Path, nargs="*")
    arguments = parser.parse_args()

    script = arguments.script.read_text(encoding="utf-8")
    if PLACEHOLDER not in script:
        parser.error(f"{arguments.script} has no {PLACEHOLDER}")
    messages = sorted({json.loads(literal) for literal in MESSAGE.findall(script)})
    table = "".join(catalogue(path, messages) for path in arguments.catalogues)
    arguments.output.write_text(script.replace(PLACEHOLDER, f"(define catalogues '({table}))"),
                                encoding="utf-8")


if __name__ == "__main__":
    main()
