"""Reads the calls and constants of sdhdg.h, with their comments."""

import re
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str  # such as "const double *"
    shape: tuple[str, ...]  # C's order; empty unless an array


@dataclass(frozen=True)
class Function:
    """A call, or the type of a callback."""

    name: str
    result: str
    parameters: tuple[Parameter, ...]
    comment: str
    source: str

    def signature(self) -> str:
        return f"{self.result} ({', '.join(p.type for p in self.parameters)})"


@dataclass(frozen=True)
class Constant:
    name: str
    value: int
    comment: str


@dataclass
class Section:
    title: str
    types: list[tuple[str, str, str]] = field(default_factory=list)  # name, definition, comment
    enums: list[tuple[str, list[Constant]]] = field(default_factory=list)
    callbacks: list[Function] = field(default_factory=list)
    calls: list[Function] = field(default_factory=list)


@dataclass
class Header:
    version: dict[str, int]
    sections: list[Section]

    def calls(self) -> dict[str, Function]:
        return {f.name: f for s in self.sections for f in s.calls}

    def callbacks(self) -> dict[str, Function]:
        return {f.name: f for s in self.sections for f in s.callbacks}

    def constants(self) -> dict[str, int]:
        return {c.name: c.value for s in self.sections for _, group in s.enums for c in group}


def _prose(comment: str) -> str:
    return " ".join(re.sub(r"\n \*", " ", comment).split())


def _parameter(text: str) -> Parameter:
    declaration, _, note = text.partition("/*")
    match = re.fullmatch(r"(.*?)(\w+)", " ".join(declaration.split()))
    if match is None:
        raise ValueError(f"cannot read the parameter '{text}'")
    return Parameter(match[2], match[1].strip(), tuple(re.findall(r"\[(.*?)\]", note)))


def _add_declaration(section: Section, comment: str, source: str) -> None:
    def function(result: str, name: str, parameters: str) -> Function:
        parsed = tuple(_parameter(p) for p in parameters.split(","))
        return Function(name, result.strip(), parsed, comment, source)

    if source.startswith("enum"):
        entries = re.findall(r"(\w+) = (-?\d+),? +/\*\*< (.*?) \*/", source)
        if len(entries) != len(source.splitlines()) - 2:
            raise ValueError(f"each constant needs a line with a value and a comment: {comment}")
        section.enums.append((comment, [Constant(n, int(v), c) for n, v, c in entries]))
    elif match := re.fullmatch(r"typedef (\w+) \(\*(\w+)\)\((.*)\);", source, re.DOTALL):
        section.callbacks.append(function(*match.groups()))
    elif match := re.fullmatch(r"typedef (.*) (\w+);", source):
        section.types.append((match[2], match[1], comment))
    elif match := re.fullmatch(r"(.*?)(sdhdg_\w+)\((.*)\);", source, re.DOTALL):
        section.calls.append(function(*match.groups()))
    else:
        raise ValueError(f"cannot read the declaration '{source}'")


def parse(text: str) -> Header:
    """Refuses whatever it cannot read, so that no declaration escapes the checks."""
    version = {n: int(v) for n, v in re.findall(r"#define (SDHDG_VERSION_\w+) (\d+)", text)}
    _, *parts = re.split(r"/\* == (.*?) == \*/", text[: text.rindex("#ifdef __cplusplus")])
    declaration = re.compile(r"^/\*\* (.*?) \*/\n(.*?;)$", re.DOTALL | re.MULTILINE)
    sections = []
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        sections.append(Section(title))
        for comment, source in declaration.findall(body):
            _add_declaration(sections[-1], _prose(comment), source)
        if rest := declaration.sub("", body).strip():
            raise ValueError(f"a declaration needs a /** comment */: '{rest}'")
    return Header(version, sections)
