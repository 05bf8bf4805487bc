#!/usr/bin/env python3
"""The cross-built package for Windows: what its binaries need, and its installer under Wine."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PARTS = "plug-ins/dct2net/dct2net.exe", "gegl/dct2net/dct2net-effect.dll"


def headers(binary):
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", binary], text=True)


def needs_only_what_gimp_and_windows_bring(package):
    for part in PARTS:
        needed = re.findall(r"DLL Name: (\S+)", headers(package / part))
        assert "libgegl-0.4-0.dll" in needed, needed
        assert not [name for name in needed if re.search("omp|pthread|gcc", name)], needed


def the_effect_exports_what_gegl_calls(package):
    for name in "gegl_module_query", "gegl_module_register", "g_module_check_init":
        assert name in headers(package / PARTS[1]), name


def the_plug_in_asks_for_utf_8(package):
    assert b">UTF-8</activeCodePage>" in (package / PARTS[0]).read_bytes()


def installs_and_uninstalls_for_a_user_with_an_accent(package):
    home = package.parent / "José M"

    def install(*arguments, processor="AMD64"):
        script = package.parent / "as-user.cmd"
        script.write_text(
            '@set "APPDATA=%USER_HOME%\\Roaming"\r\n@set "LOCALAPPDATA=%USER_HOME%\\Local"\r\n'
            f'@set "PROCESSOR_ARCHITECTURE={processor}"\r\n'
            f'@call install.cmd {" ".join(arguments)}\r\n')
        windows_home = "Z:" + str(home).replace("/", "\\")
        return subprocess.run(["wine", "cmd", "/c", "..\\as-user.cmd"], cwd=package, input=b"\n",
                              capture_output=True,
                              env=os.environ | {"USER_HOME": windows_home}).stdout

    home.mkdir()
    assert b"was not found" in install()
    for version in "2.10", "3.0", "3.2":
        (home / "Roaming/GIMP" / version).mkdir(parents=True)
    assert b"cannot load" in install(processor="ARM64") and not list(home.rglob("dct2net*"))
    assert b"Restart GIMP" in install()
    found = sorted(str(path.relative_to(home)) for path in home.rglob("dct2net*.[ed][xl][el]"))
    assert found == ["Local/gegl-0.4/plug-ins/dct2net/dct2net-effect.dll",
                     f"Roaming/GIMP/3.0/{PARTS[0]}", f"Roaming/GIMP/3.2/{PARTS[0]}"], found
    assert list(home.glob("Roaming/GIMP/3.2/plug-ins/dct2net/locale/de/LC_MESSAGES/*.mo"))
    install("--uninstall")
    assert not list(home.rglob("dct2net*"))


def main():
    cases = [needs_only_what_gimp_and_windows_bring, the_effect_exports_what_gegl_calls,
             the_plug_in_asks_for_utf_8, installs_and_uninstalls_for_a_user_with_an_accent]
    print(f"1..{len(cases)}")
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "unpacked zip")
        subprocess.run([TOP / "tools/release/package/stage", package], check=True,
                       stdout=sys.stderr)
        for number, case in enumerate(cases, 1):
            try:
                case(package)
                print(f"ok {number} - {case.__name__}")
            except AssertionError as error:
                print(f"not ok {number} - {case.__name__}\n# {error}")


main()
