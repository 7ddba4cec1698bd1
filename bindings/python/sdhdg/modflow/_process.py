"""libmf6, in a process of its own.

MODFLOW ends its process at any fault in its input, and keeps its state in global variables. Apart,
it cannot end the user's Python, and every run starts afresh.
"""

import os
import subprocess
import sys
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from .._arguments import PathLike
from .._extras import require
from ._errors import ModflowError

LOG = "mfsim.stdout"
_LINES_SHOWN = 25


def find_library(path: PathLike | None) -> Path:
    given = path or os.environ.get("SDHDG_LIBMF6")
    hint = "conda-forge's package modflow6 has it, and FloPy's command `get-modflow` downloads it"
    if not given:
        raise ModflowError(f"give the path to libmf6.so, or set SDHDG_LIBMF6 to it; {hint}")
    library = Path(os.fsdecode(given)).expanduser().resolve()
    if not library.is_file():
        raise ModflowError(f"there is no file {library}, which should be libmf6.so; {hint}")
    require("xmipy", "modflow")
    return library


class Process:
    def __init__(self, library: Path, workspace: Path) -> None:
        self._log = workspace / LOG
        self._connection, theirs = Pipe()
        worker = Path(__file__).with_name("_worker.py")
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        with theirs, self._log.open("wb") as log:
            self._child = subprocess.Popen(
                [sys.executable, worker, str(theirs.fileno()), library],
                cwd=workspace,
                env={**os.environ, "PYTHONPATH": paths, "GFORTRAN_UNBUFFERED_PRECONNECTED": "y"},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[theirs.fileno()],
                # Ctrl-C is for the parent, which then ends this process.
                start_new_session=True,
            )

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._connection.close()

    def call(self, name: str, *arguments: object) -> Any:
        """Calls a method of xmipy's wrapper."""
        try:
            self._connection.send((name, arguments))
            succeeded, answer = self._connection.recv()
        except (EOFError, ConnectionError):
            raise self._error(f"MODFLOW stopped with the status {self._child.wait()}") from None
        if not succeeded:
            raise self._error(f"libmf6 failed in {name}: {answer}")
        return answer

    def _error(self, cause: str) -> ModflowError:
        printed = self._log.read_text(errors="replace")
        _, title, report = printed.partition("ERROR REPORT:")
        lines = [line for line in (title + report or printed).splitlines() if line.strip()]
        shown = lines[:_LINES_SHOWN] if report else lines[-_LINES_SHOWN:]
        return ModflowError("\n".join([f"{cause}. It printed:" if shown else cause, *shown]))

    def read(self, address: str) -> Any:
        """A copy of one of MODFLOW's arrays. A scalar is an array of one."""
        return self.call("read", address.upper())

    def write(self, address: str, values: object, where: object = slice(None)) -> None:
        self.call("write", address.upper(), values, where)

    def has_steps_left(self) -> bool:
        # A steady stress period may have no length.
        is_last = self.read("TDIS/KPER")[0] == self.read("TDIS/NPER")[0]
        return not is_last or self.call("get_current_time") < self.call("get_end_time")
