"""What each of the engine's optimisations gains, in instructions, on every suite."""
import shutil
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple, Optional

from . import table
from .instructions import Counter
from .measure import GUILE, Bench, BenchmarkError, OutOfTime, require_same_answers
from .programs import (CHRKANREN, MINIKANREN, folder_programs, select, sized_programs,
                       with_checkout)

MINIKANREN_SUITES = ["peer", "search"]
LINEAR_SUITES = ["growth", "cliffs"]
SUITES = [*MINIKANREN_SUITES, "relations", "rules", "tables", "fd", *LINEAR_SUITES]
LINEAR_SIZE = 4000


class Program(NamedTuple):
    suite: str
    name: str
    text: str
    call: str

    def __str__(self) -> str:
        return f"{self.suite}/{self.name}"


class Counts(NamedTuple):
    """A program's instructions with all on, and without each technique: None if out of time."""
    program: Program
    usual: int
    without: dict[str, Optional[int]]


def techniques(bench: Bench, options: Namespace) -> None:
    """instructions with each technique off over those with all on; a NAME is a technique"""
    if not shutil.which("valgrind"):
        raise BenchmarkError("counting instructions needs valgrind")
    chosen = list(select(dict.fromkeys(technique_names(bench)), options.names))
    suites = options.suites or [suite for suite in SUITES if options.checkout or suite != "peer"]
    programs = [program for suite in dict.fromkeys(suites)
                for program in small_programs(suite, options.checkout)]
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(lambda program: count(bench, program, chosen), programs))
    counts = [result for result in results if result]
    for technique in chosen:
        if options.each:
            show_programs(technique, counts)
        show_suites(technique, counts)
    unfinished = [str(program) for program, result in zip(programs, results) if not result]
    if unfinished:
        raise OutOfTime(f"with all on, these took over {bench.timeout} s: {', '.join(unfinished)}")


def technique_names(bench: Bench) -> list[str]:
    listing = bench.execute(
        [*GUILE, "-c", "(use-modules (chrkanren engine)) (display (techniques))"])
    return listing.strip("()").split()


def small_programs(suite: str, checkout: Optional[Path]) -> list[Program]:
    if suite in LINEAR_SUITES:
        return [Program(suite, name, CHRKANREN + text, f"(benchmark {LINEAR_SIZE})")
                for name, text in folder_programs(suite).items()]
    imports = MINIKANREN if suite in MINIKANREN_SUITES else CHRKANREN
    programs = with_checkout(sized_programs(suite, "small-sizes.txt"), checkout)
    return [Program(suite, name, imports + program.text, program.call())
            for name, program in programs.items()]


def count(bench: Bench, program: Program, chosen: list[str]) -> Optional[Counts]:
    """None if the program is out of time even with all on."""
    counter = Counter(bench, f"{program.suite}-{program.name}", program.text, program.call)
    try:
        usual = counter.without("")
    except OutOfTime:
        return None

    def without(technique: str) -> Optional[int]:
        try:
            instructions, answers = counter.without(technique)
        except OutOfTime:
            return None
        require_same_answers(f"{program} without {technique}", usual.answers, answers)
        return instructions

    return Counts(program, usual.instructions, {each: without(each) for each in chosen})


def show_programs(technique: str, counts: list[Counts]) -> None:
    table.heading(f"{technique}: millions of instructions", "program", "suite", "on", "off", "gain")
    for program, usual, without in counts:
        off = without[technique]
        if off is None:
            table.row(program.name, program.suite, usual / 1e6, "out of time", "")
        else:
            table.row(program.name, program.suite, usual / 1e6, off / 1e6, off / usual)


def show_suites(technique: str, counts: list[Counts]) -> None:
    table.heading(f"{technique}: gain = instructions with it off / on; the mean is geometric",
                  "suite", "mean", "lowest", "in", "highest", "in")
    gains: dict[str, dict[str, float]] = {}
    unfinished = []
    for program, usual, without in counts:
        off = without[technique]
        if off is None:
            unfinished.append(str(program))
        else:
            gains.setdefault(program.suite, {})[program.name] = off / usual
    for suite, by_name in gains.items():
        ranked = sorted((gain, name) for name, gain in by_name.items())
        table.row(suite, geometric_mean(by_name.values()), *ranked[0], *ranked[-1])
    if unfinished:
        print(f"\nOut of time without it, and not in the means: {', '.join(unfinished)}")
