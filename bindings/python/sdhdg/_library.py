"""Loads libsdhdg, and gives its calls their types. ctypes releases the GIL in each of them."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ._tables import CALLBACKS, CALLS, VERSION

_NUMBERS: dict[str, Any] = {
    "int": ctypes.c_int,
    "index": ctypes.c_int64,
    "double": ctypes.c_double,
}


def _array_parameter(element: Any) -> Any:
    dtype = np.dtype(element)

    class Array:
        @staticmethod
        def from_param(array: Any) -> ctypes.c_void_p | None:
            if array is None:
                return None
            if array.dtype != dtype or not array.flags.c_contiguous:
                raise TypeError(f"expected a contiguous array of {dtype}")
            return ctypes.c_void_p(array.ctypes.data)

    return Array


def _type(name: str, in_callback: bool = False) -> Any:
    base = name.rstrip("*[]")
    if base in _NUMBERS:
        if base == name:
            return _NUMBERS[base]
        is_given_array = name.endswith("[]") and not in_callback
        return (_array_parameter if is_given_array else ctypes.POINTER)(_NUMBERS[base])
    special = {"void": None, "char*": ctypes.c_char_p, "void[]": _array_parameter(np.uint8)}
    return special.get(name, ctypes.c_void_p)


def callback_type(name: str) -> Any:
    """The ctypes prototype of one of the header's callbacks."""
    return ctypes.CFUNCTYPE(*(_type(kind, in_callback=True) for kind in CALLBACKS[name].split()))


def _load() -> tuple[ctypes.CDLL, tuple[int, ...]]:
    # An editable install keeps the library in another of the package's folders.
    places = [Path(folder, "libsdhdg.so") for folder in sys.modules["sdhdg"].__path__]
    packaged = next(filter(Path.exists, places), places[0])
    path = os.environ.get("SDHDG_LIBRARY") or str(packaged)
    try:
        loaded = ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(
            f"sdhdg cannot load its library: {error}. Install the package with pip, or set "
            "SDHDG_LIBRARY to the path of libsdhdg.so."
        ) from None
    parts = [ctypes.c_int() for _ in VERSION]
    loaded.sdhdg_get_version(*map(ctypes.byref, parts))
    found = tuple(part.value for part in parts)
    missing = [name for name in CALLS if not hasattr(loaded, name)]
    if found[0] != VERSION[0] or found[:2] < VERSION[:2] or missing:
        lack = f", and has no {missing[0]}" if missing else ""
        raise ImportError(f"{path} is version {found}{lack}; this package needs {VERSION}")
    for name, signature in CALLS.items():
        function = getattr(loaded, name)
        function.restype, *parameters = map(_type, signature.split())
        function.argtypes = parameters
    return loaded, found


library, version = _load()
