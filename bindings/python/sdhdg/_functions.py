"""Lets the library sample a Python function of arrays."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.ctypeslib import as_array

from ._arguments import Floats, floats
from ._calls import Sampler
from ._errors import ArgumentError

# Takes the points, and `time` and `entity` if it has parameters of those names.
Function: TypeAlias = Callable[..., Any]

_EXTRAS = {"time": "time", "t": "time", "entity": "entity"}


@dataclass(frozen=True)
class Components:
    """The shapes that one value of a quantity may have."""

    name: str
    shapes: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(name: str, kind: str, dim: int) -> "Components":
        if kind == "tensor":
            return Components(name, ((), (dim,), (dim, dim)))
        count = dim if kind == "vector" else int(kind)
        return Components(name, ((count,) if count > 1 else (),))

    @property
    def widest(self) -> int:
        return int(np.prod(self.shapes[-1]))


def _extra_parameters(function: Function, name: str) -> list[str]:
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []
    bound = function.keywords if isinstance(function, partial) else {}
    named = [p for p in parameters[1:] if p.name in _EXTRAS and p.name not in bound]
    for parameter in named:
        # As in `lambda points, t=t`, a default may be meant to hold.
        if parameter.default is not parameter.empty:
            raise TypeError(
                f"the function for {name} has a default for `{parameter.name}`. Remove it to get "
                "the solver's value, or rename the parameter to keep yours."
            )
    extras = [parameter.name for parameter in named]
    try:
        inspect.Signature(parameters).bind(None, **dict.fromkeys(extras))
    except TypeError:
        raise TypeError(
            f"the function for {name} takes ({', '.join(p.name for p in parameters)}). It must "
            "take an array of points, (n, dim), and may also take `time` and `entity`."
        ) from None
    return extras


def stacked(components: Sequence[Any], name: str) -> Floats:
    """Joins components along a last axis. Each is a number, an array, or a tuple for a row."""
    is_matrix = all(isinstance(part, tuple) for part in components)
    parts = [stacked(part, name) if is_matrix else floats(part, name) for part in components]
    try:
        if not is_matrix and len({part.shape for part in parts} - {()}) > 1:
            raise ValueError
        return np.stack(np.broadcast_arrays(*parts), axis=-2 if is_matrix else -1)
    except ValueError:
        raise ArgumentError(f"{name} has components of different shapes") from None


def _values(result: Any, count: int, components: Components) -> Floats:
    """Brings a result to the shape (count, components.widest)."""
    name = f"the result of the function for {components.name}"
    has_components = isinstance(result, tuple | list) and 2 <= len(result) <= 3
    array = stacked(result, name) if has_components else floats(result, name)
    if array.shape.count(count) == 1:
        array = np.moveaxis(array, array.shape.index(count), 0)
    row = array.shape[1:] if array.shape[:1] == (count,) else array.shape
    if row == (1,) and array.ndim == 2:
        array, row = array[:, 0], ()
    if row not in components.shapes:
        wanted = " or ".join(str((count, *shape)) for shape in components.shapes)
        raise ArgumentError(f"{name} has the shape {array.shape}, and must have {wanted}")
    array = np.broadcast_to(array, (count, *row))
    if row == components.shapes[-1]:
        return array.reshape(count, -1)
    dim = components.shapes[-1][0]
    tensors = np.zeros((count, dim * dim))
    tensors[:, :: dim + 1] = array.reshape(count, -1)
    return tensors


def sampler(function: Function, components: Components, dim: int) -> Sampler:
    extras = _extra_parameters(function, components.name)

    def sample(count: int, points: Any, entity: Any, time: float, values: Any) -> None:
        if count == 0:
            return
        # With so few points, their axis could be taken for that of the components. The copies
        # also let the function keep or change its arrays.
        rows = np.minimum(np.arange(max(count, 4)), count - 1)
        given = {"time": time, "entity": as_array(entity, (count,))[rows]}
        keywords = {name: given[_EXTRAS[name]] for name in extras}
        result = function(as_array(points, (count, dim))[rows], **keywords)
        filled = as_array(values, (count, components.widest))
        filled[:] = _values(result, len(rows), components)[:count]

    return sample
