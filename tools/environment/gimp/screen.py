"""Works the real dialog as a user does, for scripts that tools/on-screen runs.

Widgets are found as a screen reader finds them, keys and clicks come from xdotool, and pixels are
read from the X server's frame buffer.
"""

import os
import re
import signal
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import gi
import numpy as np

from scripting import Array, Failed, Gimp, Noise, denoise

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib  # noqa: E402

T = TypeVar("T")
R = TypeVar("R")

PATIENCE = 60.0  # Seconds. Only a failure waits this long.


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def cut(self, pixels: Array) -> Array:
        return pixels[self.y:self.y + self.height, self.x:self.x + self.width]


@cache
def frame_buffer() -> Array:
    """The live screen as RGB bytes. Xvfb keeps it in an XWD file."""
    data = np.memmap(os.environ["DCT2NET_SCREEN"], np.uint8, "r")
    header = struct.unpack(">25I", data[:100].tobytes())
    width, height, start = header[4], header[5], header[0] + 12 * header[19]
    return np.asarray(data[start:start + 4 * width * height]).reshape(height, width, 4)[..., 2::-1]


def until(condition: Callable[[], T | None], what: str) -> T:
    """Waits for a true value, and returns it."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        if value := condition():
            return value
        time.sleep(0.05)
    raise AssertionError(f"waited in vain for {what}")


def xdotool(*arguments: object) -> str:
    return subprocess.run(["xdotool", *map(str, arguments)], check=True, text=True,
                          capture_output=True, timeout=PATIENCE).stdout


def descendants(widget: Atspi.Accessible) -> Iterator[Atspi.Accessible]:
    for index in range(widget.get_child_count()):
        if child := widget.get_child_at_index(index):
            yield child
            yield from descendants(child)


def find_window(title: str) -> Atspi.Accessible | None:
    desktop = Atspi.get_desktop(0)
    for index in range(desktop.get_child_count()):
        try:
            application = desktop.get_child_at_index(index)
            for number in range(application.get_child_count() if application else 0):
                window = application.get_child_at_index(number)
                if title in window.get_name() and has(window, "SHOWING"):
                    return window
        except GLib.Error:
            continue  # An earlier dialog's process, on its way out.
    return None


def has(widget: Atspi.Accessible, state: str) -> bool:
    return bool(widget.get_state_set().contains(getattr(Atspi.StateType, state)))


def box_of(widget: Atspi.Accessible) -> Box:
    extents = widget.get_extents(Atspi.CoordType.SCREEN)
    return Box(extents.x, extents.y, extents.width, extents.height)


class Dialog:
    """The open dialog. A widget is named by its label without the mnemonic."""

    def __init__(self) -> None:
        self.window: Atspi.Accessible = until(lambda: find_window("DCT2net"), "the dialog")
        self.pid = self.window.get_process_id()
        self.id = xdotool("search", "--sync", "--onlyvisible", "--name", "DCT2net").split()[0]
        xdotool("windowfocus", "--sync", self.id, "mousemove", 0, 0)
        self.widgets = list(descendants(self.window))
        self.labels = self.with_role("LABEL") + self.with_role("TOGGLE_BUTTON")

    @cached_property
    def canvas(self) -> Atspi.Accessible:
        return self.with_role("DRAWING_AREA")[0]

    def with_role(self, role: str) -> list[Atspi.Accessible]:
        return [w for w in self.widgets if w.get_role() == getattr(Atspi.Role, role)]

    def __getitem__(self, name: str) -> Atspi.Accessible:
        named = [widget for widget in self.widgets if widget.get_name() == name]
        if not named:
            raise KeyError(name)
        for relation in named[0].get_relation_set():
            if relation.get_relation_type() == Atspi.RelationType.LABEL_FOR:
                return relation.get_target(0)
        return named[0]

    def texts(self) -> list[str]:
        return [label.get_name() for label in self.labels if has(label, "SHOWING")]

    def wait_for_text(self, words: str) -> str:
        return until(lambda: next((text for text in self.texts() if words in text), None), words)

    def value(self, name: str) -> float:
        return float(self[name].get_current_value())

    def sensitive(self, name: str) -> bool:
        return has(self[name], "SENSITIVE")

    def busy(self) -> bool:
        return has(self.with_role("STATUS_BAR")[0], "VISIBLE")

    def at_rest(self) -> bool:
        """For a second, nothing on the screen changes and the dialog says that it is not busy."""
        before = frame_buffer().copy()
        for _ in range(3):
            time.sleep(0.35)
            if self.busy() or not np.array_equal(before, frame_buffer()):
                return False
        return True

    def send(self, *arguments: object) -> None:
        xdotool(*arguments)

    def keys(self, *keys: str) -> None:
        self.send("key", *keys)

    def enter(self, mnemonic: str, text: object) -> None:
        """Types over a control's text."""
        self.keys(f"alt+{mnemonic}", "ctrl+a")
        self.send("type", "--", text)
        self.keys("Tab")

    def point(self, widget: Atspi.Accessible, across: float = 0.5, down: float = 0.5) -> None:
        box = box_of(widget)
        self.send("mousemove", box.x + int(across * box.width), box.y + int(down * box.height))

    def click(self, name: str, across: float = 0.5, down: float = 0.5) -> None:
        self.point(self[name], across, down)
        self.send("click", 1, "mousemove", 0, 0)

    def shown(self, name: str) -> list[Atspi.Accessible]:
        """Also finds widgets that are made later, as in a popover or in a question's window."""
        try:
            return [widget for widget in descendants(self.window.get_parent())
                    if widget.get_name() == name and has(widget, "SHOWING")]
        except GLib.Error:
            return []  # They changed meanwhile.

    def boxes(self, name: str) -> list[Box]:
        try:
            return [box_of(widget) for widget in self.shown(name)]
        except GLib.Error:
            return []  # They went meanwhile.

    def click_when_shown(self, name: str) -> None:
        self.point(until(lambda: self.shown(name), name)[0])
        time.sleep(0.3)  # A popover may still be sliding in.
        self.point(until(lambda: self.shown(name), name)[0])
        self.send("click", 1, "mousemove", 0, 0)

    def type_into(self, widget: Atspi.Accessible, text: object) -> None:
        widget.grab_focus()
        until(lambda: has(widget, "FOCUSED"), "the focus")
        self.keys("ctrl+a")
        self.send("type", "--", text)

    def unfold(self, title: str) -> None:
        next(w for w in self.labels
             if w.get_name().startswith(title) and has(w, "EXPANDABLE")).do_action(0)

    def rows(self) -> list[list[str]]:
        """The texts in the dialog's list."""
        (table,) = self.with_role("TABLE")
        return [[table.get_accessible_at(row, column).get_name()
                 for column in range(1, table.get_n_columns())]
                for row in range(table.get_n_rows())]

    def photograph(self) -> Array:
        return box_of(self.window).cut(frame_buffer()).copy()

    def drag(self, dx: int, dy: int) -> None:
        """From where the pointer is."""
        self.send("mousedown", 1, "mousemove_relative", "--", dx, dy, "mouseup", 1)

    def resize_preview(self, width: int, height: int) -> None:
        window, canvas = box_of(self.window), box_of(self.canvas)
        xdotool("windowmove", self.id, 0, 0, "windowsize", self.id,
                window.width + width - canvas.width, window.height + height - canvas.height)
        until(lambda: box_of(self.canvas)[2:] == (width, height), "the new size")

    def in_view(self) -> Box:
        """The part of the layer that the preview says it shows."""
        text = until(lambda: str(self.canvas.get_description()), "the preview")
        width, height, x, y = map(int, re.findall(r"\d+", text))
        return Box(x, y, width, height)

    def picture(self) -> Array:
        """The layer's part of the preview, at 100 %."""
        canvas, part = box_of(self.canvas), self.in_view()
        x = canvas.x + (canvas.width - part.width) // 2
        y = canvas.y + (canvas.height - part.height) // 2
        return Box(x, y, part.width, part.height).cut(frame_buffer()).copy()


