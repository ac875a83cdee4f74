"""How the cost of the rule programs grows with their size, the store and the rule base."""
from argparse import Namespace

from . import table
from .measure import Bench, OutOfTime, require_same_answers
from .programs import BENCHMARKS, CHRKANREN, Suite, folder_programs, select, sized_programs, source

LINEAR_PROGRAMS = ["gcd", "machine", "union-find"]  # the work of the others grows faster
FACTOR = 10
CONSTRAINTS = 100_000
RULES = 1_000
GROWTH_SIZES = (25_000, 200_000)


def growth(bench: Bench, options: Namespace) -> None:
    """idioms that must take linear time, at one size and at eight times that"""
    at_two_sizes(bench, select(folder_programs("growth"), options.names))


def cliffs(bench: Bench, options: Namespace) -> None:
    """copies, tables and solvers in uses that must take linear time, at the same two sizes"""
    at_two_sizes(bench, select(folder_programs("cliffs"), options.names))


def at_two_sizes(bench: Bench, programs: dict[str, str]) -> None:
    table.heading("growth = time at the larger size / at the smaller; 8 is linear", "program",
                  *(f"{size:,}, s" for size in GROWTH_SIZES), "growth")
    ratios, unfinished = {}, []
    for name, text in programs.items():
        try:
            small, large = bench.compare(name, *(
                bench.ours(f"{name}-{size}", CHRKANREN + text, f"(benchmark {size})")
                for size in GROWTH_SIZES))
        except OutOfTime:
            unfinished.append(name)
            continue
        require_same_answers(name, "1", small.answers)
        ratios[name] = large.seconds / small.seconds
        table.row(name, small.seconds, large.seconds, ratios[name])
    table.summary("growth", ratios)
    if unfinished:
        raise OutOfTime(f"these took over {bench.timeout} s: {', '.join(unfinished)}")


def scaling(bench: Bench, options: Namespace) -> None:
    """rule programs at ten times their size, and among unrelated constraints and rules"""
    programs = select(sized_programs("rules"), options.names)
    larger(bench, {name: programs[name] for name in programs if name in LINEAR_PROGRAMS})
    crowded(bench, programs)


def larger(bench: Bench, programs: Suite) -> None:
    if programs:
        table.heading(f"At {FACTOR} times the size", "program",
                      "usual, s", "larger, s", "growth", "usual, MB", "larger, MB", "growth")
    for name, program in programs.items():
        usual, large = bench.measure(
            *(bench.ours(f"{name}-x{times}", CHRKANREN + program.text, program.call(times))
              for times in (1, FACTOR)))
        require_same_answers(name, program.expected, usual.answers)
        table.row(name, usual.seconds, large.seconds, large.seconds / usual.seconds,
                  usual.megabytes, large.megabytes, large.megabytes / usual.megabytes)


def crowded(bench: Bench, programs: Suite) -> None:
    table.heading(f"Slow-down among {CONSTRAINTS:,} unrelated constraints or {RULES:,} rules",
                  "program", "alone, s", "constraints", "rules")
    crowd = source(BENCHMARKS / "runner" / "crowd.scm")
    for name, program in programs.items():
        alone, *others = bench.compare(name, *(
            bench.ours(f"{name}-{constraints}-{rules}",
                       f"{CHRKANREN}{crowd}(gather-crowd! {constraints} {rules})\n{program.text}",
                       program.call())
            for constraints, rules in [(0, 0), (CONSTRAINTS, 0), (0, RULES)]))
        require_same_answers(name, program.expected, alone.answers)
        table.row(name, alone.seconds, *(other.seconds / alone.seconds for other in others))
