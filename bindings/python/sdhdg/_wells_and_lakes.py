"""Wells, and the stages of lakes."""

import math

from numpy.typing import ArrayLike

from ._arguments import Tag, integer, number
from ._errors import DataError
from ._geometry import Geometry
from ._library import library


class WellsAndLakes(Geometry):
    def set_well(self, well: int, points: ArrayLike, rate: float | None = None) -> None:
        """Places a well in the Darcy region, under a number of your choice: one point, or in 3D a
        path of several. No points remove it."""
        path = self._points(points)[0]
        if rate is not None and not math.isfinite(number(rate, "rate")):
            raise DataError(f"the rate of well {well} is {rate}; it must be finite")
        self._call(library.sdhdg_set_well, integer(well, "well"), len(path), path)
        if rate is not None:
            self.set_well_rate(well, rate)

    def set_well_rate(self, well: int, rate: float) -> None:
        """Sets a well's total rate; positive injects. It costs no factorization."""
        self._call(library.sdhdg_set_well_rate, integer(well, "well"), number(rate, "rate"))

    def well_rate(self, well: int) -> float:
        """The rate of a well in the present solution."""
        return self._read(library.sdhdg_get_well_rate, integer(well, "well"))

    def lake_stage(self, tag: Tag | None = None) -> float:
        """The stage of the lake that has "bc_free_surface" on a tag, or of the only lake."""
        return self._read(library.sdhdg_get_lake_stage, self.find_facet_tag(tag))
