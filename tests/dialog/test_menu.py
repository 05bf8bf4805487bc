"""The folder command as the whole GIMP starts it. Run it with

    tools/with-gimp tools/on-screen --gui tests/dialog/test_menu.py
"""

import time
from pathlib import Path

from dialog_case import TestCase, main, new_photo
from screen import Box, Dialog, frame_buffer, until, xdotool
from scripting import Gimp, save


class Menu(TestCase):
    def test_gimps_status_bar_is_clear_after_a_folder(self):
        image = new_photo().get_image()
        save(image, self.folder / "a.jpg")
        display = Gimp.Display.new(image)
        window = xdotool("search", "--sync", "--onlyvisible", "--name", r"\.0 \(RGB").split()[0]
        xdotool("windowmove", window, 0, 0, "windowsize", "--sync", window, 1280, 900,
                "windowfocus", "--sync", window, "key", "Tab")

        def status_bar():
            return Box(600, 876, 670, 20).cut(frame_buffer()).tobytes()

        time.sleep(2)
        # GIMP 3.2 gives a new window a size of its own, which can come after ours.
        xdotool("windowsize", window, 1280, 901, "sleep", 0.5, "windowsize", window, 1280, 900)
        until(lambda: max(status_bar()) > 0, "the window to be drawn")
        time.sleep(1)
        clear = status_bar()
        xdotool("key", "slash")
        xdotool("search", "--sync", "--onlyvisible", "--name", "Search Actions", "windowfocus",
                "--sync", "type", "Process a Folder")
        time.sleep(1)
        xdotool("key", "Return")
        dialog = Dialog()
        dialog.type_into(dialog["Folder of originals"], self.folder)
        dialog.click("Start")
        dialog.wait_for_text("Denoised: 1")
        until(lambda: status_bar() == clear, "a clear status bar")
        dialog.click("Close")
        until(lambda: not Path(f"/proc/{dialog.pid}").exists(), "the plug-in to end")
        display.delete()


main()
