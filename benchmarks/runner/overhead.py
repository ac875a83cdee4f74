"""The costs around a search: importing, compiling or not compiling, and idle rule libraries."""
import json
from argparse import Namespace
from pathlib import Path
from typing import Optional

from . import table
from .measure import GUILE, Bench, Command
from .programs import MINIKANREN, Suite, select, sized_programs, with_checkout, with_peer_files

LIBRARIES = "".join(f"(use-modules ((chrkanren {name}) #:select ()))\n"
                    for name in ["sets", "fd", "booleans"])


def overhead(bench: Bench, options: Namespace) -> None:
    """import and compile time; search programs uncompiled, and with unused libraries loaded"""
    programs = sized_programs("search")
    chosen = select(dict.fromkeys(["import", "compile", *programs]), options.names)
    if "import" in chosen:
        importing(bench)
    if "compile" in chosen and (options.checkout or options.names):
        compiling(bench, options.peer, options.checkout)
    searches = {name: programs[name] for name in chosen if name in programs}
    searching(bench, with_checkout(searches, options.checkout))


def scheme_string(path: Path) -> str:
    return json.dumps(str(path), ensure_ascii=False)


def importing(bench: Bench) -> None:
    table.heading("Importing, in a fresh process", "module", "milliseconds")
    for name, module in [("chrkanren", "(chrkanren)"), ("minikanren", "(chrkanren minikanren)")]:
        call = f"(module? (resolve-interface '{module}))"
        command = bench.ours(f"import-{name}", "", call)
        bench.execute(command)  # if the module has yet to be compiled, let that happen now
        [result] = bench.measure(command)
        table.row(module, 1000 * result.seconds)


def compiling(bench: Bench, peer: Optional[str], checkout: Optional[Path]) -> None:
    text = with_peer_files('(include-from-peer "full-interp.scm")', checkout)
    path = bench.write("interpreter", text)
    program = f"""
        (use-modules (system base compile))
        (define here (current-module))
        (define (benchmark)
          (string? (compile-file {scheme_string(path)} #:env here
                                 #:output-file {scheme_string(path.with_suffix(".go"))})))"""
    commands = {"chrkanren": bench.ours("compile", MINIKANREN + program)}
    if peer:
        commands["peer"] = bench.peer(peer, "compile", program)
    table.heading(f"Compiling an interpreter of {len(text.splitlines())} lines",
                  "system", "seconds")
    for name, result in zip(commands, bench.compare("compile", *commands.values())):
        table.row(name, result.seconds)


def uncompiled(bench: Bench, name: str, text: str, call: str) -> Command:
    """A command that gives TEXT to Guile's evaluator, which never compiles."""
    path = bench.script(f"{name}-uncompiled", text, call)
    return bench.prepare([*GUILE, "-c", f"(primitive-load {scheme_string(path)})"])


def searching(bench: Bench, programs: Suite) -> None:
    if programs:
        table.heading("Slow-down with unused rule libraries loaded, and when not compiled",
                      "program", "usual, s", "libraries", "uncompiled")
    idle, evaluated = {}, {}
    for name, program in programs.items():
        text, call = program.text, program.call()
        usual, *others = bench.compare(
            name, bench.ours(name, MINIKANREN + text, call),
            bench.ours(f"{name}-libraries", MINIKANREN + LIBRARIES + text, call),
            uncompiled(bench, name, MINIKANREN + text, call))
        idle[name], evaluated[name] = (other.seconds / usual.seconds for other in others)
        table.row(name, usual.seconds, idle[name], evaluated[name])
    table.summary("libraries", idle)
    table.summary("uncompiled", evaluated)
