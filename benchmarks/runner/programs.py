"""Find the benchmark programs, and assemble each into one self-contained text."""
import re
from pathlib import Path
from typing import NamedTuple, Optional, TypeVar

from .measure import BenchmarkError

BENCHMARKS = Path(__file__).resolve().parent.parent
CHRKANREN = "(use-modules (chrkanren))\n"
MINIKANREN = "(use-modules (chrkanren minikanren))\n"

INCLUDE = re.compile(r'^\(include "([^"]+)"\)$', re.MULTILINE)
PEER_INCLUDE = re.compile(r'^\(include-from-peer "([^"]+)"(?: (\S+))?\)$', re.MULTILINE)
MODULE_HEADER = re.compile(r"^\(define-module .*\n(?: .*\n)*", re.MULTILINE)
RELATION_DOCSTRING = re.compile(r'^(\(defrel .*\n) +"(?:[^"\\]|\\.)*"\n', re.MULTILINE)

Entry = TypeVar("Entry")


def source(path: Path) -> str:
    """The text of PATH, with each top-level `include` replaced by the file's definitions.

    An included library loses its module header and its docstrings, which peers do not accept.
    """
    text = RELATION_DOCSTRING.sub(r"\1", MODULE_HEADER.sub("", path.read_text()))
    return INCLUDE.sub(lambda match: source(path.parent / match[1]), text)


def with_peer_files(text: str, checkout: Optional[Path]) -> str:
    """TEXT, with each top-level `(include-from-peer FILE [NAME])` replaced from CHECKOUT.

    It stands for the whole file, or for the definition of NAME in it.
    """
    def contents(match: re.Match[str]) -> str:
        if not checkout:
            raise BenchmarkError(f"{match[1]} comes from the peer: name its --checkout")
        try:
            whole = (checkout / match[1]).read_text()
        except OSError as error:
            raise BenchmarkError(f"cannot read {error.filename}: {error.strerror}") from error
        return definition(match[2], whole, match[1]) if match[2] else whole
    return PEER_INCLUDE.sub(contents, text)


def definition(name: str, text: str, file: str) -> str:
    """The top-level form of TEXT that defines NAME: its first line, and the indented ones after."""
    found = re.search(rf"^\(define\S* \({re.escape(name)} .*\n(?: .*\n)*", text, re.MULTILINE)
    if not found:
        raise BenchmarkError(f"{file} does not define {name}")
    return found[0]


def select(available: dict[str, Entry], names: list[str]) -> dict[str, Entry]:
    """The entries of the dictionary AVAILABLE that NAMES asks for: all, if it is empty."""
    for name in names:
        if name not in available:
            raise BenchmarkError(f"no benchmark named {name}; there are: {', '.join(available)}")
    return {name: available[name] for name in names or available}


def folder_programs(folder: str) -> dict[str, str]:
    """The text of each program in FOLDER, by name.  Each defines `benchmark`."""
    paths = sorted((BENCHMARKS / folder).glob("*.scm"), key=lambda path: path.stem)
    return {path.stem: source(path) for path in paths}


class SizedProgram(NamedTuple):
    """A program that defines (benchmark size), and its counterpart in Prolog, if it has one."""
    text: str
    prolog: Path
    size: int
    expected: str  # empty if only a peer can check the answers

    def call(self, times: int = 1) -> str:
        return f"(benchmark {times * self.size})"


Suite = dict[str, SizedProgram]


def sized_programs(folder: str, sizes: str = "sizes.txt") -> Suite:
    """The programs of FOLDER by name, from the lines `NAME SIZE [ANSWER]` of its file SIZES."""
    directory = BENCHMARKS / folder
    lines = (directory / sizes).read_text().splitlines()
    return {name: SizedProgram(source(directory / f"{name}.scm"), directory / f"{name}.pl",
                               int(size), "".join(answer))
            for name, size, *answer in (line.split(maxsplit=2) for line in lines if line)}


def with_checkout(programs: Suite, checkout: Optional[Path]) -> Suite:
    """PROGRAMS, with the files that they read from CHECKOUT.  With none, those are left out."""
    borrowers = [name for name, program in programs.items() if PEER_INCLUDE.search(program.text)]
    if borrowers and not checkout and len(borrowers) < len(programs):
        print(f"With no --checkout, these are left out: {', '.join(borrowers)}")
        return {name: program for name, program in programs.items() if name not in borrowers}
    return {name: program._replace(text=with_peer_files(program.text, checkout))
            for name, program in programs.items()}
