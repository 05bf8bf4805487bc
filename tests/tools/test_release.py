"""The paths that the manifests and the workflows name exist."""

import re

from tooling import TOP, main

RECIPES = [*TOP.glob(".github/workflows/*.yml"), *TOP.glob("tools/release/package/flatpak/*.yml"),
           *(TOP / "tools/release" / name for name in ("flatpak", "linux", "macos", "windows"))]


def test_the_flatpaks_source_is_the_project():
    (manifest,) = TOP.glob("tools/release/package/flatpak/*.yml")
    (path,) = re.findall(r"path: (\S+)", manifest.read_text(encoding="utf-8"))
    assert (manifest.parent / path).resolve() == TOP


def test_each_file_of_the_project_that_they_name_exists():
    named = {re.sub(r"\$\w+", "*", path) for recipe in RECIPES for path in re.findall(
        r"(?:(?<=\s)|(?<=\$top/))((?:tools|\.ci)/[\w./*$-]*[\w*]|CHANGELOG\.md)",
        recipe.read_text(encoding="utf-8"))}
    assert {".ci/run", "tools/release/macos", "tools/release/try", "CHANGELOG.md"} <= named
    assert not [path for path in named if not any(TOP.glob(path))]


if __name__ == "__main__":
    main()
