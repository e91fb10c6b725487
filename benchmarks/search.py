"""Race symtool against the symmetry breaking that a textbook gives each model.

python benchmarks/search.py [--solver NAME] [--instances FILE ...] [--routes R ...] [--chart FILE.svg]

A list of instances has a line for each: a model that stands beside the list, the answer, and the data.
The textbook's breaking is whatever the model marks with symmetry_breaking_constraint, which may be nothing.
The routes are `break` to FlatZinc (flat), to MiniZinc (source), with `--general` (general), and
to FlatZinc with `--tune` (tuned).
Each has its failures, and the CPU time of solving alone.
"""

from __future__ import annotations

import argparse
import math
import sys
import tempfile
from html import escape
from pathlib import Path
from statistics import geometric_mean

from racing import Result, race

import symtool
from symtool import formats
from symtool.backends import find_solver
from symtool.breaking import Choices
from symtool.formats import ReadOptions

MODELS = Path(__file__).resolve().parent / "models"


def chart(ratios: dict[str, float]) -> str:
    """A bar for each instance, on a logarithmic scale, from the line where the two are level."""
    left, decade, row, decades = 330, 130, 20, 3
    level, bottom = left + decades * decade, 50 + row * len(ratios)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {level + 90} {bottom + 30}" '
        'font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
        '<text x="10" y="22" font-size="15">Failures with symtool ÷ those with breaking by hand</text>',
    ]
    for power in range(decades + 1):
        x = level - power * decade
        parts.append(f'<path d="M{x} 40V{bottom}" stroke="{"#ccc" if power else "black"}"/>')
        parts.append(f'<text x="{x}" y="{bottom + 18}" text-anchor="middle">{10**-power:g}</text>')
    for place, (name, ratio) in enumerate(sorted(ratios.items(), key=lambda item: item[1])):
        y, end = 50 + row * place, level + decade * math.log10(min(max(ratio, 10**-decades), 2))
        parts.append(f'<text x="{left - 10}" y="{y + 10}" text-anchor="end">{escape(name)}</text>')
        parts.append(f'<path d="M{level} {y + 6}H{end:.0f}" stroke="#0072b2" stroke-width="13"/>')
        parts.append(f'<text x="{max(level, end) + 6:.0f}" y="{y + 10}">{ratio:.2g}</text>')
    return "\n".join([*parts, "</svg>\n"])


def by_route(route: str, path: Path, definitions: tuple[str, ...], solver: str, seconds: float) -> Result:
    model = formats.read(str(path), None, ReadOptions((), definitions, route != "hand"))
    if route in ("hand", "flat"):
        return race(model, None if route == "hand" else Choices(), solver, seconds)
    with tempfile.TemporaryDirectory() as scratch:
        if route in ("source", "general"):
            written, options = f"{scratch}/broken.mzn", ReadOptions((), definitions)
            try:
                symtool.break_symmetry(model, general=route == "general").save(written)
            except symtool.NotApplicableError:  # nothing is proved
                return race(model, None, solver, seconds)
        else:
            written, options = f"{scratch}/broken.fzn", ReadOptions()
            target = find_solver(solver).target
            symtool.break_symmetry(model, to="fzn", target=target, tune=True, solver=solver).save(written)
        return race(formats.read(written, None, options), None, solver, seconds)


def _cells(result: Result) -> str:
    return f"{result.failures:,}{'+' * (result.answer is None)} | {result.seconds - result.planning:.2f} s"


def table(instances: Path, options: argparse.Namespace) -> tuple[dict[str, float], int]:
    """Prints it. Returns the first route's ratios, and the number of wrong answers."""
    routes = options.routes
    print(f"| Instance | Answer | By hand | time | {' | '.join(f'{route} | time' for route in routes)} |")
    print("|---|---|" + "--:|" * (2 + 2 * len(routes)))
    ratios, wrong = {route: dict[str, float]() for route in routes}, 0
    for line in instances.read_text().splitlines():
        if line.startswith("#"):
            continue
        name, answer, data = line.split()
        path, definitions = instances.with_name(f"{name}.mzn"), tuple(data.split(";"))
        hand, *ours = (
            by_route(route, path, definitions, options.solver, options.seconds) for route in ("hand", *routes)
        )
        label = f"{name} {', '.join(definition.partition('=')[2] for definition in definitions)}"
        for route, result in zip(routes, ours):
            ratios[route][label] = (result.failures + options.slack) / (hand.failures + options.slack)
            wrong += result.answer not in (answer, None)
        print(f"| {label} | {answer} | {' | '.join(map(_cells, (hand, *ours)))} |", flush=True)
    print()
    for route, own in ratios.items():
        print(f"{route}: geometric mean {geometric_mean(own.values()):.2f}, worst {max(own.values()):.2f}")
    print(f"{wrong} wrong\n")
    return ratios[routes[0]], wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--solver", default="gecode")
    parser.add_argument("--instances", type=Path, nargs="+", default=[MODELS / "instances.txt"])
    parser.add_argument(
        "--routes", nargs="+", choices=("flat", "source", "general", "tuned"), default=["flat"]
    )
    parser.add_argument("--seconds", type=float, default=30, help="the solver's time for each run")
    parser.add_argument("--slack", type=int, default=1, help="failures added to both sides of a ratio")
    parser.add_argument("--chart", type=Path)
    options = parser.parse_args()
    tables = [table(instances, options) for instances in options.instances]
    if options.chart:
        options.chart.write_text(chart({name: r for ratios, _ in tables for name, r in ratios.items()}))
    return 1 if any(wrong for _, wrong in tables) else 0


if __name__ == "__main__":
    sys.exit(main())
