"""Commands that measure a program's twin in Prolog, and print the same report as driver.scm."""
from pathlib import Path

from .measure import Bench, Command
from .programs import SizedProgram

SWI_DRIVER = Path(__file__).with_name("swi-driver.pl")
GNU_DRIVER = Path(__file__).with_name("gnu-driver.pl")


def swi(_bench: Bench, program: SizedProgram) -> Command:
    return ["swipl", "-O", "-g", f"report_benchmark({program.size})", "-t", "halt",
            str(SWI_DRIVER), str(program.prolog)]


def gnu(bench: Bench, program: SizedProgram) -> Command:
    """GNU Prolog's solver has names of its own, so its twins are in gnu/.  They run compiled."""
    twin = program.prolog.parent / "gnu" / program.prolog.name
    executable = str(bench.directory / f"{twin.stem}-gnu")
    bench.execute(["gplc", "--no-top-level", "-o", executable, str(twin), str(GNU_DRIVER)])
    return [executable, str(program.size)]
