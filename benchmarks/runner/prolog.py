"""Commands that measure a program's twin in Prolog, and print the same report as driver.scm."""
from pathlib import Path

SWI_DRIVER = (
    "get_time(W0), statistics(process_cputime, C0), benchmark({size}, Answer),"
    "get_time(W1), statistics(process_cputime, C1), W is W1 - W0, C is C1 - C0,"
    "format('~nbenchmark-report~n~w~n~w~n0~n~w', [W, C, Answer])")
GNU_DRIVER = Path(__file__).with_name("gnu-driver.pl")


def swi(_bench, program):
    goal = SWI_DRIVER.format(size=program.size)
    return ["swipl", "-O", "-g", goal, "-t", "halt", str(program.prolog)]


def gnu(bench, program):
    """GNU Prolog's solver has names of its own, so its twins are in gnu/.  They run compiled."""
    twin = program.prolog.parent / "gnu" / program.prolog.name
    executable = str(bench.directory / f"{twin.stem}-gnu")
    bench.execute(["gplc", "--no-top-level", "-o", executable, str(twin), str(GNU_DRIVER)])
    return [executable, str(program.size)]
