"""A sidecar that makes darktable apply nothing but its profiled denoise."""

import struct

WAVELETS, LUMA_AND_CHROMA = 1, 1
CURVES, BANDS = 6, 7


def parameters(strength: float) -> bytes:
    """Version 11 of the module's settings, at their defaults but for the strength."""
    sliders = (1, 7, strength, 1, 0, 0, 0.1, 1)
    profile = (-1, 0, 0, 0, 0, 0)  # The camera's or, for a file without Exif, the generic one.
    places = [band / (BANDS - 1) for band in range(BANDS)] * CURVES
    return (struct.pack("<14fi", *sliders, *profile, WAVELETS)
            + struct.pack(f"<{2 * len(places)}f", *places, *[0.5] * len(places))
            + struct.pack("<4i", True, True, True, LUMA_AND_CHROMA))


def sidecar(strength: float) -> str:
    return f"""<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:darktable="http://darktable.sf.net/" darktable:xmp_version="5"
  darktable:auto_presets_applied="1" darktable:history_end="1" darktable:iop_order_version="3">
<darktable:history><rdf:Seq>
<rdf:li darktable:num="0" darktable:operation="denoiseprofile" darktable:enabled="1"
  darktable:modversion="11" darktable:params="{parameters(strength).hex()}"
  darktable:multi_name="" darktable:multi_priority="0"/>
</rdf:Seq></darktable:history>
</rdf:Description></rdf:RDF></x:xmpmeta>
"""
