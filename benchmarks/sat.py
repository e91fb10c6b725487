"""The time to refute six shuffled symmetric formulas with cadical, after symtool and after satsuma.

python benchmarks/sat.py [--seconds N] [FORMULA.cnf ...]

Needs `cadical` and `satsuma` on the PATH. satsuma is given the better of its two modes.
"""

from __future__ import annotations

import argparse
import math
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from speed import SYMTOOL, clique_colouring, dimacs, pigeonhole, ramsey

UNSATISFIABLE = 20  # cadical's exit status
FORMULAS = {
    "pigeonhole-30": pigeonhole(30),
    "pigeonhole-100": pigeonhole(100),
    "clique-colouring-20-8": clique_colouring(20, 8),
    "ramsey-3-5-14": ramsey(3, 5, 14),
    "ramsey-3-6-18": ramsey(3, 6, 18),
    "ramsey-4-4-18": ramsey(4, 4, 18),
}


def seconds_to_refute(command: Sequence[str | Path], limit: float) -> float:
    """Of the whole pipe into cadical; infinite past the limit."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as breaker:
        try:
            solver = subprocess.run(
                ["cadical", "-q"], stdin=breaker.stdout, capture_output=True, timeout=limit
            )
        except subprocess.TimeoutExpired:
            breaker.kill()
            return math.inf
    if solver.returncode != UNSATISFIABLE:
        sys.exit(f"cadical did not refute the output of {' '.join(map(str, command))}")
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="unsatisfiable formulas to use instead")
    parser.add_argument("--seconds", type=float, default=20)
    options = parser.parse_args()
    for program in ("cadical", "satsuma"):
        if not shutil.which(program):
            parser.error(f"{program} is not on the PATH")

    def shown(seconds: float) -> str:
        return f"{seconds:.2f} s" if seconds < math.inf else f"over {options.seconds:g} s"

    print("| Formula | satsuma + cadical | symtool + cadical |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        made = (dimacs(Path(scratch) / f"{name}.cnf", clauses) for name, clauses in FORMULAS.items())
        for path in options.files or made:
            theirs = min(
                seconds_to_refute(["satsuma", mode, path], options.seconds) for mode in ("fix", "lex")
            )
            ours = seconds_to_refute([*SYMTOOL, "break", path], options.seconds)
            print(f"| {path.stem} | {shown(theirs)} | {shown(ours)} |", flush=True)


if __name__ == "__main__":
    main()
