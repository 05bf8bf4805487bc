"""The file of named tensors that core/models/tensors.h describes."""

import struct
import zlib
from pathlib import Path

import numpy as np

from native import Array

MAGIC = b"DN2TENS\n"
VERSION = 2
NAME_BYTES = 24


def packed(tensors: dict[str, Array]) -> bytes:
    """Each tensor is stored as a matrix: its first axis, by all the others. It keeps floats of
    16 bits, and any other numbers take 32."""
    data = MAGIC + struct.pack("<II", VERSION, len(tensors))
    for name, tensor in tensors.items():
        matrix = tensor.reshape(len(tensor), -1)
        if len(name) >= NAME_BYTES or not np.isfinite(matrix).all():
            raise ValueError(f"{name} has too long a name, or is not finite")
        size = 2 if matrix.dtype == np.float16 else 4
        data += struct.pack(f"<{NAME_BYTES}sIII", name.encode("ascii"), *matrix.shape, size)
        data += matrix.astype(f"<f{size}").tobytes()
    return data + struct.pack("<I", zlib.crc32(data))


def write(path: Path, tensors: dict[str, Array]) -> None:
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(packed(tensors))
    partial.replace(path)


def read(path: Path) -> dict[str, Array]:
    data = path.read_bytes()
    start = MAGIC + struct.pack("<I", VERSION)
    if not data.startswith(start) or data[-4:] != struct.pack("<I", zlib.crc32(data[:-4])):
        raise ValueError(f"{path} is not a sound file of tensors, version {VERSION}")
    tensors, at = {}, len(start) + 4
    for _ in range(*struct.unpack_from("<I", data, len(start))):
        name, rows, columns, size = struct.unpack_from(f"<{NAME_BYTES}sIII", data, at)
        at += NAME_BYTES + 12
        values = np.frombuffer(data, f"<f{size}", rows * columns, at)
        tensors[name.rstrip(b"\0").decode("ascii")] = values.reshape(rows, columns).copy()
        at += values.nbytes
    return tensors
