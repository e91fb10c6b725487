"""Gecode before and after symtool, on the smallest instance of each problem in a collection.

python benchmarks/suite.py FOLDER [--seconds N]

The modeller's own `symmetry_breaking_constraint` calls are off on both sides.
"""

from __future__ import annotations

import argparse
import math
import sys
from collections import Counter
from pathlib import Path

from racing import Result, race
from speed import instances

from symtool import formats, pipeline
from symtool.breaking import Choices
from symtool.errors import SymtoolError
from symtool.formats import ReadOptions


def verdict(before: Result, after: Result) -> str:
    if before.answer is None and after.answer is None:
        old, new = (math.inf if result.best is None else result.best for result in (before, after))
        return f"unfinished with {'the same' if new == old else 'a better' if new < old else 'a worse'} bound"
    if before.answer is None or after.answer is None:
        return "better" if after.answer else "worse"
    if before.answer != after.answer:
        return "WRONG"
    ratio = (after.failures + 10) / (before.failures + 10)  # a handful of failures is no difference
    return "better" if ratio < 0.8 else "worse" if ratio > 1.25 else "level"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("collection", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="Gecode's time for each run")
    options = parser.parse_args()
    print("| Problem | Before: failures | time | After: failures | time | |\n|---|--:|--:|--:|--:|---|")
    verdicts = Counter[str]()
    for name, (source, *data) in instances(options.collection):
        try:
            model = formats.read(str(source), None, ReadOptions(tuple(map(str, data)), replace_breaking=True))
            if not pipeline.plan(model, pipeline.Detection(), Choices())[1].steps:
                verdicts["nothing added"] += 1
                continue
            before = race(model, None, "gecode", options.seconds)
        except SymtoolError:
            verdicts["could not be run unbroken"] += 1
            continue
        after = race(model, Choices(), "gecode", options.seconds)
        verdicts[verdict(before, after)] += 1
        print(f"| {name} | {before.cells()} | {after.cells()} | {verdict(before, after)} |", flush=True)
    print("\n" + ", ".join(f"{count} {word}" for word, count in verdicts.most_common()))
    return 1 if verdicts["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main())
