"""Includes run one way, between files and between folders."""

import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import PurePosixPath

from tooling import TOP, main

PARTS = ("core", "host", "ui", "plugin")
INCLUDES = [(PurePosixPath(path.relative_to(TOP).as_posix()), PurePosixPath(included))
            for part in PARTS for path in (TOP / part).rglob("*.[ch]")
            for included in re.findall(r'#include "(.*/.*)"', path.read_text(encoding="utf-8"))]


def assert_no_circle(unit_of):
    uses = defaultdict(set)
    for user, used in INCLUDES:
        uses[unit_of(user)] |= {unit_of(used)} - {unit_of(user)}
    assert len(uses) > 10
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        raise AssertionError(error.args[1]) from None


def test_no_files_use_each_other():
    assert_no_circle(lambda path: path.with_suffix(""))


def test_no_folders_use_each_other():
    assert_no_circle(lambda path: path.parent)


def test_a_part_uses_only_those_before_it():
    assert not [pair for pair in INCLUDES
                if PARTS.index(pair[0].parts[0]) < PARTS.index(pair[1].parts[0])]


def test_only_the_procedures_use_the_dialogs():
    assert {str(user.parent) for user, used in INCLUDES
            if used.parts[0] == "ui" != user.parts[0]} == {"plugin/procedures"}


if __name__ == "__main__":
    main()
