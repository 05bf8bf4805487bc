#!/usr/bin/env python3
"""Writes files of weights as a C source file: embed.py OUTPUT FILE..."""

import sys
from pathlib import Path


def array(name: str, content: bytes) -> str:
    """As a string, which compilers read ten times as fast as a list of numbers."""
    rows = ('"\\x' + content[at:at + 512].hex(" ").replace(" ", "\\x") + '"'
            for at in range(0, len(content), 512))
    return f"static const uint8_t {name}[] =\n" + "\n".join(rows) + ";\n"


def main() -> None:
    output, *files = map(Path, sys.argv[1:])
    parts = ['#include "core/models/embedded.h"\n']
    parts += [array(f"file{i}", file.read_bytes()) for i, file in enumerate(files)]
    parts += ["const DnEmbeddedFile dn_embedded_files[] = {"]
    parts += [f'{{"{file.stem}", file{i}, sizeof file{i} - 1}},' for i, file in enumerate(files)]
    parts += ["{NULL, NULL, 0}};\n"]
    output.write_text("\n".join(parts), encoding="ascii")


if __name__ == "__main__":
    main()
