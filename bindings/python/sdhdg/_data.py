"""Setting quantities: constants, arrays and functions."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats, Tag, floats, member
from ._calls import SAMPLE
from ._constants import ALL, Quantity, Region
from ._errors import ArgumentError
from ._functions import Components, Function, sampler, stacked
from ._geometry import Geometry
from ._library import library
from ._tables import QUANTITIES

Value: TypeAlias = ArrayLike | tuple[Any, ...] | Function


def _is_on_cells(quantity: Quantity) -> bool:
    return QUANTITIES[quantity.name][0] == "cells"


def _key(quantity: Quantity, tag: int) -> int:
    """What the library hands back to find a function; never zero."""
    return (tag - ALL) << 16 | quantity


class Data(Geometry):
    def _target(self, quantity: Quantity | str, on: Tag | None) -> tuple[Quantity, int, Components]:
        known = member(Quantity, quantity)
        tag = self.find_cell_tag(on) if _is_on_cells(known) else self.find_facet_tag(on)
        kind = QUANTITIES[known.name][1]
        return known, tag, Components.of(f"Quantity.{known.name}", kind, self.dim)

    def _has_tag(self, tag: int) -> NDArray[np.bool_]:
        tags = self.cells().tags
        return np.full(len(tags), True) if tag == ALL else tags == tag

    def set(self, quantity: Quantity | str, value: Value, on: Tag | None = None) -> None:
        """Sets a quantity on a tag, or wherever it applies. Where settings overlap, the later wins.

        `value` is a constant, an array or a function. An array has an entry for each cell or facet
        with the tag. For cells it may also cover the whole mesh, or have the grid's shape. A tuple
        may mix arrays and numbers as components. For functions, see `set_callback`.
        """
        if callable(value):
            self.set_callback(quantity, value, on)
            return
        known, tag, components = self._target(quantity, on)
        if isinstance(value, tuple) and (len(value),) in components.shapes:
            is_one_value = all(isinstance(part, tuple) or np.ndim(part) == 0 for part in value)
            value = stacked(value, components.name)
            if is_one_value and value.shape in components.shapes:
                self.set_constant(known, value, tag)
                return
        array = floats(value, components.name)

        readings = []
        if array.shape in components.shapes:
            readings.append("one value")
        if _is_on_cells(known) and self._grid is not None:
            shape = self._grid.shape
            if array.shape in [shape + row for row in components.shapes]:
                readings.append("an array in the grid's shape")
        is_list = array.ndim > 0 and array.shape[1:] in components.shapes
        if is_list and (not readings or len(array) in self._tensor_counts(tag)):
            readings.append("an entry for each cell")
        if len(readings) > 1:
            raise ArgumentError(
                f"{components.name} has the shape {array.shape}, which here could be "
                f"{' or '.join(readings)}; say which, with set_constant, or set_array and from_grid"
            )
        if readings == ["one value"]:
            self.set_constant(known, array, tag)
        else:
            is_grid = readings == ["an array in the grid's shape"]
            self.set_array(known, self.from_grid(array) if is_grid else array, tag)

    def _tensor_counts(self, tag: int) -> list[int]:
        """The lengths that an array of tensors may have. Only their shapes can be mistaken."""
        has_tag = self._has_tag(tag)
        is_porous = self.cell_regions() == Region.DARCY
        return [len(has_tag), int(has_tag.sum()), int((has_tag & is_porous).sum())]

    def set_constant(
        self, quantity: Quantity | str, value: ArrayLike, on: Tag | None = None
    ) -> None:
        """Sets a quantity to one value: a number, a vector, or a tensor's diagonal or matrix."""
        known, tag, components = self._target(quantity, on)
        array = floats(value, components.name)
        if array.shape not in components.shapes:
            raise self._wrong_shape(array, components)
        self._call(library.sdhdg_set_constant, known, tag, array.size, array)
        self._samplers.pop(_key(known, tag), None)

    def set_array(self, quantity: Quantity | str, values: ArrayLike, on: Tag | None = None) -> None:
        """Sets a quantity to an entry for each cell or facet with the tag, or for every cell."""
        known, tag, components = self._target(quantity, on)
        array = floats(values, components.name)
        if array.ndim == 0 or array.shape[1:] not in (*components.shapes, (1,)):
            raise self._wrong_shape(array, components)
        if _is_on_cells(known) and tag != ALL and len(array) == self.cell_count:
            array = array[self._has_tag(tag)]
        width = int(np.prod(array.shape[1:]))
        self._call(library.sdhdg_set_array, known, tag, width, len(array), array)

    def _wrong_shape(self, array: Floats, components: Components) -> ArgumentError:
        one = " or ".join(map(str, components.shapes))
        grid = f", or for cells the grid's shape {self._grid.shape}" if self._grid else ""
        return ArgumentError(
            f"{components.name} has the shape {array.shape}. One value has the shape {one}, and "
            f"an array has one more axis before that{grid}."
        )

    def set_callback(
        self, quantity: Quantity | str, function: Function, on: Tag | None = None
    ) -> None:
        """Sets a quantity to `function(points)`, where `points` is (n, dim).

        The function also gets `time` and `entity`, each point's cell or tagged facet, if it has
        parameters of those names. It returns one value, an entry for each point, or a tuple of
        components. Loads are read at every solve, and coefficients once each time they are set.
        """
        known, tag, components = self._target(quantity, on)
        key, sample = _key(known, tag), sampler(function, components, self.dim)
        self._call(
            library.sdhdg_set_callback,
            *(known, tag, components.widest, SAMPLE, key),
            on_success=lambda: self._samplers.update({key: sample}),
        )

    def unset(self, quantity: Quantity | str, on: Tag | None = None) -> None:
        """Takes back the setting of a quantity on a tag, or with no tag all its settings."""
        known, tag, _ = self._target(quantity, on)
        self._call(library.sdhdg_unset, known, tag)
        self._samplers.pop(_key(known, tag), None)
