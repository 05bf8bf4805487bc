#!/usr/bin/env python3
"""Installs the product as users do, and denoises a photograph with the checkout out of reach."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import unittest
from functools import cache
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DCT2NET_BUILD", TOP / "build"))
IS_ROOT = os.geteuid() == 0
NOBODY = 65534
needs_git = unittest.skipUnless((TOP / ".git").exists(), "this is not a git checkout")

DENOISE = """
(define (load-noisy) (car (gimp-file-load RUN-NONINTERACTIVE "in/noisy.png")))
(let ((image (load-noisy)))
  (plug-in-dct2net #:run-mode RUN-NONINTERACTIVE #:image image
                   #:drawables (car (gimp-image-get-selected-drawables image)))
  (gimp-file-save RUN-NONINTERACTIVE image "filter.png"))
(script-fu-dct2net-batch "in" "batch")
(let ((image (load-noisy)))
  (gimp-drawable-merge-new-filter (vector-ref (car (gimp-image-get-layers image)) 0)
                                  "dct2net:denoise" "" LAYER-MODE-REPLACE 1.0)
  (gimp-file-save RUN-NONINTERACTIVE image "effect.png"))
"""
GIMP = ('gimp-console --no-interface --no-data --no-fonts --quit '
        '--batch-interpreter=plug-in-script-fu-eval --batch "$(cat denoise.scm)"')


def run(*command, **options):
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          timeout=1500, **options)
    if done.returncode:
        raise AssertionError(f"{command} ended with {done.returncode}:\n{done.stdout}")
    return done.stdout


def psnr(a, b):
    compare = subprocess.run(["compare", "-metric", "PSNR", a, b, "null:"], text=True,
                             capture_output=True)
    return float(compare.stderr.split()[0])


def libraries(binary):
    return set(re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "--dynamic", binary)))


@cache
def packages():
    """They are made once, in a folder that lasts as long as the run. DCT2NET_PACKAGES may name a
    folder of packages that were built against another GIMP."""
    folder = tempfile.TemporaryDirectory()
    if "DCT2NET_PACKAGES" in os.environ:
        shutil.copytree(os.environ["DCT2NET_PACKAGES"], folder.name, dirs_exist_ok=True)
    else:
        run(TOP / "tools/package", folder.name, env={**os.environ, "DCT2NET_BUILD": str(BUILD)})
    return folder


def package(pattern):
    (found,) = Path(packages().name).glob(pattern)
    return found


class Case(unittest.TestCase):
    """Each case has a new user, who is never root, with an empty home folder."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)
        self.home = self.folder / "hôme of a user"
        (self.home / "in").mkdir(parents=True)

    def unpack_archive(self):
        with tarfile.open(package("*.tar.gz")) as archive:
            archive.extractall(self.home / "download", filter="tar")
        (unpacked,) = (self.home / "download").iterdir()
        return unpacked

    def as_user(self, script, as_root_first=""):
        """Runs shell commands in the home folder, with an empty folder in place of the checkout."""
        if IS_ROOT:
            run("chown", "-R", f"{NOBODY}:{NOBODY}", self.home)
            enter = ["unshare", "--mount"]
            become = f"setpriv --reuid={NOBODY} --regid={NOBODY} --clear-groups"
        else:
            enter = ["unshare", "--mount", "--map-root-user"]
            become = f"unshare --map-user={os.geteuid()} --map-group={os.getegid()}"
        if subprocess.run([*enter, "true"], capture_output=True).returncode:
            self.skipTest("hiding the checkout needs a mount namespace")
        hide = 'mount -t tmpfs none "$1"; mount -t tmpfs none "$2"'
        environment = {"HOME": str(self.home), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
        return run(*enter, "sh", "-ec", f'{hide}\n{as_root_first}\n{become} sh -ec "$3"', "sh",
                   BUILD.resolve(), TOP, script, cwd=self.home, env=environment)

    def assert_denoises(self, as_root_first=""):
        clean, noisy = self.folder / "clean.png", self.home / "in/noisy.png"
        run("convert", TOP / "tools/common/sample/astronaut.png", "-crop", "200x200+120+20",
            "+repage", f"PNG24:{clean}")
        run("convert", clean, "-seed", "1", "-attenuate", "0.7", "+noise", "Gaussian",
            f"PNG24:{noisy}")
        (self.home / "denoise.scm").write_text(DENOISE)
        shutil.copytree(TOP / "tools/release", self.home / "release")
        self.as_user(f"{GIMP}; release/try gimp-console", as_root_first)
        for result in "filter.png", "batch/noisy.png", "effect.png":
            self.assertGreater(psnr(self.home / result, clean), psnr(noisy, clean) + 4, result)

    def installed(self):
        return sorted(
            str(path.relative_to(self.home)) for top in (".config", ".local", ".var", "snap")
            for path in (self.home / top).rglob("*dct2net*") if path.suffix != ".mo")

    def fake_program(self, name, version):
        program = self.home / name
        program.parent.mkdir(exist_ok=True)
        program.write_text(f"#!/bin/sh\necho 'GNU Image Manipulation Program {version}'\n")
        program.chmod(0o755)

    def fake_gimp(self, version):
        """For the versions that are not here: the installer only asks them their number."""
        for name in "gimp", "gimp-console", "gimp-3", "gimp-console-3":
            self.fake_program(f"bin/{name}", version)
        return 'export PATH="$HOME/bin:$PATH"'


class Proofs(Case):
    def test_archive(self):
        self.as_user(f"download/{self.unpack_archive().name}/install; rm -r download")
        self.assert_denoises()

    def test_it_says_when_the_plug_in_would_not_load(self):
        unpacked = self.unpack_archive()
        binary = unpacked / "plug-ins/dct2net/dct2net"
        binary.write_bytes(binary.read_bytes().replace(b"libgomp.so.1", b"libgone.so.1"))
        with self.assertRaisesRegex(AssertionError, "(?s)does not load in this GIMP.*libgone"):
            self.as_user(f"download/{unpacked.name}/install")
        self.assertIn("brings libgone.so.1",
                      self.as_user(f"download/{unpacked.name}/install --gimp-dir elsewhere"))

    @unittest.skipUnless(IS_ROOT and shutil.which("dpkg"), "it needs dpkg, and root")
    def test_debian_package(self):
        # dpkg writes to overlays, which end with the namespace, so the system stays as it is.
        self.assert_denoises(as_root_first=f"""
            layers={self.folder}/layers
            mkdir $layers
            mount -t tmpfs none $layers
            for top in usr var; do
              mkdir $layers/$top $layers/$top-work
              mount -t overlay -o lowerdir=/$top,upperdir=$layers/$top,workdir=$layers/$top-work \\
                overlay /$top
            done
            dpkg --install {package("*.deb")}
            test -z "$(dpkg --verify gimp-dct2net)"
            trap 'dpkg --purge gimp-dct2net' EXIT""")

    @needs_git
    def test_clone(self):
        run("git", "clone", "--quiet", TOP.as_uri(), self.home / "clone")
        printed = self.as_user("clone/tools/install; mv clone/tools .; rm -rf clone")
        self.assertLess(len(printed.splitlines()), 10, printed)
        self.assert_denoises()
        self.as_user("tools/install --uninstall")
        self.assertEqual(self.installed(), [])


class Installer(Case):
    def test_follows_gimps_version_replaces_an_old_copy_and_uninstalls(self):
        install = f"download/{self.unpack_archive().name}/install"
        self.as_user(f"""{self.fake_gimp("version 3.12.2")}
                     {install}
                     touch .config/GIMP/3.12/plug-ins/dct2net/old-dct2net
                     touch .config/GIMP/3.12/plug-ins/neighbour
                     {install}""")
        self.assertEqual(self.installed(), [
            ".config/GIMP/3.12/plug-ins/dct2net",
            ".config/GIMP/3.12/plug-ins/dct2net/dct2net",
            ".config/GIMP/3.12/scripts/dct2net-batch.scm",
            ".local/share/gegl-0.4/plug-ins/dct2net",
            ".local/share/gegl-0.4/plug-ins/dct2net/dct2net-effect.so",
        ])
        self.as_user(f"cp -R .config/GIMP/3.12 .config/GIMP/3.14; {install} --uninstall")
        self.assertEqual(self.installed(), [])
        self.assertTrue((self.home / ".config/GIMP/3.12/plug-ins/neighbour").exists())

    def test_with_gimp_2_alone_it_needs_to_be_told_the_folder(self):
        install = f"download/{self.unpack_archive().name}/install"
        with self.assertRaisesRegex(AssertionError, "GIMP 3 was not found"):
            self.as_user(f"{self.fake_gimp('version 2.10.34')}; {install}")
        self.assertEqual(self.installed(), [])
        self.as_user(f"{install} --gimp-dir '.config/my gimp' --gegl-dir .local/gegl")
        self.assertIn(".config/my gimp/plug-ins/dct2net/dct2net", self.installed())
        self.assertIn(".local/gegl/dct2net/dct2net-effect.so", self.installed())

    def test_each_kind_of_gimp_gets_each_part_where_it_looks(self):
        install = (f"{self.fake_gimp('version 2.10.34')};"
                   f" download/{self.unpack_archive().name}/install")
        for program, version, effects in (
            ("bin/flatpak", "3.2", ".var/app/org.gimp.GIMP/data"),
            ("bin/snap", "3.2", "snap/gimp/current/.local/share"),
            ("Downloads/GIMP-3.2.6-x86_64.AppImage", "3.2", ".local/share"),
            ("Applications/gimp.appimage", "3.0", None),
        ):
            with self.subTest(program):
                self.fake_program(program, f"version {version}.4")
                printed = self.as_user(install)
                self.assertEqual([
                    path for path in self.installed() if path.endswith(("t/dct2net", ".so"))
                ], [
                    f".config/GIMP/{version}/plug-ins/dct2net/dct2net",
                    *([f"{effects}/gegl-0.4/plug-ins/dct2net/dct2net-effect.so"] if effects else [])
                ])
                self.assertEqual("effect cannot work" in printed, not effects)
                self.as_user(f"{install} --uninstall; rm {program}")
                self.assertEqual(self.installed(), [])


class Contents(Case):
    def test_loads_with_the_libraries_of_debian_12(self):
        """GIMP 3.0's AppImage is built on it. Only GIMP's own libraries are this system's."""
        old = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "dct2net/debian12")
        run(TOP / "tools/environment/debian/fetch", "bookworm", old, "libc6", "libgomp1",
            "libglib2.0-0", "libgtk-3-0", "libcairo2", "libpango-1.0-0", "libpangocairo-1.0-0",
            "libatk1.0-0", "libgdk-pixbuf-2.0-0")
        (loader,) = old.glob("lib/*/ld-linux*")
        unpacked = self.unpack_archive()
        for binary in (unpacked / "plug-ins/dct2net/dct2net",
                       unpacked / "gegl/dct2net/dct2net-effect.so"):
            report = run("env", "LD_TRACE_LOADED_OBJECTS=1", "LD_WARN=1", "LD_BIND_NOW=1", loader,
                         "--library-path", f"{loader.parent}:{old}/usr/lib/{loader.parent.name}",
                         binary)
            self.assertRegex(report, f"libglib-2.0.so.0 => {old}")
            self.assertEqual([line for line in report.splitlines() if line.endswith(f"{binary})")],
                             [])

    def test_the_flatpaks_metadata_is_valid_and_of_this_version(self):
        (metadata,) = TOP.glob("tools/release/package/flatpak/*.metainfo.xml")
        run("appstreamcli", "validate", "--no-net", metadata)
        version = re.search(r"version: '(.*)'", (TOP / "meson.build").read_text())[1]
        self.assertIn(f'<release version="{version}"', metadata.read_text())

    def test_links_only_to_what_gimp_brings_and_openmp(self):
        brought = set(re.findall(r"^\s*(\S+) =>", run("ldd", shutil.which("gimp")), re.MULTILINE))
        unpacked = self.unpack_archive()
        for binary, allowed in (("plug-ins/dct2net/dct2net", r"libg?omp\.|libgimp|ld-linux"),
                                ("gegl/dct2net/dct2net-effect.so", r"libg?omp\.|ld-linux")):
            needed = libraries(unpacked / binary)
            self.assertIn("libgegl-0.4.so.0", needed)
            self.assertEqual([name for name in needed - brought if not re.match(allowed, name)], [])
            self.assertNotRegex(run("readelf", "--dynamic", unpacked / binary), "RUNPATH|RPATH")

    def test_both_front_ends_have_every_translation(self):
        languages = [path.stem for path in (TOP / "po").glob("*.po")]
        self.assertTrue(languages)
        unpacked = self.unpack_archive()
        for part in "plug-ins", "gegl":
            found = (unpacked / part).glob("dct2net/locale/*/LC_MESSAGES/dct2net.mo")
            self.assertCountEqual([path.parts[-3] for path in found], languages)

    @needs_git
    def test_meson_dist_and_a_prefix(self):
        clone, source, build = (self.folder / name for name in ("clone", "source", "build"))
        run("git", "clone", "--quiet", TOP.as_uri(), clone)
        run("meson", "setup", clone / "build", clone, "-Dtools=disabled", "-Dtests=false")
        run("meson", "dist", "-C", clone / "build", "--no-tests")
        with tarfile.open(next(clone.glob("build/meson-dist/*.tar.xz"))) as archive:
            archive.extractall(source, filter="tar")
        shutil.rmtree(clone)
        run("meson", "setup", build, next(source.iterdir()), "--prefix=/opt/x", "--buildtype=plain",
            "-Dtools=disabled", "-Dtests=false")
        run("meson", "install", "-C", build, "--destdir", self.folder / "root")
        files = [path for path in (self.folder / "root").rglob("*") if path.is_file()]
        self.assertLessEqual({"dct2net", "dct2net-effect.so", "dct2net-batch.scm"},
                             {path.name for path in files})
        self.assertEqual([p for p in files if not p.is_relative_to(self.folder / "root/opt/x")], [])


if __name__ == "__main__":
    sys.path += [str(TOP / folder)
                 for folder in ("tests/gimp", "tools/environment/gimp", "tools/common/bindings")]
    import harness
    harness.main()
