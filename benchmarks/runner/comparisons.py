"""The suites that time the same programs in chrkanren and in another system."""
from argparse import Namespace
from typing import Callable, Optional

from . import prolog, table
from .measure import Bench, Command, require_same_answers
from .programs import (CHRKANREN, MINIKANREN, SizedProgram, Suite, select, sized_programs,
                       with_checkout)


def search(bench: Bench, options: Namespace) -> None:
    """miniKanren programs, against faster-miniKanren"""
    programs = with_checkout(select(sized_programs("search"), options.names), options.checkout)
    scheme_suite(bench, programs, MINIKANREN, options.peer)


def peer_programs(bench: Bench, options: Namespace) -> None:
    """faster-miniKanren's own programs, from its checkout, against it"""
    programs = with_checkout(select(sized_programs("peer"), options.names), options.checkout)
    scheme_suite(bench, programs, MINIKANREN, options.peer)


def paper(bench: Bench, options: Namespace) -> None:
    """an interpreter of the paper's prototype, from its checkout, against it"""
    programs = with_checkout(select(sized_programs("paper"), options.names), options.checkout)
    scheme_suite(bench, programs, CHRKANREN, options.peer)


def relations(bench: Bench, options: Namespace) -> None:
    """plain relations on known data, against SWI-Prolog"""
    prolog_suite(bench, "relations", options.names, SWI=prolog.swi)


def rules(bench: Bench, options: Namespace) -> None:
    """rule programs, against SWI-Prolog's CHR"""
    prolog_suite(bench, "rules", options.names, SWI=prolog.swi)


def tables(bench: Bench, options: Namespace) -> None:
    """facts and tabled relations, against SWI-Prolog's indexing and tabling"""
    prolog_suite(bench, "tables", options.names, SWI=prolog.swi)


def fd(bench: Bench, options: Namespace) -> None:
    """standard finite-domain models, against SWI-Prolog's clpfd and GNU Prolog"""
    prolog_suite(bench, "fd", options.names, SWI=prolog.swi, GNU=prolog.gnu)


def solvers(bench: Bench, options: Namespace) -> None:
    """small finite-domain puzzles solved many times, against SWI-Prolog's clpfd"""
    prolog_suite(bench, "solvers", options.names, SWI=prolog.swi)


def scheme_suite(bench: Bench, programs: Suite, imports: str, peer: Optional[str]) -> None:
    if peer:
        beside_peer(bench, programs, imports, peer)
        return
    table.heading("chrkanren alone; answers are not checked", "program", "seconds", "peak MB")
    for name, program in programs.items():
        [ours] = bench.measure(bench.ours(name, imports + program.text, program.call()))
        table.row(name, ours.seconds, ours.megabytes)


def beside_peer(bench: Bench, programs: Suite, imports: str, peer: str) -> None:
    table.heading("speed-up = peer's time / ours; memory = our peak / peer's", "program",
                  "ours, s", "peer, s", "speed-up", "ours, MB", "peer, MB", "memory")
    speed, memory = {}, {}
    for name, program in programs.items():
        ours, theirs = bench.compare(name, bench.ours(name, imports + program.text, program.call()),
                                     bench.peer(peer, name, program.text, program.call()))
        speed[name] = theirs.seconds / ours.seconds
        memory[name] = ours.megabytes / theirs.megabytes
        table.row(name, ours.seconds, theirs.seconds, speed[name],
                  ours.megabytes, theirs.megabytes, memory[name])
    table.summary("speed-up", speed)
    table.summary("memory", memory)


def prolog_suite(bench: Bench, folder: str, names: list[str],
                 **systems: Callable[[Bench, SizedProgram], Command]) -> None:
    """Compare with each of SYSTEMS, which makes the command that measures a program's twin.

    SWI-Prolog comes first."""
    programs = select(sized_programs(folder), names)
    table.heading("speed-up = Prolog's time / ours", "program", "size", "ours, s",
                  *(column for system in systems for column in (f"{system}, s", "speed-up")),
                  "ours, MB", "SWI, MB")
    speed: dict[str, dict[str, float]] = {system: {} for system in systems}
    for name, program in programs.items():
        ours, *others = bench.compare(
            name, bench.ours(name, CHRKANREN + program.text, program.call()),
            *(command(bench, program) for command in systems.values()))
        require_same_answers(name, program.expected, ours.answers)
        cells = []
        for system, theirs in zip(systems, others):
            speed[system][name] = theirs.seconds / ours.seconds
            cells += [theirs.seconds, speed[system][name]]
        table.row(name, str(program.size), ours.seconds, *cells,
                  ours.megabytes, others[0].megabytes)
    for system in systems:
        table.summary(f"speed-up over {system}", speed[system])
