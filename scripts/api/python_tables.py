"""Renders the parts of the Python package that follow from the header: enums and signatures."""

import os
import re
import textwrap

from c_header import Constant, Function, Header

_NOTICE = "# Written by scripts/api/update.py from include/sdhdg.h."

# The class of each group of constants, by its first one. Any other group is named for its prefix.
_CLASSES = {
    "SDHDG_OK": ("Status", "SDHDG_ERROR_"),
    "SDHDG_STOKES": ("Region", "SDHDG_"),
    "SDHDG_BUDGET_BOUNDARY_IN": ("BudgetTerm", "SDHDG_BUDGET_"),
    "SDHDG_LOG_WARNING": ("LogLevel", "SDHDG_LOG_"),
    "SDHDG_RELAXATION": ("Method", "SDHDG_"),
    "SDHDG_TO_HOST": ("Direction", "SDHDG_"),
}
_PLAIN_GROUP = "SDHDG_ALL"
# A quantity's comment begins with its components.
_COMPONENTS = re.compile(r"(\d|dim|1, dim or dim\*dim)(, constant)?: ")


def _components(constant: Constant) -> str | None:
    match = _COMPONENTS.match(constant.comment)
    return None if match is None else {"dim": "vector"}.get(match[1], match[1])


def _class_of(group: list[Constant]) -> tuple[str, str]:
    if _components(group[0]):
        return "Quantity", "SDHDG_"
    if group[0].name in _CLASSES:
        return _CLASSES[group[0].name]
    prefix = os.path.commonprefix([constant.name for constant in group]).rpartition("_")[0]
    if prefix == "SDHDG":
        raise ValueError(f"name the Python class of {group[0].name} in {__file__}")
    return prefix.removeprefix("SDHDG_").title().replace("_", ""), prefix + "_"


def _groups(header: Header) -> list[tuple[str, list[Constant]]]:
    return [group for section in header.sections for group in section.enums]


def names(header: Header) -> dict[str, str]:
    """What Python calls each constant, such as Side.X_MIN."""
    found = {}
    for _, group in _groups(header):
        is_plain = group[0].name == _PLAIN_GROUP
        kind, prefix = ("sdhdg", "") if is_plain else _class_of(group)
        for constant in group:
            member = constant.name.removeprefix(prefix).removeprefix("SDHDG_")
            found[constant.name] = f"{kind}.{member}"
    return found


def _docstring(text: str, python_names: dict[str, str]) -> str:
    text = re.sub(r"SDHDG_\w+", lambda name: python_names.get(name[0], name[0]), text)
    lines = textwrap.wrap(f'"""{text}"""', 96)
    return "\n".join(f"    {line}" for line in lines)


def constants_module(header: Header) -> str:
    python_names = names(header)
    plain = []
    classes: dict[str, list[str]] = {}
    for comment, group in _groups(header):
        if group[0].name == _PLAIN_GROUP:
            plain += [f"{c.name.removeprefix('SDHDG_')}: Final = {c.value}" for c in group]
            continue
        kind = _class_of(group)[0]
        if kind == "Quantity":
            comment = "Data on cells, the interface and boundaries, each with its components."
        lines = classes.setdefault(kind, [_docstring(comment, python_names), ""])
        for constant in group:
            lines.append(f"    {python_names[constant.name].partition('.')[2]} = {constant.value}")
            lines.append(_docstring(constant.comment, python_names))
    head = ['"""The constants of the C API."""', _NOTICE, "from enum import IntEnum"]
    top = "\n\n".join(head) + "\nfrom typing import Final\n\n" + "\n".join(plain)
    bodies = ["\n".join([f"class {kind}(IntEnum):", *lines]) for kind, lines in classes.items()]
    return "\n\n\n".join([top, *bodies]) + "\n"


def _table(name: str, kind: str, comment: str, rows: dict[str, str]) -> str:
    lines = [f'    "{key}": {value},' for key, value in rows.items()]
    return "\n".join([f"# {comment}", f"{name}: dict[str, {kind}] = {{", *lines, "}"])


def _signature(name: str, function: Function) -> str:
    types = [function.result] + [p.type + ("[]" if p.shape else "") for p in function.parameters]
    short = [re.sub(r"const |sdhdg_| |\*(?=\[)", "", kind) for kind in types]
    # As ruff would have it: in one piece wherever that fits the line.
    whole = " ".join(short)
    pieces = textwrap.wrap(whole, 58, drop_whitespace=False)
    if len(f'    "{name}": "{whole}",') <= 100:
        pieces = [whole]
    return "\n    ".join(f'"{piece}"' for piece in pieces)


def tables_module(header: Header) -> str:
    quantities = {}
    for comment, group in _groups(header):
        for constant in group if _components(group[0]) else []:
            components = _components(constant)
            if components is None:
                raise ValueError(f"the comment of {constant.name} must begin with its components")
            place = "cells" if "on cells" in comment else "facets"
            shape = "tensor" if "or" in components.split() else components
            quantities[constant.name.removeprefix("SDHDG_")] = f'("{place}", "{shape}")'
    calls = {name: _signature(name, call) for name, call in header.calls().items()}
    callbacks = {name: _signature(name, call) for name, call in header.callbacks().items()}
    python_names = {name: f'"{text}"' for name, text in names(header).items()}
    blocks = [
        '"""The signatures of the C API, and what its quantities are made of."""',
        _NOTICE,
        f"VERSION = ({', '.join(str(part) for part in header.version.values())})",
        _table("CALLBACKS", "str", "The result, then the parameters.", callbacks),
        _table("CALLS", "str", "Likewise.", calls),
        _table("QUANTITIES", "tuple[str, str]", "The places and the components.", quantities),
        _table("CONSTANTS", "str", "The names in Python.", python_names),
    ]
    return "\n\n".join(blocks) + "\n"


MODULES = {"_constants.py": constants_module, "_tables.py": tables_module}
