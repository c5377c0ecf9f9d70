"""MATLAB files with structures and cells: through SciPy, once every claim is held against the file's size.

A fault in the file raises ValueError.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from acquisition.files.eeg_signals import MAX_VALUES
from acquisition.files.formats.mat_file import COMPRESSED, MATRIX, TYPES, element, variables

MAX_BYTES = 8 * MAX_VALUES
MAX_ARRAYS = 1 << 21
MAX_DEPTH = 32

_CELL = 1
_STRUCT = 2
_OBJECT = 3
_SPARSE = 5
_FUNCTION = 16
_OPAQUE = 17


def variable_names(content: bytes) -> list[str]:
    return [name for name, *_ in _named(content)]


def read_structs(content: bytes, names: Collection[str]) -> dict[str, Any]:
    """The named variables, squeezed. A structure is a dict, and several of them a list."""
    from scipy.io import loadmat

    checked = io.BytesIO()
    room = MAX_BYTES
    arrays = 0
    checked.write(content[:128])
    try:
        for name, body, packed, order in _named(content):
            if name not in names:
                continue
            size = struct.unpack(f"{order}II", _unpacked(body, 8))[1] if packed else len(body)
            room -= size
            if room < 0:
                raise ValueError(f"{name} claims {size} bytes; the limit is {MAX_BYTES} in all")
            # Reading on to the end of the packed stream has zlib compare its checksum.
            whole = memoryview(_unpacked(body, size + 24))[8 : 8 + size] if packed else body
            for _ in _arrays(whole, order, 0):
                arrays += 1
                if arrays > MAX_ARRAYS:
                    raise ValueError(f"it holds more arrays than the limit of {MAX_ARRAYS}")
            checked.write(struct.pack(f"{order}II", MATRIX, len(whole)))
            checked.write(whole)
        with warnings.catch_warnings(action="ignore"):
            return dict(loadmat(checked, simplify_cells=True))
    except ValueError:
        raise
    # SciPy meets a damaged file with errors of every kind.
    except Exception as error:
        raise ValueError("it is cut off or garbled") from error


def structs(value: object) -> list[dict[str, Any]]:
    """The structures in a value, be they one, several or none."""
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def in_small_letters(fields: Mapping[str, Any]) -> dict[str, Any]:
    """People save `fs` as `Fs` too."""
    return {name.lower(): value for name, value in fields.items()}


def text_of(value: object) -> str:
    """A text, or a single number as text. Blank for anything else, such as MATLAB's []."""
    if isinstance(value, int | float | np.number):
        return f"{value:.12g}"
    return value.strip() if isinstance(value, str) else ""


def _unpacked(body: memoryview, size: int) -> bytes:
    return zlib.decompressobj().decompress(body, size)


def _named(content: bytes) -> Iterator[tuple[str, memoryview, bool, str]]:
    try:
        for kind, body, order in variables(content):
            packed = kind == COMPRESSED
            head = memoryview(_unpacked(body, 512))[8:] if packed else body
            if head:
                _, _, after_dimensions = element(head, 16, order)
                _, label, _ = element(head, after_dimensions, order)
                yield bytes(head[label][:64]).decode("latin-1"), body, packed, order
    except (struct.error, zlib.error) as error:
        raise ValueError("it is cut off or garbled") from error


def _arrays(view: memoryview, order: str, depth: int) -> Iterator[None]:
    """Checks an array and those within it, and yields once for each."""
    yield
    if not view:
        return
    if depth > MAX_DEPTH:
        raise ValueError(f"its structures lie deeper than the limit of {MAX_DEPTH}")
    family = struct.unpack_from(f"{order}I", view, 8)[0] & 0xFF
    nests = family in (_CELL, _STRUCT, _OBJECT, _FUNCTION, _OPAQUE)
    parts: list[memoryview] = []
    inner = 0
    at = 16
    while at < len(view):
        kind, span, at = element(view, at, order)
        if span.stop > len(view):
            raise ValueError("an array claims more than it holds")
        if kind == MATRIX and nests:
            inner += 1
            yield from _arrays(view[span], order, depth + 1)
        elif kind in TYPES and not inner and len(parts) < 8:
            parts.append(view[span])
        else:
            raise ValueError("an array is of an unknown type")
    if family in (_SPARSE, _FUNCTION, _OPAQUE):
        return
    count = math.prod(np.frombuffer(parts[0][:128], f"{order}u4").tolist())
    if family in (_STRUCT, _OBJECT):
        arrays_each = len(parts[-1]) // max(1, struct.unpack_from(f"{order}I", parts[-2])[0])
    elif family == _CELL:
        arrays_each = 1
    else:
        arrays_each = 0
    is_complex = struct.unpack_from(f"{order}I", view, 8)[0] >> 11 & 1
    parts_needed = 4 if is_complex else 3  # the dimensions, the name, and the real and any imaginary values
    if count > len(view) or inner != count * arrays_each or (not nests and len(parts) < parts_needed):
        raise ValueError("an array does not hold the values that it claims")
