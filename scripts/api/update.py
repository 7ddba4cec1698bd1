#!/usr/bin/env python3
"""Writes docs/api.md and the Python package's enums and signatures, and adds the header's new
entries to the ABI list. It removes none."""

from pathlib import Path

import c_header
import contract
import fortran_module
import python_tables
import reference

ROOT = Path(__file__).resolve().parents[2]
ABI_LIST = ROOT / "tests/abi/abi.txt"
REFERENCE = ROOT / "docs/api.md"
PACKAGE = ROOT / "bindings/python/sdhdg"


def header_text() -> str:
    return (ROOT / "include/sdhdg.h").read_text()


def module_text() -> str:
    return "".join(path.read_text() for path in sorted(ROOT.glob("bindings/fortran/*.f90")))


def main() -> None:
    header = c_header.parse(header_text())
    REFERENCE.write_text(reference.render(header, fortran_module.parse(module_text())))
    for name, render in python_tables.MODULES.items():
        (PACKAGE / name).write_text(render(header))
    listed = ABI_LIST.read_text().splitlines()
    listed += [entry for entry in contract.abi_entries(header) if entry not in listed]
    ABI_LIST.write_text("\n".join(listed) + "\n")


if __name__ == "__main__":
    main()
