"""Compares the header with the Fortran module, the Python package, the ABI list and exports."""

import re

import python_tables
from c_header import Function, Header, Parameter
from fortran_module import Argument, Module, Procedure

_FORTRAN_TYPES = {
    "int": "integer(c_int)",
    "sdhdg_index": "integer(sdhdg_index)",
    "double": "real(c_double)",
    "char": "character(kind=c_char)",
    "void": "integer(c_int8_t)",
}
_FORTRAN_RESULTS = {"int": "integer(c_int)", "const char *": "type(c_ptr)", "void": ""}


def _matches(parameter: Parameter, argument: Argument) -> bool:
    base = parameter.type.removeprefix("const ").rstrip(" *")
    declared = (argument.type, argument.attributes)
    if parameter.type.endswith("**"):
        return declared == ("type(c_ptr)", ("intent(inout)",))
    if parameter.type.endswith("*"):
        intent = "intent(in)" if parameter.type.startswith("const ") else "intent(inout)"
        rank = "(*)" if parameter.shape or base == "char" else ""
        typed = declared == (_FORTRAN_TYPES.get(base), (intent,)) and argument.rank == rank
        return typed or declared == ("type(c_ptr)", ("value",))
    expected = "type(c_funptr)" if base.endswith("callback") else _FORTRAN_TYPES.get(base)
    return declared == (expected, ("value",))


def _signature_faults(function: Function, procedure: Procedure | None) -> list[str]:
    if procedure is None or procedure.label is None:
        return [f"{function.name} has no bind(c) interface"]
    if procedure.result != _FORTRAN_RESULTS.get(function.result):
        return [f"{function.name} has another result in Fortran"]
    if procedure.order != [parameter.name for parameter in function.parameters]:
        return [f"{function.name} has other arguments in Fortran"]
    return [
        f"{function.name}: {parameter.name} is not a '{parameter.type}' in Fortran"
        for parameter, argument in zip(function.parameters, procedure.arguments(), strict=True)
        if not _matches(parameter, argument)
    ]


def fortran_faults(header: Header, module: Module) -> list[str]:
    constants = header.version | header.constants()
    faults = [
        f"{name} is {constants.get(name)} in C and {module.constants.get(name)} in Fortran"
        for name in sorted(constants | module.constants)
        if constants.get(name) != module.constants.get(name)
    ]
    bound = {p.label: p for p in module.procedures.values() if str(p.label).startswith("sdhdg_")}
    for name, call in header.calls().items():
        faults += _signature_faults(call, bound.pop(name, None))
    faults += [f"{name} is bound in Fortran, but is not in the header" for name in bound]
    for name, callback in header.callbacks().items():
        forward = module.procedures.get(name.replace("sdhdg_", "forward_"))
        faults += _signature_faults(callback, forward)
    names = header.calls() | header.callbacks()
    return faults + [f"the module does not export {n}" for n in names if not module.forms(n)]


def python_faults(header: Header, files: dict[str, str]) -> list[str]:
    """Takes the text of each of the package's files, by its name."""
    faults = []
    for name, render in python_tables.MODULES.items():
        changed = set(_entries(render(header))) ^ set(_entries(files[name]))
        faults += [f"{name} and the header differ in: {entry}" for entry in sorted(changed)]

    written = "".join(text for name, text in files.items() if name not in python_tables.MODULES)
    made = set(re.findall(r"\b(?:library|loaded)\.(sdhdg_\w+)", written))
    made |= set(re.findall(r'callback_type\("(\w+)"\)', written))
    declared = header.calls().keys() | header.callbacks().keys()
    faults += [f"{name} has no Python form" for name in sorted(declared - made)]
    faults += [f"{name} is used in Python, but is not in the header" for name in made - declared]

    constants = python_tables.names(header).values()
    for kind in sorted({name.partition(".")[0] for name in constants} - {"sdhdg", "LogLevel"}):
        if f'"{kind}"' not in files["__init__.py"]:
            faults.append(f"the package does not export {kind}")
    failures = [name for name in constants if name.startswith("Status.") and name != "Status.OK"]
    return faults + [
        f"{name} has no exception" for name in failures if f"= {name}\n" not in files["_errors.py"]
    ]


def _entries(table: str) -> list[str]:
    """Its lines, with a signature that runs over several joined."""
    return [line.strip() for line in re.sub(r'"\n +"(?!")', "", table).splitlines()]


def abi_entries(header: Header) -> list[str]:
    functions = header.callbacks() | header.calls()
    return [
        f"SDHDG_VERSION_MAJOR: {header.version['SDHDG_VERSION_MAJOR']}",
        *(f"{name}: {kind}" for section in header.sections for name, kind, _ in section.types),
        *(f"{name}: {value}" for name, value in header.constants().items()),
        *(f"{name}: {function.signature()}" for name, function in functions.items()),
    ]


def abi_faults(header: Header, listed: list[str]) -> list[str]:
    entries = abi_entries(header)
    broken = [f"removed or changed: {entry}" for entry in listed if entry not in entries]
    return broken + [f"not in the ABI list: {entry}" for entry in entries if entry not in listed]


def export_faults(header: Header, symbol_table: str) -> list[str]:
    """Takes the output of `nm -D --defined-only`."""
    exported = set(re.findall(r"(\S+)$", symbol_table, re.MULTILINE))
    calls = set(header.calls())
    missing = [f"not exported: {name}" for name in sorted(calls - exported)]
    return missing + [f"exported, but not a call: {name}" for name in sorted(exported - calls)]
