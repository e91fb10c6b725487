"""The CPU time to refute shuffled formulas with cadical: alone, after satsuma, and after symtool.

python benchmarks/sat.py [--seconds N] [--seed N] ['CNFGEN ARGUMENTS' | FORMULA.cnf ...]

Needs `cadical`, and `cnfgen` from PyPI. The columns of `satsuma` and of the checker `dsr-trim` are
left out unless those are on the PATH. Exits 1 if a formula is satisfiable, or a proof is rejected.
"""

from __future__ import annotations

import argparse
import math
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from speed import SYMTOOL

UNSATISFIABLE = 20  # cadical's exit status
FAMILIES = (
    "php 31 30",
    "php 31 30 --functional",
    "rphp 13 18 12",
    "bphp 17 16",
    "parity 25",
    "count 13 3",
    "matching complete 5 5",
    "tseitin first torus 11 12",
    "tseitin 120 4",
    "cliquecoloring 20 9 8",
    "kcolor 13 complete 14",
    "op 62",
    "ram 3 6 18",
    "ram 4 4 18",
    "mchess 14 14",
    "subsetcard 40",
)


class Clock:
    """Runs commands in turn within one limit of CPU time. Past it, `seconds` is infinite."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self.seconds = 0.0

    def run(self, *command: str | Path, status: int = 0) -> bytes:
        if self.seconds == math.inf:
            return b""
        start, limits = sum(os.times()[2:4]), (self._limit, self._limit)
        done = subprocess.run(
            command, capture_output=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, limits)
        )
        self.seconds += sum(os.times()[2:4]) - start
        if self.seconds > self._limit or done.returncode == -signal.SIGKILL:
            self.seconds = math.inf
        elif done.returncode != status:
            sys.exit(f"{' '.join(map(str, command))} exits with {done.returncode}: {done.stderr.decode()}")
        return done.stdout


def refuted(breaker: Sequence[str | Path], folder: Path, limit: int, *drat: str | Path) -> float:
    clock, broken = Clock(limit), folder / "broken.cnf"
    broken.write_bytes(clock.run(*breaker))
    clock.run("cadical", "-q", broken, *drat, status=UNSATISFIABLE)
    return clock.seconds


def timings(formula: Path, folder: Path, limit: int) -> Iterator[tuple[str, float]]:
    yield "Alone", refuted(["cat", formula], folder, limit)
    for mode in ("fix", "lex") if shutil.which("satsuma") else ():
        yield f"satsuma {mode}", refuted(["satsuma", mode, formula], folder, limit)
    yield "symtool", refuted([*SYMTOOL, "break", formula], folder, limit)
    ours, theirs = folder / "break.sr", folder / "solver.drat"
    seconds = refuted([*SYMTOOL, "break", formula, "--proof", ours], folder, limit, theirs, "--no-binary")
    yield "With proof", seconds
    if shutil.which("dsr-trim"):
        clock, verdict = Clock(limit), b""
        if seconds < math.inf:
            ours.write_bytes(ours.read_bytes() + theirs.read_bytes())
            verdict = clock.run("dsr-trim", formula, ours)
            if clock.seconds < math.inf and b"s VERIFIED UNSAT" not in verdict:
                sys.exit(f"dsr-trim rejects the proof for {formula}")
        yield "Its check", clock.seconds if seconds < math.inf else math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("formulas", nargs="*", default=FAMILIES, help="unsatisfiable ones to use instead")
    parser.add_argument("--seconds", type=int, default=10, help="for each cell of the table")
    parser.add_argument("--seed", default="1", help="of the shuffle, and of random graphs")
    options = parser.parse_args()
    for program in ("cadical", "cnfgen"):
        if not shutil.which(program):
            parser.error(f"{program} is not on the PATH")
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.formulas:
            if not (formula := Path(name)).is_file():
                formula = Path(scratch) / "formula.cnf"
                generator = ["cnfgen", "-q", "-S", options.seed, "-o", str(formula)]
                subprocess.run([*generator, *name.split(), "-T", "shuffle"], check=True)
            rows.append(row := dict(timings(formula, Path(scratch), options.seconds)))
            if len(rows) == 1:
                print(f"| Formula | {' | '.join(row)} |\n|---|{'--:|' * len(row)}")
            cells = (f"{seconds:.2f}" if seconds < math.inf else "–" for seconds in row.values())
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
    finished = (str(sum(row[column] < math.inf for row in rows)) for column in rows[0])
    print(f"| Finished, of {len(rows)} | {' | '.join(finished)} |")


if __name__ == "__main__":
    main()
