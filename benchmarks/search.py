"""Race symtool against the symmetry breaking that a textbook gives each model.

python benchmarks/search.py [--solver NAME] [--instances FILE] [--seconds N] [--slack N] [--chart FILE.svg]

A list of instances has a line for each: a model that stands beside the list, the answer, and the data.
The textbook's breaking is whatever the model marks with symmetry_breaking_constraint, which may be nothing.
"""

from __future__ import annotations

import argparse
import math
import sys
from html import escape
from pathlib import Path
from statistics import geometric_mean

from racing import Result, race

from symtool import formats
from symtool.breaking import Choices
from symtool.formats import ReadOptions

MODELS = Path(__file__).resolve().parent / "models"


def chart(ratios: dict[str, float]) -> str:
    """A bar for each instance, on a logarithmic scale, from the line where the two are level."""
    left, decade, row, decades = 250, 130, 20, 3
    level, bottom = left + decades * decade, 50 + row * len(ratios)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {level + 90} {bottom + 30}" '
        'font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
        '<text x="10" y="22" font-size="15">Failures with symtool ÷ those with textbook breaking</text>',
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


def _cells(result: Result) -> str:
    return f"{result.failures:,}{'+' * (result.answer is None)} | {result.seconds - result.planning:.2f} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--solver", default="gecode")
    parser.add_argument("--instances", type=Path, default=MODELS / "instances.txt")
    parser.add_argument("--seconds", type=float, default=30, help="the solver's time for each run")
    parser.add_argument("--slack", type=int, default=1, help="failures added to both sides of a ratio")
    parser.add_argument("--chart", type=Path)
    options = parser.parse_args()
    print("| Instance | Answer | Textbook: failures | time | symtool: failures | time | planning | Ratio |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    ratios, times, wrong = {}, [], 0
    for line in options.instances.read_text().splitlines():
        if line.startswith("#"):
            continue
        name, answer, data = line.split()
        path, definitions = options.instances.with_name(f"{name}.mzn"), tuple(data.split(";"))
        textbook, ours = (
            race(
                formats.read(str(path), None, ReadOptions((), definitions, bool(choices))),
                choices,
                options.solver,
                options.seconds,
            )
            for choices in (None, Choices())
        )
        label = f"{name} {', '.join(definition.partition('=')[2] for definition in definitions)}"
        ratios[label] = (ours.failures + options.slack) / (textbook.failures + options.slack)
        times.append((textbook, ours))
        wrong += ours.answer not in (answer, None)
        sides = f"{_cells(textbook)} | {_cells(ours)} | {ours.planning:.2f} s"
        print(f"| {label} | {ours.answer or '?'} | {sides} | {ratios[label]:.3f} |", flush=True)
    print(f"\nRatio: geometric mean {geometric_mean(ratios.values()):.2f}, worst {max(ratios.values()):.2f}")
    for side, results in zip(("Textbook", "symtool"), zip(*times)):
        late = sum(result.answer is None for result in results)
        print(f"{side}: {sum(result.seconds for result in results):.0f} s in all, {late} out of time")
    print(f"{wrong} wrong")
    if options.chart:
        options.chart.write_text(chart(ratios))
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
