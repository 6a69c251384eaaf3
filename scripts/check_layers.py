#!/usr/bin/env python3
"""Check that each folder uses only those below it, by includes and by calls: check_layers.py BUILD_DIRECTORY

Calls are read from the symbols of the build's object files, so the library and the program must be built.
The library must also reach the operating system through its platform layer alone, and keep to what all
supported versions of fmt share.
"""
import graphlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent

# Lowest first. A folder is in the layer that names it most closely. The folders of one layer may use each
# other, but not in a circle.
LAYERS = [
    "store/base/platform", "api/include",
    "store/base", "store/dictionary", "store/db", "store/journal", "store/core", "store/model", "store/merge",
    "store",
    "exchange/io", "exchange/sheet", "exchange/part21", "exchange/express", "exchange/idf/syntax",
    "exchange/kicad/syntax", "exchange",
    "query/syntax", "query/vocabulary", "query/sql", "query/arguments", "query/words", "query/pictures",
    "query/statements", "query/assist", "query",
    "api",
    "shell/terminal", "shell/output", "shell/interpreter", "shell/interactive", "shell",
]
# The syntax of a format knows nothing of the store: of store/ it may use only the base and the dictionary.
SYNTAX = LAYERS[LAYERS.index("exchange/io"):LAYERS.index("exchange")]

PLATFORM = "store/base/platform"
# Headers of the operating system, and the standard ones that take paths, locales or zones from it.
SYSTEM_HEADER = re.compile(
    r"sys/.*|filesystem|fstream|c?locale|ctime|csignal|"
    r"(?!sqlite3|sodium|utf8proc|zstd|zlib|zip|expat|stdbool|stddef|stdint|jni)\w+\.h")
UNSTABLE_FMT_HEADER = re.compile(r"fmt/(?!format\.h|ranges\.h).*")


class Use(NamedTuple):
    user: str
    used: str
    how: str


def layer_of(folder: str) -> str | None:
    holding = [layer for layer in LAYERS if PurePosixPath(folder).is_relative_to(layer)]
    return max(holding, key=len) if holding else None


def folder_of(file: Path) -> str:
    return file.parent.relative_to(ROOT).as_posix()


def included_by(file: Path) -> list[str]:
    return re.findall(r'^#include "(.+)"', file.read_text("utf8"), re.MULTILINE)


def sources() -> Iterator[Path]:
    for top in sorted({layer.split("/")[0] for layer in LAYERS}):
        yield from sorted((ROOT / top).rglob("*.[ch]pp"))


def includes() -> Iterator[Use]:
    for file in sources():
        for name in included_by(file):
            for base in (ROOT, ROOT / "api/include", ROOT / "shell"):
                if (base / name).exists():
                    yield Use(folder_of(file), folder_of(base / name), f"{file.name} includes {name}")


def unportable_includes() -> Iterator[str]:
    for file in sources():
        path, text = file.relative_to(ROOT).as_posix(), file.read_text("utf8")
        headers = re.findall(r"^#include <(.+)>", text, re.MULTILINE)
        for name in headers:
            if SYSTEM_HEADER.fullmatch(name) and not path.startswith((PLATFORM, "shell/")):
                yield f"{path} includes <{name}>, which only {PLATFORM}/ and shell/ may"
            if UNSTABLE_FMT_HEADER.fullmatch(name):
                yield f"{path} includes <{name}>, which differs among fmt 9 to 12"
        if "fmt::join" in text and "fmt/ranges.h" not in headers:
            yield f"{path} calls fmt::join, which from fmt 11 on needs <fmt/ranges.h>"


def objects(build: Path) -> Iterator[tuple[str, Path]]:
    """Yield each object file of a layer, behind its folder."""
    for entry in json.loads((build / "compile_commands.json").read_text("utf8")):
        source = Path(entry["file"])
        if source.parent.name == "Unity":
            source = Path(included_by(source)[0])
        output = re.search(r" -o (\S+)", entry["command"])
        if output and source.is_relative_to(ROOT) and layer_of(folder_of(source)):
            yield folder_of(source), Path(entry["directory"], output[1])


def calls(build: Path) -> Iterator[Use]:
    definers: dict[str, str] = {}
    wanted: set[tuple[str, str]] = set()
    for folder, file in objects(build):
        symbols = subprocess.run(["nm", "--demangle", file], capture_output=True, text=True, check=True)
        for kind, symbol in re.findall(r"^[0-9a-f ]+ ([TDBRU]) (.*)$", symbols.stdout, re.MULTILINE):
            if kind == "U":
                wanted.add((folder, symbol))
            else:
                definers[symbol] = folder
    if not definers:
        sys.exit(f"{build} has no object files of the library")
    for folder, symbol in sorted(wanted):
        # A call of libzip is none of the shell, which only stands in for it until it is loaded.
        if symbol in definers and not symbol.startswith("zip_"):
            yield Use(folder, definers[symbol], f"it calls {symbol}")


def is_allowed(use: Use) -> bool:
    user, used = str(layer_of(use.user)), str(layer_of(use.used))
    if user in SYNTAX and used.startswith("store"):
        return used.startswith(("store/base", "store/dictionary"))
    return LAYERS.index(used) <= LAYERS.index(user)


def faults(uses: list[Use]) -> Iterator[str]:
    graph: dict[str, set[str]] = {}
    for use in uses:
        if not is_allowed(use):
            yield f"{use.user}/ may not use {use.used}/, but {use.how}"
        elif use.user != use.used:
            graph.setdefault(use.user, set()).add(use.used)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as circle:
        yield "these folders use each other: " + " <- ".join(circle.args[1])


def main(build: str) -> int:
    uses = [*includes(), *calls(Path(build))]
    found = [*faults(uses), *unportable_includes()]
    print(*found, f"{len({use.user for use in uses})} folders checked, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
