"""Renders docs/api.md from the header and the Fortran module."""

import textwrap

from c_header import Function, Header, Section
from fortran_module import Module, Procedure

_INTRODUCTION = """\
# API reference

<!-- Written by scripts/api/update.py from include/sdhdg.h and bindings/fortran/. -->

Every call in C, from `sdhdg.h`, and in Fortran, from the module `sdhdg`.

- A call returns a status. One that fails leaves a message for `sdhdg_last_error`, and leaves its
  handle as it was. Input arrays are copied.
- A C array `[n][dim]` is the Fortran array `(dim, n)`. Indices start at 0 in C and at 1 in Fortran;
  the option `index_base` changes that.
- Fortran takes counts from the arrays' shapes, and leaves out an argument that C may pass as null.
  Its `integer(sdhdg_index)` arguments may be 32-bit integers instead, except in a callback. See
  [Fortran](fortran.md).
"""


def _paragraph(text: str) -> str:
    return textwrap.fill(text.replace("*", r"\*"), 100, break_on_hyphens=False)


def _table(head: list[str], rows: list[list[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(line).replace("*", r"\*") + " |" for line in lines)


def _fortran_form(name: str, procedure: Procedure) -> str:
    result = procedure.result or ("character(len=*)" if procedure.kind == "function" else "")
    lines = [f"! {procedure.comment}"] if procedure.comment else []
    lines.append(f"{result} {procedure.kind} {name}({', '.join(procedure.order)})".strip())
    for argument in procedure.arguments():
        shown = [a for a in argument.attributes if a not in ("contiguous", "target")]
        shape = f" ! {argument.shape}" if argument.shape else ""
        declaration = ", ".join([argument.type, *shown])
        lines.append(f"  {declaration} :: {argument.name}{argument.rank}{shape}")
    return "\n".join(lines)


def _function(function: Function, module: Module) -> list[str]:
    forms = [form for form in module.forms(function.name) if not form.name.endswith("_32")]
    fortran = "\n".join(_fortran_form(function.name, form) for form in forms)
    return [
        f"### {function.name}",
        _paragraph(function.comment),
        f"```c\n{function.source}\n```",
        f"```fortran\n{fortran}\n```",
    ]


def _section(section: Section, module: Module) -> list[str]:
    blocks = [f"## {section.title}"]
    if section.types:
        rows = [[f"`{name}`", f"`{kind}`", comment] for name, kind, comment in section.types]
        blocks.append(_table(["Type", "In C", "Meaning"], rows))
    for comment, constants in section.enums:
        rows = [[f"`{c.name}`", str(c.value), c.comment] for c in constants]
        blocks += [_paragraph(comment), _table(["Constant", "Value", "Meaning"], rows)]
    for function in section.callbacks + section.calls:
        blocks += _function(function, module)
    return blocks


def render(header: Header, module: Module) -> str:
    titles = [section.title for section in header.sections]
    contents = "\n".join(f"1. [{t}](#{t.lower().replace(' ', '-')})" for t in titles)
    blocks = [block for section in header.sections for block in _section(section, module)]
    return "\n\n".join([_INTRODUCTION.rstrip(), contents, *blocks]) + "\n"
