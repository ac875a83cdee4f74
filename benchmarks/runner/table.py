"""Print results as Markdown tables, a row at a time."""
from statistics import geometric_mean, median
from typing import Union


def row(name: str, *cells: Union[str, float]) -> None:
    """Print a row.  Numbers get about three significant digits."""
    texts = (cell if isinstance(cell, str) else figure(cell) for cell in cells)
    print(f"| {name:22} |", *(f"{text:>12} |" for text in texts), flush=True)


def figure(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:#.3g}"


def heading(title: str, name: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(name, *columns)
    print("|" + "-" * 24 + "|" + ("-" * 13 + ":|") * len(columns), flush=True)


def summary(what: str, ratios: dict[str, float]) -> None:
    """Print the centre and the extremes of RATIOS, a dictionary by program."""
    if len(ratios) > 1:
        lowest, *_, highest = sorted(ratios, key=lambda name: ratios[name])
        print(f"\n{what}: geometric mean {figure(geometric_mean(ratios.values()))}, "
              f"median {figure(median(ratios.values()))}, "
              f"lowest {figure(ratios[lowest])} ({lowest}), "
              f"highest {figure(ratios[highest])} ({highest})")
