"""One experiment from each paper whose methods symtool has: all solutions on Gecode, unbroken and broken.

python benchmarks/papers.py [--seconds N]
"""

from __future__ import annotations

import argparse
from pathlib import Path

from racing import race

from symtool import formats
from symtool.breaking import Choices
from symtool.formats import ReadOptions

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
PIGEONS = """
parameters: {n: 8}
variables:
  x: {shape: [n], domain: 0..n}
constraints:
  - all(any(x[i] == value for i in range(n)) for value in 0..n)
search: x
"""
ROUND_TABLE = """
parameters: {n: 8}
variables:
  seat: {shape: [n], domain: 1..n}
constraints:
  - all(count(seat, guest) <= (2 if guest == 1 else 1) for guest in 1..n)
  - all(seat[i] + seat[(i + 1) % n] <= n + 3 for i in range(n))
search: seat
"""


def example(name: str, search: str) -> str:
    text = (EXAMPLES / f"{name}.yaml").read_text()
    return text if "\nsearch:" in text else f"{text}search: {search}\n"


EXPERIMENTS = (
    ("Walsh 2006: Schur, 13 balls, 3 boxes", example("schur", "box"), "n=13 boxes=3", "precedence"),
    ("Walsh 2006: Schur, 15 balls, 3 boxes", example("schur", "box"), "n=15 boxes=3", "precedence"),
    ("Law and Lee: golfers as sets, 3-2-3", example("golfers-sets", "team"), "", "precedence"),
    ("Walsh 2007: 8 variables, 9 values", PIGEONS, "", "precedence"),
    ("Kiziltan: BIBD 7, 7, 3, 3, 1", example("bibd", "m"), "", "double-lex"),
    ("Kiziltan: BIBD 7, 7, 3, 3, 1", example("bibd", "m"), "", "multiset"),
    ("Puget: graceful K3 × P2", example("graceful", "label"), "", "puget"),
    ("Vismara and Coletta: 8 seats, μ = 2", ROUND_TABLE, "", "mu"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=60, help="Gecode's time for each run")
    seconds = parser.parse_args().seconds
    print("| Experiment | Strategy | Solutions | broken | Failures | broken |")
    print("|---|---|--:|--:|--:|--:|")
    for title, text, data, strategy in EXPERIMENTS:
        model = formats.parse(text, "yaml", title, ReadOptions(definitions=tuple(data.split())))
        results = [
            race(model, choices, "gecode", seconds, listing=True) for choices in (None, Choices(strategy))
        ]
        cells = [f"{int(result.answer):,}" if result.answer else "?" for result in results]
        cells += [f"{result.failures:,}{'+' * (result.answer is None)}" for result in results]
        print(f"| {title} | `{strategy}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
