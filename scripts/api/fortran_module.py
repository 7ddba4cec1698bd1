"""Reads the constants, C interfaces and procedures of the Fortran module."""

import re
from dataclasses import dataclass, field

_HEAD = re.compile(r"(?P<prefix>.*?)\b(?P<kind>function|subroutine) (?P<name>\w+)\((?P<list>.*?)\)")


@dataclass(frozen=True)
class Argument:
    name: str
    type: str
    attributes: tuple[str, ...]
    rank: str  # such as "(:, :)"; empty for a scalar
    shape: str  # the comment after the declaration


@dataclass
class Procedure:
    name: str
    kind: str
    result: str
    label: str | None  # the C name
    comment: str
    order: list[str]
    declared: dict[str, Argument] = field(default_factory=dict)

    def arguments(self) -> list[Argument]:
        return [self.declared[name] for name in self.order]


@dataclass
class Module:
    constants: dict[str, int]
    procedures: dict[str, Procedure]
    generics: dict[str, list[str]]
    exported: set[str]

    def forms(self, name: str) -> list[Procedure]:
        """The procedures that a host reaches by this name."""
        if name not in self.exported:
            return []
        return [self.procedures[specific] for specific in self.generics.get(name, [name])]


def _split(text: str) -> list[str]:
    """Splits at the commas outside parentheses."""
    return [part.strip() for part in re.split(r",(?![^(]*\))", text)]


def _declare(procedure: Procedure, line: str) -> None:
    code, _, shape = line.partition(" ! ")
    left, _, right = code.partition(" :: ")
    type_name, *attributes = _split(left)
    for entity in _split(right):
        name = entity.partition("(")[0]
        rank = entity[len(name) :]
        procedure.declared[name] = Argument(name, type_name, tuple(attributes), rank, shape)


def _procedures(lines: list[str]) -> dict[str, Procedure]:
    procedures = {}
    current = None
    comment = ""
    for line in lines:
        if line.startswith("!"):
            comment += line[2:] if line.startswith("!>") else ""
        elif head := _HEAD.match(line):
            label = re.search(r"bind\(c, name='(\w*)'\)", line)
            current = procedures[head["name"]] = Procedure(
                name=head["name"],
                kind=head["kind"],
                result=re.sub(r"\b(pure|recursive)\b", "", head["prefix"]).strip(),
                label=label[1] if label else None,
                comment=comment.strip(),
                order=_split(head["list"]),
            )
            comment = ""
        elif line in ("end function", "end subroutine"):
            current = None
        elif current and " :: " in line:
            _declare(current, line)
    return procedures


def _exported(text: str) -> set[str]:
    """The public names of the modules that the module sdhdg uses."""
    modules = dict(re.findall(r"^module (\w+)$(.*?)^end module", text, re.DOTALL | re.MULTILINE))
    names: set[str] = set()
    for used, only in re.findall(r"use (\w+)(?:, only: (.*))?", modules["sdhdg"]):
        for listed in [only] if only else re.findall(r"public :: (.*)", modules[used]):
            names.update(_split(listed))
    return names


def parse(text: str) -> Module:
    """Takes all of the module's files, joined in any order."""
    text = re.sub(r" &\n +", " ", text)
    constants = re.findall(r"integer\(c_int\), parameter :: (SDHDG_\w+) = (-?\d+)", text)
    generics = re.findall(r"interface (\w+)\n +module procedure (.*)", text)
    return Module(
        constants={name: int(value) for name, value in constants},
        procedures=_procedures([line.strip() for line in text.splitlines()]),
        generics={name: _split(specifics) for name, specifics in generics},
        exported=_exported(text),
    )
