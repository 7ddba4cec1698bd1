"""The model's other packages, where they have entries in a lake's cells.

MODFLOW does not always refuse an entry in an inactive cell: SFR drops the reach's seepage, and HFB
crashes.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._basin import Basin
from ._errors import ModelError

_ON_LAND_ONLY = {"rch", "evt"}


def make_room(model: Any, basin: Basin) -> None:
    """Takes recharge and evapotranspiration off a lake's cells, and refuses all else there."""
    cells = {basin.aquifer.cell_id(node) for node in np.flatnonzero(basin.cells)}
    for package in model.packagelist:
        if package.package_type == "lak":
            _refuse_second_lake(package, basin)
        for period, records, field in _lists_of_cells(package) if cells else []:
            is_wet = np.array([_as_id(cell) in cells for cell in records[field]], bool)
            if not is_wet.any():
                continue
            if package.package_type not in _ON_LAND_ONLY:
                raise ModelError(
                    f"the {package.package_type.upper()} package {package.package_name} has an "
                    f"entry in the cell {records[field][is_wet][0]}, which is water of "
                    f"{basin.name}; remove it, or make it the lake's inflow or fixed stage"
                )
            kept = [] if is_wet.all() else records[~is_wet]
            package.stress_period_data.set_data({period: kept})


def _as_id(cell: Any) -> Any:
    """A reach of SFR may have the word "none" for its cell."""
    return tuple(cell) if isinstance(cell, tuple | list | np.ndarray) else None


def _lists_of_cells(package: Any) -> Iterator[tuple[int | None, Any, str]]:
    for name in ["stress_period_data", "packagedata", "connectiondata", "gncdata"]:
        data = getattr(package, name, None)
        given = None if data is None else data.get_data()
        for period, records in given.items() if isinstance(given, dict) else [(None, given)]:
            for field in getattr(getattr(records, "dtype", None), "names", None) or ():
                if field.startswith("cellid"):
                    yield period, records, field


def _refuse_second_lake(package: Any, basin: Basin) -> None:
    """It would seep beside this one."""
    columns = {basin.aquifer.cell_id(column)[1:] for column in basin.columns}
    for record in package.connectiondata.get_data() if package.connectiondata.has_data() else []:
        if record["claktype"].lower() != "horizontal" and tuple(record["cellid"][1:]) in columns:
            raise ModelError(
                f"the LAK package {package.package_name} already has a lake at the cell "
                f"{record['cellid']}, in a column of {basin.name}; remove one of the two"
            )
