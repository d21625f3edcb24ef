"""Refuses an include that src/layers.ini does not allow, and any circle of includes.

Usage: check_includes.py SOURCES [STAMP]

With STAMP it writes that header, and beside it the list of what was read, so that Ninja runs it again.
"""
import re
import sys
from configparser import ConfigParser
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path, PurePosixPath
from typing import Iterator

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(["<])([^">]+)', re.MULTILINE)


@dataclass(frozen=True)
class Include:
    """Both paths start at the sources' root. A header that is not there under its full name has no target."""
    file: PurePosixPath
    line: int
    written: str
    target: PurePosixPath | None


def is_within(path: PurePosixPath, names: list[str]) -> bool:
    return any(path.is_relative_to(name) for name in names)


def find_includes(root: Path, file: Path) -> Iterator[Include]:
    text = file.read_text(encoding="utf-8")
    for match in INCLUDE.finditer(text):
        bracket, written = match.groups()
        exists = (root / written).is_file()
        if bracket == '"' or exists:
            plain = exists and ".." not in written and not written.startswith("/")
            yield Include(PurePosixPath(file.relative_to(root)), text.count("\n", 0, match.start()) + 1, written,
                          PurePosixPath(written) if plain else None)


def find_fault(include: Include, layers: ConfigParser) -> str | None:
    """A file belongs to the deepest folder above it that has a rule."""
    def part_of(path: PurePosixPath) -> str | None:
        return next((str(folder) for folder in path.parents if str(folder) in layers["uses"]), None)

    if include.target is None:
        return "name a header by its whole path from src/"
    own, other = part_of(include.file), part_of(include.target)
    if own is None or other is None:
        return "layers.ini has no rule for this folder"
    if own == other:
        return None
    allowed = layers["uses"][own].split()
    if not is_within(include.target, allowed):
        return f"{own}/ may use only {', '.join(allowed) or 'itself'}"
    if include.target.stem.endswith("_private") or is_within(include.target, layers["private"]["headers"].split()):
        return f"that header is private to {other}/"
    return None


def find_circle(includes: list[Include]) -> list[str]:
    """x.c, x.h and x_private.h count as one."""
    def module(path: PurePosixPath) -> str:
        return str(path.with_suffix("")).removesuffix("_private")

    modules: TopologicalSorter[str] = TopologicalSorter()
    for include in includes:
        if include.target and module(include.target) != module(include.file):
            modules.add(module(include.file), module(include.target))
    try:
        modules.prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def write_stamp(stamp: Path, inputs: list[Path]) -> None:
    def escaped(path: Path) -> str:
        return re.sub(r"[ #]", r"\\\g<0>", str(path)).replace("$", "$$")

    stamp.with_suffix(".d").write_text(f"{escaped(stamp)}: {' '.join(map(escaped, inputs))}\n")
    stamp.write_text("")


def main(root: Path, stamp: Path | None = None) -> int:
    layers = ConfigParser()
    layers.read(root / "layers.ini", encoding="utf-8")
    files = sorted(root.rglob("*.[ch]"))
    includes = [include for file in files for include in find_includes(root, file)]
    faults = [f'{root / include.file}:{include.line}: error: "{include.written}": {fault}'
              for include in includes if (fault := find_fault(include, layers))]
    if circle := find_circle(includes):
        faults.append(f"error: a circle of includes: {' -> '.join(circle)}")
    if faults:
        print(*faults, sep="\n", file=sys.stderr)
    elif stamp:
        write_stamp(stamp, [root / "layers.ini", *files, *sorted({file.parent for file in files})])
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
