"""The header against the bindings, the ABI list, the libraries and the docs."""

import os
import re
import subprocess
import unittest

import c_header
import contract
import fortran_module
import reference
from update import ABI_LIST, PACKAGE, REFERENCE, ROOT, header_text, module_text

HEADER = c_header.parse(header_text())
MODULE = fortran_module.parse(module_text())
PYTHON = {path.name: path.read_text() for path in PACKAGE.glob("*.py")}
LISTED = ABI_LIST.read_text().splitlines()

# Edits of the header that each comparison must notice, and the name that it must then give.
EDITS = [
    ("SDHDG_DARCY = 2", "SDHDG_DARCY = 3", "SDHDG_DARCY"),
    ("SDHDG_AITKEN = 2", "SDHDG_SECANT = 2", "SDHDG_SECANT"),
    ("int sdhdg_unset(", "int sdhdg_clear(", "sdhdg_unset"),
    ("int sdhdg_solve(", "void sdhdg_solve(", "sdhdg_solve"),
    ("int well, double rate", "sdhdg_index well, double rate", "sdhdg_set_well_rate"),
    ("int well, double rate", "int well, const double *rate", "sdhdg_set_well_rate"),
    ("double step_size", "double step_size, int order", "sdhdg_begin_step"),
    ("int level, const char", "double level, const char", "sdhdg_log_callback"),
]


def edited_headers():
    for old, new, name in EDITS:
        yield c_header.parse(header_text().replace(old, new)), name


class Fortran(unittest.TestCase):
    def test_module_matches_the_header(self):
        self.assertEqual(contract.fortran_faults(HEADER, MODULE), [])

    def test_a_change_of_the_header_is_noticed(self):
        for header, name in edited_headers():
            self.assertIn(name, " ".join(contract.fortran_faults(header, MODULE)))

    def test_a_call_that_is_not_public_is_noticed(self):
        module = fortran_module.parse(module_text().replace("  use sdhdg_time_calls\n", ""))
        faults = contract.fortran_faults(HEADER, module)
        self.assertIn("the module does not export sdhdg_begin_step", faults)

    def test_the_fortran_tests_make_every_call(self):
        tests = "".join(path.read_text() for path in ROOT.glob("tests/fortran/*.f90"))
        self.assertEqual([name for name in HEADER.calls() if f"{name}(" not in tests], [])


class Python(unittest.TestCase):
    def test_package_matches_the_header(self):
        faults = contract.python_faults(HEADER, PYTHON)
        self.assertEqual(faults, [], "scripts/api/update.py writes the enums and signatures")

    def test_a_change_of_the_header_is_noticed(self):
        for header, name in edited_headers():
            faults = " ".join(contract.python_faults(header, PYTHON))
            self.assertIn(name.removeprefix("SDHDG_"), faults)

    def test_what_is_missing_from_the_package_is_noticed(self):
        for file, removed, fault in [
            ("_steps.py", "library.sdhdg_begin_step", "sdhdg_begin_step has no Python form"),
            ("__init__.py", '"Side"', "the package does not export Side"),
            ("_errors.py", "Status.BUSY", "Status.BUSY has no exception"),
        ]:
            edited = PYTHON | {file: PYTHON[file].replace(removed, "")}
            self.assertIn(fault, contract.python_faults(HEADER, edited))


class Abi(unittest.TestCase):
    def test_header_matches_the_list(self):
        faults = contract.abi_faults(HEADER, LISTED)
        self.assertEqual(faults, [], "scripts/api/update.py lists additions; nothing may change")

    def test_a_change_of_the_header_is_noticed(self):
        for header, name in edited_headers():
            self.assertIn(name, " ".join(contract.abi_faults(header, LISTED)))

    def test_libraries_export_the_calls_and_nothing_else(self):
        for library in os.environ["SDHDG_LIBRARIES"].split(":"):
            symbols = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
            self.assertEqual(contract.export_faults(HEADER, symbols), [])

    def test_soname_has_the_major_version(self):
        major = HEADER.version["SDHDG_VERSION_MAJOR"]
        for library in os.environ["SDHDG_LIBRARIES"].split(":"):
            dynamic = subprocess.check_output(["readelf", "-d", library], text=True)
            self.assertRegex(dynamic, rf"SONAME.*\[libsdhdg(_mpi)?\.so\.{major}\]")


class Docs(unittest.TestCase):
    def test_reference_is_current(self):
        current = REFERENCE.read_text() == reference.render(HEADER, MODULE)
        self.assertTrue(current, "run scripts/api/update.py")

    def test_readme_shows_the_first_solve_examples(self):
        readme = ROOT / "README.md"
        if not readme.exists():
            self.skipTest("there is no README.md")
        for language, suffix in [("c", "c"), ("fortran", "f90"), ("python", "py")]:
            name = f"first_solve.{suffix}"
            blocks = re.findall(rf"```{language}\n(.*?)```", readme.read_text(), re.DOTALL)
            shown = (ROOT / "examples" / name).read_text() in blocks
            self.assertTrue(shown, f"README.md must show examples/{name} as it is")


if __name__ == "__main__":
    unittest.main()
