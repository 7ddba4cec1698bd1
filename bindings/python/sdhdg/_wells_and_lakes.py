"""Wells, and the stages of lakes."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, Tag, integer, number
from ._errors import DataError
from ._geometry import Geometry
from ._library import library


class WellsAndLakes(Geometry):
    def set_well(self, well: int, points: ArrayLike, rate: float | None = None) -> None:
        """Places a well in the Darcy region, under a number of your choice: one point, or in 3D a
        path of several. It has no bore yet, and a rate of 0 unless given. No points remove it."""
        path = self._points(points)[0]
        if rate is not None and not math.isfinite(number(rate, "rate")):
            raise DataError(f"the rate of well {well} is {rate}; it must be finite")
        self._call(library.sdhdg_set_well, integer(well, "well"), len(path), path)
        if rate is not None:
            self.set_well_rate(well, rate)

    def set_well_bore(self, well: int, radius: float, skin: float = 0.0) -> None:
        """Gives a well a bore with one head, from which each cell takes its own share of the rate.
        A positive skin is a loss at the screen."""
        sizes = number(radius, "radius"), number(skin, "skin")
        self._call(library.sdhdg_set_well_bore, integer(well, "well"), *sizes)

    def set_well_rate(self, well: int, rate: float) -> None:
        """Controls a well by its rate; positive injects. A new rate costs no factorization."""
        self._call(library.sdhdg_set_well_rate, integer(well, "well"), number(rate, "rate"))

    def set_well_pressure(self, well: int, pressure: float) -> None:
        """Controls a well that has a bore by the pressure at its first point, until a rate is
        set."""
        given = number(pressure, "pressure")
        self._call(library.sdhdg_set_well_pressure, integer(well, "well"), given)

    def well_rate(self, well: int) -> float:
        """The rate of a well in the present solution."""
        return self._read(library.sdhdg_get_well_rate, integer(well, "well"))

    def well_pressure(self, well: int) -> float:
        """The pressure in a well's bore, at the first point of its path."""
        return self._read(library.sdhdg_get_well_pressure, integer(well, "well"))

    def well_cell_rates(self, well: int) -> Floats:
        """The rate from a well's bore into every cell; 0 where it has no connection."""
        function, shape = library.sdhdg_get_well_cell_rates, (self.cell_count,)
        return self._fill(function, integer(well, "well"), shape=shape, dtype=np.float64)

    def lake_stage(self, tag: Tag | None = None) -> float:
        """The stage of the lake that has "bc_free_surface" on a tag, or of the only lake."""
        return self._read(library.sdhdg_get_lake_stage, self.find_facet_tag(tag))