def use_theme(name: str) -> None:
    """Writes the file through which GIMP, when it has windows, hands its theme to plug-ins."""
    sheet = Path(Gimp.data_directory(), "themes", "Default", f"gimp-{name}.css")
    Path(Gimp.directory(), "theme.css").write_text(
        f'@import url("{sheet.as_uri()}");\n* {{ -gtk-icon-style: symbolic; }}\n')


def forget_last_values() -> None:
    for path in Path(Gimp.directory(), "plug-in-settings").glob("*dct2net*"):
        path.unlink()


def with_dialog_of(run: Callable[[], R], user: Callable[[Dialog], T],
                   first: Callable[[], object] = lambda: None) -> tuple[T, R | None]:
    """`run` opens a dialog, and `user` works it, on another thread, where GIMP must not be called.

    That thread calls `first` before it looks for the dialog. `user` must close the dialog. Returns
    what `user` does, and what `run` does, which is None after a cancel.
    """
    def work() -> T:
        first()
        dialog = Dialog()
        try:
            outcome = user(dialog)
            until(lambda: not Path(f"/proc/{dialog.pid}").exists(), "the plug-in to end")
            return outcome
        except BaseException:
            # Otherwise the call below would never return.
            if Path(f"/proc/{dialog.pid}").exists():
                os.kill(dialog.pid, signal.SIGKILL)
            raise

    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        try:
            values = run()
        except Failed:
            cancelled = Gimp.get_pdb().get_last_status() == Gimp.PDBStatusType.CANCEL
            outcome = working.result()
            if not cancelled:
                raise
            return outcome, None
        return working.result(), values


def with_dialog(drawable: Gimp.Drawable, user: Callable[[Dialog], T],
                first: Callable[[], object] = lambda: None,
                **settings: Any) -> tuple[T, Noise | None]:
    """The filter's."""
    return with_dialog_of(
        lambda: denoise(drawable, run_mode=Gimp.RunMode.INTERACTIVE, **settings), user, first)
