"""Packages that only some calls need."""

import importlib
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if error.name not in (module, package):
            raise
        raise ModuleNotFoundError(
            f"this call needs {package}: run `pip install {package}`, or install sdhdg[{extra}]",
            name=package,
        ) from None
