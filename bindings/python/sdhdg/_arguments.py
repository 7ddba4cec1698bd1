"""Turns what the user gives into what C takes, and refuses what would be misread."""

import operator
import os
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._constants import ALL, NONE, Region
from ._errors import ArgumentError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Integers: TypeAlias = NDArray[np.int32]
Tag: TypeAlias = int | np.integer[Any] | str
PathLike: TypeAlias = str | bytes | os.PathLike[str]
# None stands for an axis of any length.
Shape: TypeAlias = tuple[int | None, ...]

Member = TypeVar("Member", bound=IntEnum)


def _numbers(value: object, name: str) -> NDArray[Any]:
    try:
        array = np.asanyarray(value)
    except ValueError:
        raise ArgumentError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in "biuf":
        held = repr(value) if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(f"{name} must hold real numbers, and is {held}")
    return array


def shaped(array: NDArray[Any], name: str, shape: Shape | None) -> NDArray[Any]:
    if shape is None:
        return array
    if array.shape == (0,) and shape[:1] == (None,):
        return array.reshape(0, *(length or 1 for length in shape[1:]))
    fits = all(want in (None, got) for want, got in zip(shape, array.shape, strict=False))
    if array.ndim != len(shape) or not fits:
        wanted = str(shape).replace("None", "any")
        raise ArgumentError(f"{name} has the shape {array.shape}, and must have {wanted}")
    return array


def floats(value: object, name: str, shape: Shape | None = None) -> Floats:
    """A masked entry becomes NaN, which the library refuses wherever it would be used."""
    array = _numbers(value, name).astype(np.float64, copy=False)
    return shaped(np.asarray(np.ma.filled(array, np.nan), order="C"), name, shape)


def _whole(value: object, name: str, shape: Shape | None, dtype: type) -> NDArray[Any]:
    array = _numbers(value, name)
    given = np.asarray(np.ma.getdata(array))
    with np.errstate(invalid="ignore"):
        whole: NDArray[Any] = given.astype(dtype, order="C")
    masked = np.ma.getmaskarray(array)
    changed = (whole != given) & ~masked
    if changed.any():
        bits = 8 * whole.itemsize
        raise ArgumentError(f"{name} holds {given[changed][0]}, which is no {bits}-bit integer")
    whole[masked] = NONE
    return shaped(whole, name, shape)


def indices(value: object, name: str, shape: Shape | None = None) -> Indices:
    return _whole(value, name, shape, np.int64)


def integers(value: object, name: str, shape: Shape | None = None) -> Integers:
    return _whole(value, name, shape, np.int32)


def integer(value: Any, name: str) -> int:
    """ctypes would silently cut a larger number down to 32 bits."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, and is {value!r}") from None
    if not -(2**31) <= number < 2**31:
        raise ArgumentError(f"{name} is {number}, which is no 32-bit integer")
    return int(number)


def number(value: object, name: str) -> float:
    return float(floats(value, name, ()))


def rows(value: Any, name: str) -> Indices:
    """A table of vertices. Rows of different lengths are filled up with NONE."""
    is_table = isinstance(value, np.ndarray) and value.dtype != object
    if not is_table and isinstance(value, Iterable):
        value = list(value)
        if value and all(isinstance(row, Iterable) for row in value):
            value = [list(row) for row in value]
            width = max(map(len, value))
            value = [row + [NONE] * (width - len(row)) for row in value]
    return indices(value, name, (None, None))


def text(value: str, name: str) -> bytes:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ArgumentError(f"{name} holds a null character")
    return encoded


def path_bytes(path: PathLike) -> bytes:
    return text(os.fsdecode(path), "the path")


def member(kind: type[Member], value: Member | int | str) -> Member:
    """A member of an enum, given as itself, its number or its name in any case."""
    try:
        if isinstance(value, IntEnum) and not isinstance(value, kind):
            raise KeyError(value)
        return kind[value.upper()] if isinstance(value, str) else kind(value)
    except (KeyError, ValueError):
        known = ", ".join(name.lower() for name in kind.__members__)
        raise ArgumentError(f"{value!r} is no {kind.__name__}; there are {known}") from None


def region_or_all(region: Region | str | None) -> int:
    return ALL if region is None or region == ALL else member(Region, region)
