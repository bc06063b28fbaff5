"""Frames to and from the simulator; src/python/wire.ts is the other side.

A frame is two little-endian 32-bit lengths, a JSON header, and the arrays that the header lists, as doubles.
"""

from __future__ import annotations

import json
import struct
from collections.abc import Mapping
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Header = dict[str, Any]
Arrays = dict[str, NDArray[np.float64]]

_PREFIX = struct.Struct("<II")
_DOUBLE = 8


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be written as JSON")


_ENCODER = json.JSONEncoder(default=_plain, allow_nan=False, separators=(",", ":"))


def write_frame(stream: IO[bytes], header: Mapping[str, Any], arrays: Mapping[str, ArrayLike] | None = None) -> None:
    """Sends one frame to a buffered stream. Arrays are flattened. Nothing is sent if any part cannot be encoded."""
    doubles = {name: np.asarray(array, dtype=np.float64) for name, array in (arrays or {}).items()}
    text = _ENCODER.encode([header, {name: array.size for name, array in doubles.items()}]).encode()
    body = b"".join([array.tobytes() for array in doubles.values()])
    stream.write(_PREFIX.pack(len(text), len(body)) + text + body)
    stream.flush()


def _read(stream: IO[bytes], size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError("the simulator has closed the pipe")
    return data


def read_frame(stream: IO[bytes]) -> tuple[Header, Arrays]:
    """Waits for one frame on a buffered stream, or raises EOFError. The arrays are the caller's own to edit."""
    text_size, body_size = _PREFIX.unpack(_read(stream, _PREFIX.size))
    header, lengths = json.loads(_read(stream, text_size).decode())
    body = np.frombuffer(bytearray(_read(stream, body_size)), dtype=np.float64, count=body_size // _DOUBLE)
    arrays = {}
    at = 0
    for name, length in lengths.items():
        arrays[name] = body[at : at + length]
        at += length
    return header, arrays
