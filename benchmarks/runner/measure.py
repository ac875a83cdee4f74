"""Run programs in fresh processes, and collect their time, memory and answers."""
import os
import shlex
import subprocess
from pathlib import Path
from statistics import median
from typing import Iterable, NamedTuple

GUILE = shlex.split(os.environ.get("GUILE_COMMAND", "build/pre-inst-env guile"))
DRIVER = Path(__file__).with_name("driver.scm").read_text()
MARKER = "\nbenchmark-report\n"

Command = list[str]


class BenchmarkError(Exception):
    """A program could not be run, or gave the wrong answers."""


class OutOfTime(BenchmarkError):
    """A process did not end within the limit."""


class Result(NamedTuple):
    seconds: float
    megabytes: float
    answers: str


def require_same_answers(name: str, expected: str, found: str) -> None:
    if found != expected:
        start = max(0, len(os.path.commonprefix([expected, found])) - 40)
        raise BenchmarkError(f"{name}: the answers differ; from character {start}:\n"
                             f"  {expected[start:start + 160]}\n  {found[start:start + 160]}")


class Bench:
    """Where programs are written, and how they are timed."""

    def __init__(self, directory: Path, runs: int, cpu: bool, timeout: int) -> None:
        self.directory = directory.resolve()
        self.directory.mkdir(parents=True, exist_ok=True)
        self.runs, self.cpu, self.timeout = runs, cpu, timeout

    def execute(self, command: Command, **variables: str) -> str:
        """Run COMMAND with these extra environment VARIABLES, and return its output."""
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.directory / "cache"),
                       "GUILE_AUTO_COMPILE": "1", **variables}
        try:
            done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, text=True,
                                  capture_output=True, timeout=self.timeout)
        except OSError as error:
            raise BenchmarkError(f"cannot run {command[0]}: {error.strerror}") from error
        except subprocess.TimeoutExpired as error:
            raise OutOfTime(f"{shlex.join(command)} took over {self.timeout} s") from error
        if done.returncode != 0:
            raise BenchmarkError(f"{shlex.join(command)} ended with status {done.returncode}:\n"
                                 f"{done.stderr[-2000:]}")
        return done.stdout

    def write(self, name: str, text: str) -> Path:
        path = self.directory / f"{name}.scm"
        path.write_text(text)
        return path

    def script(self, name: str, text: str, call: str) -> Path:
        """Write a file that loads TEXT and reports on the expression CALL."""
        return self.write(name, f"{DRIVER}\n{text}\n(report-benchmark (lambda () {call}))\n")

    def prepare(self, command: Command) -> Command:
        """Let COMMAND load its program once, so that no timed run pays for Guile's compiler."""
        self.execute(command, BENCHMARK_LOAD_ONLY="1")
        return command

    def ours(self, name: str, text: str, call: str = "(benchmark)") -> Command:
        """A command that measures TEXT in chrkanren."""
        return self.prepare([*GUILE, "--auto-compile", str(self.script(name, text, call))])

    def peer(self, peer: str, name: str, text: str, call: str = "(benchmark)") -> Command:
        """A command that measures TEXT in the system that the command line PEER starts."""
        return self.prepare([*shlex.split(peer), str(self.script(f"{name}-peer", text, call))])

    def measure_once(self, command: Command) -> Result:
        output = self.execute(command)
        if MARKER not in output:
            raise BenchmarkError(f"{shlex.join(command)} did not run the benchmark:\n{output}")
        elapsed, processor, kilobytes, *answers = output.split(MARKER, 1)[1].split()
        return Result(float(processor if self.cpu else elapsed), int(kilobytes) / 1024,
                      " ".join(answers))

    def measure(self, *commands: Command) -> list[Result]:
        """One Result for each command.  They take turns, so that drift affects all alike."""
        rounds = [[self.measure_once(command) for command in commands] for _ in range(self.runs)]
        return [summarize(command, results) for command, results in zip(commands, zip(*rounds))]

    def compare(self, name: str, *commands: Command) -> list[Result]:
        """As `measure`, for commands that must all give the same answers."""
        results = self.measure(*commands)
        for result in results:
            require_same_answers(name, results[0].answers, result.answers)
        return results


def summarize(command: Command, results: Iterable[Result]) -> Result:
    seconds, megabytes, answers = zip(*results)
    for later in answers:
        require_same_answers(f"repeated runs of {command[-1]}", answers[0], later)
    # Other work on the machine, or on its host, only ever adds time.
    return Result(min(seconds), median(megabytes), answers[0])
