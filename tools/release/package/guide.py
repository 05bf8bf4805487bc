#!/usr/bin/env python3
"""Turns the guide into one HTML file with its pictures. Usage: guide.py GUIDE.md GUIDE.html"""

import base64
import html
import re
import sys
from pathlib import Path

STYLE = """
:root { color-scheme: light dark; }
body { font: 1.05em/1.5 sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }
img { max-width: 100%; }
pre { white-space: pre-wrap; }
table { border-collapse: collapse; }
td, th { border-bottom: 1px solid #8886; padding: 0.3em 0.6em; }
td, th { text-align: left; vertical-align: top; }
"""


def embedded(picture: Path) -> str:
    kind = picture.suffix[1:].replace("jpg", "jpeg")
    return f'src="data:image/{kind};base64,{base64.b64encode(picture.read_bytes()).decode()}"'


def body(source: Path) -> str:
    # The manual's other pages are not installed, so links to them become plain words.
    text = re.sub(r"(?<!!)\[([^]]+)]\((?!#)[^)]+\)", r"\1", source.read_text(encoding="utf-8"))
    try:
        import markdown
    except ImportError:
        return f"<pre>{html.escape(text)}</pre>"
    page = markdown.markdown(text, extensions=["tables", "toc"])
    return re.sub(r'src="([^"]+)"', lambda found: embedded(source.parent / found[1]), page)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>DCT2net for GIMP</title>\n'
        f"<style>{STYLE}</style>\n{body(Path(sys.argv[1]))}\n</html>\n", encoding="utf-8")
