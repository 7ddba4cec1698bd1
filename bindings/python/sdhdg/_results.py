"""Reading a solution: at points, on cells and faces, as norms and as files."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, PathLike, Tag, integer, member, path_bytes, region_or_all, rows
from ._calls import SAMPLE
from ._constants import BudgetTerm, Field, Region
from ._functions import Components, Function, sampler
from ._geometry import Geometry
from ._library import library
from ._meshes import Rows

# No quantity's function has this key.
_EXACT = 1 << 15


class Fields(NamedTuple):
    velocity: Floats
    pressure: Floats


class CellSources(NamedTuple):
    """The outward fluxes of a cell add up to its injection less its storage."""

    injection: Floats
    storage: Floats


class Probes:
    """Points that were located once, by `Solver.probes`."""

    def __init__(self, read: Callable[[], Fields], remove: Callable[[], None]) -> None:
        self._read, self._remove = read, remove

    def read(self) -> Fields:
        """Velocity and pressure at the points, in the present solution."""
        return self._read()

    def remove(self) -> None:
        """Frees what the solver keeps for them, as a new mesh does."""
        self._remove()


class Results(Geometry):
    _probe_sets = 0

    def _empty_fields(self, shape: tuple[int, ...]) -> Fields:
        return Fields(np.empty((*shape, self.dim)), np.empty(shape))

    def evaluate(self, points: ArrayLike, region: Region | str | None = None) -> Fields:
        """Velocity and pressure at points, an array whose last axis is dim. A point on the
        interface is read from `region`'s side, by default the Stokes side."""
        listed, shape = self._points(points)
        fields = self._empty_fields(shape)
        self._call(library.sdhdg_evaluate, region_or_all(region), len(listed), listed, *fields)
        return fields

    def evaluate_gradient(self, points: ArrayLike, region: Region | str | None = None) -> Floats:
        """The velocity gradient at points: [..., i, j] is du_i/dx_j."""
        listed, shape = self._points(points)
        gradient, side = np.empty((*shape, self.dim, self.dim)), region_or_all(region)
        self._call(library.sdhdg_evaluate_gradient, side, len(listed), listed, gradient)
        return gradient

    def probes(self, points: ArrayLike, region: Region | str | None = None) -> Probes:
        """Locates points once, to be read after each solve."""
        listed, shape = self._points(points)
        self._probe_sets += 1
        number, side = integer(self._probe_sets, "the probe set"), region_or_all(region)
        self._call(library.sdhdg_set_probes, number, side, len(listed), listed)

        def read() -> Fields:
            fields = self._empty_fields(shape)
            if len(listed) > 0 or self._is_distributed:
                self._call(library.sdhdg_get_probes, number, len(listed), *fields)
            return fields

        return Probes(read, lambda: self._call(library.sdhdg_set_probes, number, side, 0, None))

    def cell_means(self) -> Fields:
        """The mean velocity and pressure of every cell."""
        fields = self._empty_fields((self.cell_count,))
        self._call(library.sdhdg_get_cell_means, len(fields.pressure), *fields)
        return fields

    def cell_sources(self) -> CellSources:
        """For every cell, the rate of injection by sources and wells, and the rate into storage."""
        count = self.cell_count
        sources = CellSources(np.empty(count), np.empty(count))
        self._call(library.sdhdg_get_cell_sources, count, *sources)
        return sources

    def face_flux(self) -> Floats:
        """The flux through every face, out of its first cell."""
        return self._fill(library.sdhdg_get_face_flux, shape=(self.face_count,), dtype=np.float64)

    def listed_flux(self, faces: Rows) -> Floats:
        """The flux through faces given by their vertices, by the right-hand rule; in 2D that is to
        the right of the edge."""
        table = rows(faces, "faces")
        flux, width = np.empty(len(table)), table.shape[1] if len(table) else self.dim
        self._call(library.sdhdg_get_listed_flux, len(table), width, table, flux)
        return flux

    def total_flux(self, tag: Tag | None = None) -> float:
        """The flux through a tag: out of the domain on a boundary, and from Stokes into Darcy on
        the interface. With no tag, the net outflow through the whole boundary."""
        return self._read(library.sdhdg_get_total_flux, self.find_facet_tag(tag))

    def facet_flux(self, tag: Tag | None = None) -> Floats:
        """The flux through each facet with a tag, signed as in `total_flux`."""
        return self._on_facets(library.sdhdg_get_facet_flux, tag)

    def facet_pressure(self, tag: Tag | None = None, region: Region | str | None = None) -> Floats:
        """The mean pressure on each facet with a tag. On the interface it is that on `region`'s
        side, by default the Stokes side."""
        return self._on_facets(library.sdhdg_get_facet_pressure, tag, region_or_all(region))

    def facet_traction(self, tag: Tag | None = None) -> Floats:
        """The mean traction sigma n on each boundary or interface facet with a tag."""
        return self._on_facets(library.sdhdg_get_facet_traction, tag, row=(self.dim,))

    def facet_slip(self, tag: Tag | None = None) -> Floats:
        """The mean tangential velocity on each boundary or interface facet with a tag."""
        return self._on_facets(library.sdhdg_get_facet_slip, tag, row=(self.dim,))

    def force(self, tag: Tag | None = None) -> Floats:
        """The force of the fluid on the facets with a tag, or on the whole boundary."""
        number = self.find_facet_tag(tag)
        return self._fill(library.sdhdg_get_force, number, shape=(self.dim,), dtype=np.float64)

    def budget(
        self, region: Region | str | None = None, cell_tag: Tag | None = None
    ) -> dict[str, float]:
        """The water budget of the cells in a region and with a tag, by default of all. Its keys are
        the names of `BudgetTerm` in lower case, such as "boundary_in"."""
        chosen = region_or_all(region), self.find_cell_tag(cell_tag)
        return {
            term.name.lower(): self._read(library.sdhdg_get_budget, *chosen, term)
            for term in BudgetTerm
        }

    def l2_error(
        self,
        field: Field | str,
        exact: Function | None = None,
        region: Region | str | None = None,
    ) -> float:
        """The L2 norm of a field less a function, or of the field itself."""
        known, side = member(Field, field), region_or_all(region)
        if exact is None:
            return self._read(library.sdhdg_get_l2_error, known, side, None, None)
        kind = "vector" if known == Field.VELOCITY else "1"
        components = Components.of(f"Field.{known.name}", kind, self.dim)
        with self._lock:
            self._samplers[_EXACT] = sampler(exact, components, self.dim)
            try:
                return self._read(library.sdhdg_get_l2_error, known, side, SAMPLE, _EXACT)
            finally:
                del self._samplers[_EXACT]

    def divergence_defect(self, region: Region | str | None = None) -> float:
        """The L2 norm of div u + S dp/dt - q."""
        return self._read(library.sdhdg_get_divergence_defect, region_or_all(region))

    def normal_jump(self, region: Region | str | None = None) -> float:
        """The L2 norm of the jump in u.n over the inner facets."""
        return self._read(library.sdhdg_get_normal_jump, region_or_all(region))

    def write_vtu(self, path: PathLike) -> None:
        """Writes the solution for ParaView."""
        self._call(library.sdhdg_write_vtu, path_bytes(path))

    def write_interface_vtu(self, path: PathLike) -> None:
        """Writes the interface for ParaView, with its flux, pressures, traction and slip."""
        self._call(library.sdhdg_write_interface_vtu, path_bytes(path))

    def write_series(self, path: PathLike) -> None:
        """Adds the solution to the time series in a PVD file."""
        self._call(library.sdhdg_write_series, path_bytes(path))
