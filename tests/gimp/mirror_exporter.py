#!/usr/bin/env python3
"""A faulty exporter for GIMP: to a name that ends in .mirror, it writes a flipped PNG."""

import sys

import gi

gi.require_version("Gimp", "3.0")
from gi.repository import Gimp  # noqa: E402


def export(procedure, run_mode, image, file, *others):
    flipped, png = image.duplicate(), Gimp.temp_file("png")
    flipped.flip(Gimp.OrientationType.HORIZONTAL)
    Gimp.file_save(run_mode, flipped, png, None)
    png.move(file, 0, None, None)
    return procedure.new_return_values(Gimp.PDBStatusType.SUCCESS, None)


class Mirror(Gimp.PlugIn):
    def do_set_i18n(self, name):
        return False

    def do_query_procedures(self):
        return ["file-mirror-export"]

    def do_create_procedure(self, name):
        procedure = Gimp.ExportProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, False, export)
        procedure.set_image_types("*")
        procedure.set_extensions("mirror")
        return procedure


Gimp.main(Mirror.__gtype__, sys.argv)
