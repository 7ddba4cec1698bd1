"""An installed wheel stands on its own libraries, has their notices, and leaves NumPy's alone."""

import ctypes
import importlib.metadata
import re
import subprocess
import unittest
from pathlib import Path

import numpy as np

import sdhdg

PACKAGE = Path(sdhdg.__file__).parent
CARRIED = sorted(PACKAGE.with_name("sdhdg.libs").iterdir())


class Wheel(unittest.TestCase):
    def test_only_the_base_system_is_loaded_from_outside(self):
        loaded = subprocess.check_output(["ldd", PACKAGE / "libsdhdg.so"], text=True)
        found = dict(re.findall(r"(\S+) => (.*)", loaded))
        outside = {name.partition(".")[0] for name in found if "sdhdg.libs" not in found[name]}
        self.assertLessEqual(outside, {"libc", "libm", "libgcc_s", "libstdc++", "libz"})
        self.assertEqual(len(found) - len(outside), len(CARRIED))

    def test_each_library_has_its_notice(self):
        notices = next(PACKAGE.parent.glob("sdhdg-*.dist-info")) / "licenses"
        listed = (notices / "libraries/README.md").read_text()
        for library in CARRIED:
            (notice,) = re.findall(rf"\| {re.escape(library.name)} \|.* (\S+) \|", listed)
            self.assertIn("copyright", (notices / "libraries" / notice).read_text().lower())
        self.assertTrue((notices / "docs/licences/CeCILL-C_V1-en.txt").exists())

    def test_the_version_is_the_library_s(self):
        self.assertEqual(importlib.metadata.version("sdhdg"), sdhdg.__version__)

    def test_numpy_and_the_solver_each_use_their_own_blas(self):
        maps = Path("/proc/self/maps").read_text()
        folders = {Path(path).parent.name for path in re.findall(r"/\S*openblas\S*", maps)}
        self.assertEqual(folders, {"numpy.libs", "sdhdg.libs"})
        self.assertFalse(hasattr(ctypes.CDLL(None), "dgemm_"))

        matrix = np.random.default_rng(1).random((200, 200)) + 200 * np.eye(200)

        def pressure(points):
            return np.linalg.solve(matrix, matrix @ np.ones(200)).mean() * points[:, 0]

        solver = sdhdg.Solver(threads=2)
        solver.set_grid(*[np.linspace(0, 1, 5)] * 3)
        solver.set_region(None, "darcy")
        solver.set("mobility", 2)
        solver.set("bc_pressure", pressure)
        solver.solve()
        self.assertAlmostEqual(solver.total_flux("x_min"), 2, 10)


if __name__ == "__main__":
    unittest.main()
