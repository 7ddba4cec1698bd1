"""A lake's water balance, with a shore that moves from column to column."""

from typing import NamedTuple

import numpy as np

from .._arguments import Floats
from ._basin import Basin

_WETTING_DEPTH = 1e-4
"""In metres. Rain and evaporation reach a column gradually, so that a balance always exists."""


class Balance(NamedTuple):
    """Over one time step, which begins at the stage `start`. A steady one lasts for ever."""

    basin: Basin
    lowest: float
    start: float
    duration: float
    rain: float
    evaporation: float
    inflow: float

    def wet_area(self, stage: float) -> float:
        depths = (stage - self.basin.beds) * self.basin.aquifer.metres
        return float(self.basin.areas @ np.clip(depths / _WETTING_DEPTH, 0, 1))

    def is_dry(self, stage: float) -> bool:
        return (stage - self.basin.bottom) * self.basin.aquifer.metres < _WETTING_DEPTH

    def storing(self, stage: float) -> float:
        rises = np.maximum(stage, self.basin.beds) - np.maximum(self.start, self.basin.beds)
        return float(self.basin.areas @ rises) / self.duration

    def terms(self, stage: float, wet_area: float, seepage: Floats) -> dict[str, float]:
        """Each is positive into the lake."""
        return {
            "rain": self.rain * wet_area,
            "evaporation": 0 - self.evaporation * wet_area,
            "inflow": self.inflow,
            "from_aquifer": 0 - float(seepage[seepage < 0].sum()),
            "to_aquifer": 0 - float(seepage[seepage > 0].sum()),
            "storage": 0 - self.storing(stage),
        }

    def level(self, guess: float, seepage: float, conductance: float) -> float:
        """The stage that balances, if the seepage grows from the guess at this conductance.

        Rain can make several. This one is the first that a search outward from the guess meets.
        """

        def surplus(stage: float) -> float:
            gain = (self.rain - self.evaporation) * self.wet_area(stage) + self.inflow
            return gain - self.storing(stage) - seepage - conductance * (stage - guess)

        sign, near = np.sign(surplus(guess)), guess
        far = guess + sign * _WETTING_DEPTH / self.basin.aquifer.metres
        while sign * surplus(far) > 0 and far != near:
            near, far = far, far + 3 * (far - guess) + sign * np.spacing(abs(far))
        while (middle := (near + far) / 2) not in (near, far) and np.isfinite(middle):
            near, far = (middle, far) if sign * surplus(middle) > 0 else (near, middle)
        return max(float(near), self.lowest)
