#!/usr/bin/env python3
"""Adds to an unpacked wheel the licence of each library in it, from Debian's own records.

Usage: wheel_notices.py <libsdhdg.so as it was built> <folder of the repaired wheel>
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

# A library that is not here stops the build, until someone has read its terms.
LICENCES = {
    "libbz2": "bzip2-1.0.6",
    "libesmumps": "CeCILL-C",
    "libgfortran": "GPL-3.0 with the GCC Runtime Library Exception",
    "libgomp": "GPL-3.0 with the GCC Runtime Library Exception",
    "liblzma": "public domain, or 0BSD",
    "libmetis": "Apache-2.0",
    "libopenblas": "BSD-3-Clause",
    "libquadmath": "LGPL-2.1 or later",
    "libscotch": "CeCILL-C",
    "libscotcherr": "CeCILL-C",
}
# These are inside libsdhdg.so.
STATIC_PACKAGES = {"libmumps-seq-dev": "CeCILL-C", "libeigen3-dev": "MPL-2.0"}
COMMON_TEXTS = Path("/usr/share/common-licenses")

INTRODUCTION = """\
# Libraries in this wheel

Each is as its distribution built it, but for its name and search path. The shared ones are in
`sdhdg.libs`, where you may replace them. `apt-get source NAME=VERSION` fetches a source. The texts
that the notices cite in /usr/share/common-licenses are in `common-licenses` here.

| Library | Licence | Source | Notice |
| --- | --- | --- | --- |
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout


def licence_of(library: str) -> str:
    # OpenBLAS adds a letter for its kind of threads.
    name = re.sub(r"^(libopenblas)[po]$", r"\1", re.split(r"[-.]", library)[0])
    if name not in LICENCES:
        sys.exit(f"{library} would be in the wheel. If its licence allows, list it in {__file__}.")
    return LICENCES[name]


def package_of(path: Path) -> str:
    for known_as in (path, str(path).removeprefix("/usr")):
        if found := output_of("dpkg-query", "--search", known_as):
            return found.partition(":")[0]
    sys.exit(f"{path} is from no Debian package, so its notice cannot be found.")


def copy_notice(package: str, folder: Path) -> str:
    """Returns the source package, with its version."""
    notice = Path("/usr/share/doc", package, "copyright")
    if not notice.exists():
        sys.exit(f"{notice} is missing. Install {package} again, with its documentation.")
    shutil.copy(notice, folder / f"{package}.txt")
    for name in re.findall(rf"{COMMON_TEXTS}/([\w.-]*\w)", notice.read_text(errors="replace")):
        if (COMMON_TEXTS / name).exists():
            shutil.copy(COMMON_TEXTS / name, folder / COMMON_TEXTS.name)
    layout = "--showformat=${source:Package}=${source:Version}\n"
    return output_of("dpkg-query", "--show", layout, package).split()[0]


def main(built: Path, wheel: Path) -> None:
    loaded = [Path(path).resolve() for path in re.findall(r"=> (/.*) \(", output_of("ldd", built))]
    sources = {path.name: path for path in loaded}
    rows = [("in libsdhdg.so", licence, package) for package, licence in STATIC_PACKAGES.items()]
    for carried in sorted(wheel.glob("sdhdg.libs/*")):
        original = re.sub(r"-[0-9a-f]{8}(?=\.)", "", carried.name)
        rows.append((carried.name, licence_of(original), package_of(sources[original])))

    folder = next(wheel.glob("*.dist-info")) / "licenses/libraries"
    (folder / COMMON_TEXTS.name).mkdir(parents=True)
    lines = [
        f"| {library} | {licence} | {copy_notice(package, folder)} | {package}.txt |\n"
        for library, licence, package in rows
    ]
    (folder / "README.md").write_text(INTRODUCTION + "".join(lines))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
