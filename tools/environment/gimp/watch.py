"""Watches the plug-in's process and its progress bar from a script inside GIMP. For Linux."""

import os
import socket
import struct
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from scripting import Gimp


def status_of(pid: int) -> dict[str, str]:
    """Empty once the process has gone."""
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/status").read_text(errors="replace").splitlines()
        return {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}
    return {}


def kibibytes(status: dict[str, str], key: str) -> int:
    return int(status.get(key, "0").split()[0])


def plug_in_pid() -> int | None:
    """The running plug-in that this script's own GIMP started."""
    for entry in os.listdir("/proc"):
        status = status_of(int(entry)) if entry.isdigit() else {}
        # One that has ended, and waits to be reaped, has no memory.
        if (status.get("Name"), status.get("PPid")) == ("dct2net", str(os.getppid())) \
                and "VmSize" in status:
            return int(entry)
    return None


@contextmanager
def peak_memory() -> Iterator[list[int]]:
    """Gives a list whose one item is, afterwards, the plug-in's peak resident memory in bytes."""
    peak = [0]
    stop = threading.Event()

    def poll() -> None:
        pid = None
        while not stop.wait(0.02):
            status: dict[str, str] = status_of(pid) if pid else {}
            if "VmHWM" not in status:
                pid = plug_in_pid()
            peak[0] = max(peak[0], 1024 * kibibytes(status, "VmHWM"))

    thread = threading.Thread(target=poll)
    thread.start()
    try:
        yield peak
    finally:
        stop.set()
        thread.join()


@contextmanager
def progress(on_value: Callable[[float], object]) -> Iterator[None]:
    """Calls `on_value` whenever the plug-in moves its progress bar. Needs tools/in-gimp --probe.

    It runs on another thread, so it must not call GIMP. The plug-in's main thread waits for it.
    The first value, 0, comes before any pixel is read.
    """
    path = Path(Gimp.directory(), "progress")

    def listen() -> None:
        while True:
            with server.accept()[0] as line:
                message = line.recv(8)
                if not message:
                    return
                on_value(*struct.unpack("d", message))

    with socket.socket(socket.AF_UNIX) as server, ThreadPoolExecutor(1) as pool:
        server.bind(str(path))
        server.listen()
        listening = pool.submit(listen)
        # If `on_value` raises, the plug-in must not wait for an answer.
        listening.add_done_callback(lambda _: server.close())
        try:
            yield
        finally:
            with socket.socket(socket.AF_UNIX) as last, suppress(ConnectionError):
                last.connect(str(path))
            path.unlink()
            listening.result()
