"""NAME=VALUE words, checked against what the procedure itself declares.

Script-Fu lets a misspelt name or choice pass, and uses the default in its place.
"""

import argparse
import difflib
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from gi.repository import GObject

from scripting import PROCEDURE, Gimp, Gio

Value = bool | int | float | str | Path

BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Parser(argparse.ArgumentParser):
    """Reports through the exit message, which tools/in-gimp shows even when it is quiet."""

    def error(self, message: str) -> NoReturn:
        sys.exit(f"{self.format_usage()}{self.prog}: {message}")


def declared(name: str = PROCEDURE) -> dict[str, Any]:
    """The procedure's settings, which follow run-mode and two that say what to denoise."""
    procedure = Gimp.get_pdb().lookup_procedure(name)
    if procedure is None:
        sys.exit(f"GIMP did not load {name}.")
    return {spec.name: spec for spec in procedure.get_arguments()[3:]}


def choices(spec: Any) -> list[str]:
    if spec.__gtype__.name != "GimpParamChoice":
        return []
    return list(Gimp.param_spec_choice_get_choice(spec).list_nicks())


def allowed(spec: Any) -> str:
    if spec.value_type == GObject.TYPE_DOUBLE:
        return f"a number from {spec.minimum:g} to {spec.maximum:g}"
    if spec.value_type == GObject.TYPE_INT:
        return f"a whole number from {spec.minimum} to {spec.maximum}"
    if spec.value_type == GObject.TYPE_BOOLEAN:
        return "true or false"
    if spec.value_type == Gio.File.__gtype__:
        return "a file"
    return "one of " + ", ".join(choices(spec)) if choices(spec) else "text"


def describe(procedure: str = PROCEDURE) -> str:
    return "settings:\n" + "\n".join(
        f"  {name:16} {allowed(spec)}" for name, spec in declared(procedure).items())


def convert(spec: Any, text: str) -> Value:
    """Raises ValueError or KeyError for what `spec` does not allow."""
    if spec.value_type in (GObject.TYPE_DOUBLE, GObject.TYPE_INT):
        number = float(text) if spec.value_type == GObject.TYPE_DOUBLE else int(text)
        if not spec.minimum <= number <= spec.maximum:
            raise ValueError(text)
        return number
    if spec.value_type == GObject.TYPE_BOOLEAN:
        return BOOLEANS[text.lower()]
    if spec.value_type == Gio.File.__gtype__:
        return Path(text).absolute() if text else ""
    if choices(spec) and text not in choices(spec):
        raise ValueError(text)
    return text


def parse(words: Iterable[str], procedure: str = PROCEDURE) -> dict[str, Value]:
    """Exits with a message at the first word that is wrong."""
    specs = declared(procedure)
    settings = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not equals:
            sys.exit(f"Expected NAME=VALUE, not '{word}'.")
        if name not in specs:
            close = difflib.get_close_matches(name, specs, 1)
            hint = f"Did you mean '{close[0]}'?" if close else f"There are: {', '.join(specs)}."
            sys.exit(f"There is no setting '{name}'. {hint}")
        try:
            settings[name] = convert(specs[name], text)
        except (KeyError, ValueError):
            sys.exit(f"{name} must be {allowed(specs[name])}, not '{text}'.")
    return {name: value for name, value in settings.items() if value != ""}
