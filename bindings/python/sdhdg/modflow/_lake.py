"""A lake, as the user describes it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._solver import Option
from ._errors import ModelError

Schedule: TypeAlias = float | Mapping[int, float] | Sequence[float] | Callable[[float], float]
Column: TypeAlias = int | tuple[int, int]


@dataclass(frozen=True, eq=False)
class Lake:
    """Open water in or on a MODFLOW model. Lengths and times are in the model's units.

    A `Schedule` is a number, a list with a value for each stress period, a dict from the periods in
    which the value changes, or a function of the time at a step's end.
    """

    cells: ArrayLike
    """A mask in the grid's shape, or a list of cell ids: the cells that the lake replaces. A mask
    in the shape of one layer puts the lake on top of the model instead."""
    stage: Schedule
    """The water level at the start. If it is `fixed`, it may be a schedule."""
    _: KW_ONLY
    leakance: ArrayLike | None = None
    """The lakebed's conductivity over its thickness, as one number or one for each column of the
    grid. None means no lakebed, and 0 a sealed one."""
    rain: Schedule = 0.0
    """A depth per time, on the wet area."""
    evaporation: Schedule = 0.0
    """Likewise; positive takes water out."""
    inflow: Schedule = 0.0
    """A volume per time, spread over the surface. Negative takes water out."""
    inlets: Mapping[Column, Schedule] = field(default_factory=dict)
    """Further inflows, each by a column on the shore: (row, column), or DISV's cell2d number."""
    fixed: bool = False
    """Holds the stage, with whatever supply of water that takes."""
    viscosity: float = 1e-6
    """Kinematic, always in m2/s. An eddy viscosity may stand here."""
    layers: int = 1
    """The number of mesh cells between the bed and the surface."""
    options: Mapping[str, Option] = field(default_factory=dict)
    """Options of the lake's solver, such as its order."""
    name: str | None = None
    """For messages and results. The default is lake_0, lake_1 and so on."""


class Clock(NamedTuple):
    """A time step of MODFLOW's. Periods and steps count from 0, and the time is that at its end."""

    period: int
    step: int
    time: float
    duration: float
    is_steady: bool

    def __str__(self) -> str:
        return f"time step {self.step} of stress period {self.period} (counted from 0)"


def finite(value: Any, name: str, least: float = -math.inf) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise ModelError(f"{name} must be a number, and is {value!r}") from None
    if not math.isfinite(number) or number < least:
        bound = f" and at least {least:g}" if least > -math.inf else ""
        raise ModelError(f"{name} must be finite{bound}, and is {number}")
    return number


def counted(value: Any, name: str, most: int) -> int:
    if not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise ModelError(f"{name} must be a whole number from 1 to {most}, and is {value!r}")
    return int(value)


def scheduled(
    schedule: Schedule,
    name: str,
    period_count: int,
    *,
    least: float = -math.inf,
    at_first: float | None = 0.0,
) -> Callable[[int, float], float]:
    """A function of the period and the time. `at_first` holds before a dict's first period."""
    if callable(schedule):
        return lambda _, time: finite(schedule(time), f"{name} at the time {time:g}", least)
    values: list[Any]
    if isinstance(schedule, Mapping):
        for period in schedule:
            if period not in range(period_count):
                raise ModelError(
                    f"{name} has the stress period {period!r}, and the model's are 0 to "
                    f"{period_count - 1}"
                )
        values = [schedule.get(0, at_first)]
        for period in range(1, period_count):
            values.append(schedule.get(period, values[-1]))
    elif np.ndim(schedule) == 0:
        values = [schedule] * period_count
    else:
        values = list(np.asarray(schedule))
        if len(values) != period_count:
            raise ModelError(
                f"{name} has {len(values)} values, and the model has {period_count} stress periods"
            )
    checked = [
        finite(value, f"{name} in stress period {period}", least)
        for period, value in enumerate(values)
    ]
    return lambda period, _: checked[period]
