"""Find the benchmark programs, and assemble each into one self-contained text."""
import re
from pathlib import Path
from typing import NamedTuple

from .measure import BenchmarkError

BENCHMARKS = Path(__file__).resolve().parent.parent
CHRKANREN = "(use-modules (chrkanren))\n"
MINIKANREN = "(use-modules (chrkanren minikanren))\n"
NUMBERS = "(use-modules (chrkanren numbers))"

INCLUDE = re.compile(r'^\(include "([^"]+)"\)$', re.MULTILINE)
PEER_INCLUDE = re.compile(r'^\(include-from-peer "([^"]+)"\)$', re.MULTILINE)
MODULE_HEADER = re.compile(r"^\(define-module .*\n(?: .*\n)*", re.MULTILINE)
RELATION_DOCSTRING = re.compile(r'^(\(defrel .*\n) +"(?:[^"\\]|\\.)*"\n', re.MULTILINE)


def source(path):
    """The text of PATH, with each top-level `include` replaced by the file's definitions.

    An included library loses its module header and its docstrings, which peers do not accept.
    """
    text = RELATION_DOCSTRING.sub(r"\1", MODULE_HEADER.sub("", path.read_text()))
    return INCLUDE.sub(lambda match: source(path.parent / match[1]), text)


def with_peer_files(text, checkout):
    """TEXT, with each top-level `include-from-peer` replaced by that file of CHECKOUT."""
    def contents(match):
        if not checkout:
            raise BenchmarkError(f"{match[1]} comes from faster-miniKanren: "
                                 "name a checkout of it with --checkout or $FMK")
        try:
            return (checkout / match[1]).read_text()
        except OSError as error:
            raise BenchmarkError(f"cannot read {error.filename}: {error.strerror}") from error
    return PEER_INCLUDE.sub(contents, text)


def select(available, names):
    """The entries of the dictionary AVAILABLE that NAMES asks for: all, if it is empty."""
    for name in names:
        if name not in available:
            raise BenchmarkError(f"no benchmark named {name}; there are: {', '.join(available)}")
    return {name: available[name] for name in names or available}


def folder_programs(folder):
    """The text of each program in FOLDER, by name.  Each defines `benchmark`."""
    paths = sorted((BENCHMARKS / folder).glob("*.scm"), key=lambda path: path.stem)
    return {path.stem: source(path) for path in paths}


def search_programs(programs, checkout, peer):
    """PROGRAMS, chosen from search/, with the arithmetic that they ask for.

    Without a CHECKOUT it is (chrkanren numbers), which no PEER can run: those are then left out.
    """
    if checkout:
        return {name: with_peer_files(text, checkout) for name, text in programs.items()}
    borrowers = [name for name, text in programs.items() if PEER_INCLUDE.search(text)]
    if borrowers:
        outcome = "left out" if peer else "run on (chrkanren numbers)"
        print(f"With no --checkout, these are {outcome}: {', '.join(borrowers)}")
    return {name: PEER_INCLUDE.sub(NUMBERS, text) for name, text in programs.items()
            if not (peer and name in borrowers)}


class SizedProgram(NamedTuple):
    """A program that defines (benchmark size), and its counterpart in Prolog."""
    text: str
    prolog: Path
    size: int
    expected: str

    def call(self, times=1):
        return f"(benchmark {times * self.size})"


def sized_programs(folder):
    """The programs of FOLDER by name, from the lines `NAME SIZE ANSWER` of its sizes.txt."""
    directory = BENCHMARKS / folder
    lines = (directory / "sizes.txt").read_text().splitlines()
    return {name: SizedProgram(source(directory / f"{name}.scm"), directory / f"{name}.pl",
                               int(size), expected)
            for name, size, expected in (line.split(maxsplit=2) for line in lines if line)}
