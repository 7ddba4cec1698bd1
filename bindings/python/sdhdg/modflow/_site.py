"""A model with its lakes, checked and connected, before anything runs."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._aquifer import Aquifer
from ._basin import Basin
from ._errors import ModelError
from ._lake import Lake


class Site:
    """`lakes`, `basins` and `connections` are in the user's order."""

    def __init__(self, model: Any, lakes: Lake | Iterable[Lake]) -> None:
        self.aquifer = Aquifer(model)
        self.lakes = list(lakes) if isinstance(lakes, Iterable) else [lakes]
        if not self.lakes or not all(isinstance(lake, Lake) for lake in self.lakes):
            raise ModelError("give a Lake, or a list of them, such as Lake(cells, stage)")
        names = [lake.name or f"lake_{number}" for number, lake in enumerate(self.lakes)]
        _check_names(names, model)
        self.basins = [
            Basin(self.aquifer, lake.cells, name)
            for lake, name in zip(self.lakes, names, strict=True)
        ]
        owners: dict[int, str] = {}
        for basin in self.basins:
            for column in basin.columns.tolist():
                if owners.setdefault(column, basin.name) != basin.name:
                    raise ModelError(
                        f"{owners[column]} and {basin.name} share the column "
                        f"{self.aquifer.column_id(column)}"
                    )
        is_water = np.any([basin.cells for basin in self.basins], axis=0)
        self.idomain = np.where(is_water, 0, self.aquifer.idomain)
        self.connections = [
            basin.connect(self.idomain, lake.leakance)
            for lake, basin in zip(self.lakes, self.basins, strict=True)
        ]


def _check_names(names: list[str], model: Any) -> None:
    """Each becomes the name of a package."""
    taken = {str(package.package_name).lower() for package in model.packagelist}
    for name in names:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,15}", name):
            raise ModelError(
                f"the name {name!r} must be a letter and up to 15 letters, digits or underscores"
            )
        if name.lower() in taken:
            raise ModelError(f"another lake or a package already has the name {name!r}")
        taken.add(name.lower())
