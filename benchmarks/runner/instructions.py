"""Count a program's machine instructions with valgrind.  Counts repeat where times do not."""
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from .measure import GUILE, MARKER, Bench, BenchmarkError


class Count(NamedTuple):
    instructions: int
    answers: str


class Counter:
    """Counts the instructions of one call, less those of loading its program."""

    def __init__(self, bench: Bench, name: str, text: str, call: str) -> None:
        self.bench = bench
        # `ours` compiles the script now, so no count includes Guile's compiler.
        self.arguments = bench.ours(name, text, call)[len(GUILE):]
        self.loading = self.whole_process(BENCHMARK_LOAD_ONLY="1").instructions

    def without(self, technique: str) -> Count:
        """The count with TECHNIQUE off, or with all on if it is empty."""
        instructions, answers = self.whole_process(CHRKANREN_WITHOUT=technique)
        return Count(instructions - self.loading, answers)

    def whole_process(self, **variables: str) -> Count:
        with tempfile.TemporaryDirectory() as scratch:
            counts = Path(scratch, "counts")
            valgrind = ["valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=no",
                        f"--cachegrind-out-file={counts}"]
            # Parallel marking would make the collector's share differ from run to run.
            output = self.bench.execute([*GUILE[:-1], *valgrind, GUILE[-1], *self.arguments],
                                        GC_MARKERS="1", **variables)
            summary = re.search(r"^summary: (\d+)", counts.read_text(), re.MULTILINE)
        if not summary:
            raise BenchmarkError(f"valgrind gave no count for {self.arguments[-1]}")
        # A report starts with two times and a size.
        return Count(int(summary[1]), " ".join(output.partition(MARKER)[2].split()[3:]))
