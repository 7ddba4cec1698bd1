#!/usr/bin/env python3
"""Run clang-tidy on the C and C++ files of a build, several files at a time.

Most of clang-tidy's time on a file goes into the standard headers. So files with the same flags are
joined into one, and pay for those headers once. A joined file that fails is split, down to single
files, and only what those give is reported.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# More would save little, and leave a core idle at the end.
GROUP_SIZE = 16

# A name that a line at the left margin declares. Two files that share one cannot be joined.
DECLARATION = re.compile(
    r"^(?:struct|class|enum class|enum) (\w+)"
    r"|^(?!namespace|using namespace|TEST_CASE)[\w\[][^(={\n]*?[ *&](\w+)(?: ?[({\[]| =|;)",
    re.MULTILINE,
)


@dataclass
class Source:
    path: Path
    flags: list[str]
    text: str
    names: set[str]

    def is_joinable(self) -> bool:
        """A macro or pragma could change the meaning of the files that follow."""
        has_directives = re.search(r"^#(?!include|if|else|endif)", self.text, re.MULTILINE)
        return self.path.suffix == ".cpp" and not has_directives


def read_sources(build: Path, wanted: list[Path]) -> list[Source]:
    sources = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"])
        if path.suffix in (".c", ".cpp") and any(map(path.resolve().is_relative_to, wanted)):
            words = shlex.split(entry["command"])
            text = path.read_text(encoding="utf-8")
            names = {kind or other for kind, other in DECLARATION.findall(text)}
            sources.append(Source(path, words[1 : words.index("-o")], text, names))
    return sorted(sources, key=lambda source: source.path)


def fits(source: Source, group: list[Source]) -> bool:
    return (
        len(group) < GROUP_SIZE
        and source.is_joinable()
        and group[0].is_joinable()
        and source.flags == group[0].flags
        and not any(source.names & other.names for other in group)
    )


def make_groups(sources: list[Source]) -> list[list[Source]]:
    groups: list[list[Source]] = []
    for source in sources:
        group = next((group for group in groups if fits(source, group)), None)
        if group:
            group.append(source)
        else:
            groups.append([source])
    return sorted(groups, key=len, reverse=True)


def joined_text(group: list[Source]) -> str:
    """The files are pasted, not included, since some checks look at the main file alone."""
    included: set[str] = set()
    lines = []
    for source in group:
        # Drop only a file's first use of an earlier include, so that its own repeat is still found.
        earlier = set(included)
        for line in source.text.splitlines():
            if line in earlier:
                earlier.remove(line)
            else:
                lines.append(line)
            if line.startswith("#include"):
                included.add(line)
    return "\n".join(lines) + "\n"


def tidy(path: Path, flags: list[str]) -> str:
    """The findings, or nothing if the file passes."""
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(path), "--", *flags]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    return f"{path}:\n{run.stdout or run.stderr}" if run.returncode != 0 else ""


def check(group: list[Source], build: Path) -> str:
    if len(group) == 1:
        return tidy(group[0].path, group[0].flags)
    folders = sorted({f"-iquote{source.path.parent}" for source in group})
    with tempfile.TemporaryDirectory(dir=build) as folder:
        joined = Path(folder) / "joined.cpp"
        joined.write_text(joined_text(group), encoding="utf-8")
        # One file's locals may shadow another's constants. The compiler checks each file for that.
        if not tidy(joined, [*group[0].flags, *folders, "-Wno-shadow"]):
            return ""
    half = len(group) // 2
    return check(group[:half], build) + check(group[half:], build)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("build", type=Path, help="the folder of compile_commands.json")
    parser.add_argument("paths", type=Path, nargs="*", help="files or folders; by default, all")
    arguments = parser.parse_args()

    wanted = [path.resolve() for path in arguments.paths or [Path()]]
    groups = make_groups(read_sources(arguments.build, wanted))
    if not groups:
        parser.error("the build has no such source files")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        findings = "".join(pool.map(lambda group: check(group, arguments.build), groups))
    print(findings, end="")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
