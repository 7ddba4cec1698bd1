"""The process that holds libmf6. It is run by its path, and so imports nothing of sdhdg."""

import os
import re
import sys
import threading
import time
from multiprocessing.connection import Connection
from typing import Any

from xmipy import XmiWrapper

# Before 6.8, MODFLOW advances its time series only when it iterates by itself, which a
# coupling cannot let it do. These are the names that gfortran and Intel give that routine.
ADVANCE_INPUT = ["__idmloadmodule_MOD_idm_ad", "idmloadmodule_mp_idm_ad_"]


class Library(XmiWrapper):
    def read(self, address: str) -> Any:
        return self.get_value_ptr(address)

    def write(self, address: str, values: Any, where: Any) -> None:
        self.get_value_ptr(address)[where] = values

    def advance_time_series(self) -> bool:
        if tuple(map(int, re.findall(r"\d+", self.get_version())[:2])) >= (6, 8):
            return True
        for name in ADVANCE_INPUT:
            if hasattr(self.lib, name):
                getattr(self.lib, name)()
                return True
        return False


def serve(connection: Connection, path: str) -> None:
    library = None
    while True:
        try:
            name, arguments = connection.recv()
        except EOFError:
            return
        try:
            library = library or Library(path)
            connection.send((True, getattr(library, name)(*arguments)))
        except Exception as error:
            connection.send((False, str(error)))


def end_with(parent: int) -> None:
    """A notebook's kernel may be killed in the middle of a long solve."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=end_with, args=[os.getppid()], daemon=True).start()
    serve(Connection(int(sys.argv[1])), sys.argv[2])
    os._exit(0)
