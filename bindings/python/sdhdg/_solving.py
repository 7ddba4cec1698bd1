"""Solves, and the interface's response."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, Tag, floats
from ._calls import ProgressFunction
from ._extras import require
from ._geometry import Geometry
from ._library import library

Progress: TypeAlias = bool | ProgressFunction | None


@contextmanager
def _bar() -> Iterator[ProgressFunction]:
    # The stages take very different times, so a time to go would mislead.
    layout = "{percentage:3.0f}%|{bar}| {elapsed} {desc:<14}"
    with require("tqdm.auto", "progress").tqdm(total=1.0, bar_format=layout) as bar:

        def show(stage: str, fraction: float) -> None:
            bar.n = fraction
            bar.set_description_str(stage)

        yield show


class Solving(Geometry):
    @contextmanager
    def _reporting(self, progress: Progress) -> Iterator[None]:
        with self._lock, ExitStack() as stack:
            stack.callback(setattr, self, "_progress", self._progress)
            if callable(progress):
                self._progress = progress
            elif progress:
                self._progress = stack.enter_context(_bar())
            yield

    def solve(self, *, progress: Progress = None) -> None:
        """Solves the steady problem, or the open step, and redoes only what has changed.

        `progress` is True for a bar, or a function of a stage and a fraction. Ctrl-C, or any
        exception in a callback, ends the solve and keeps the last solution.
        """
        with self._reporting(progress):
            self._call(library.sdhdg_solve)

    def estimate_memory(self) -> float:
        """The bytes that a solve is expected to need. It analyses, and does not factor."""
        return self._read(library.sdhdg_estimate_memory)

    def keep_response(self, tag: Tag, *, progress: Progress = None) -> None:
        """Computes the response of a tag and keeps it, so that `exchange` needs no solve."""
        number, count = self.find_facet_tag(tag), self.facet_count(tag)
        with self._reporting(progress):
            self._call(library.sdhdg_get_response, number, count, None)

    def response(self, tag: Tag, *, progress: Progress = None) -> Floats:
        """The matrix of d(flux of facet i) / d(your pressure on facet j), at the last solve. The
        solver keeps it until the coefficients change."""
        # This refuses too many facets before their matrix is allocated.
        self.keep_response(tag, progress=progress)
        return self._on_facets(library.sdhdg_get_response, tag, row=(self.facet_count(tag),))

    def _per_facet(self, tag: Tag, values: ArrayLike, name: str) -> Floats:
        array, count = floats(values, name), self.facet_count(tag)
        return floats(array if array.ndim else np.full(count, array), name, (count,))

    def apply_response(self, tag: Tag, pressure_change: ArrayLike) -> Floats:
        """The change of each facet's flux, for any number of facets, at the cost of one solve."""
        change = self._per_facet(tag, pressure_change, "pressure_change")
        flux, number = np.empty(len(change)), self.find_facet_tag(tag)
        self._call(library.sdhdg_apply_response, number, len(flux), change, flux)
        return flux

    def exchange(self, tag: Tag, pressure: ArrayLike) -> Floats:
        """Sets your pressure on each facet of a tag, and returns the fluxes. It solves, unless the
        response is kept and nothing else has changed."""
        given = self._per_facet(tag, pressure, "pressure")
        flux = np.empty(len(given))
        self._call(library.sdhdg_exchange, self.find_facet_tag(tag), len(flux), given, flux)
        return flux
