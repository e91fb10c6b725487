#!/usr/bin/env python3
"""How fast symtool is, in CPU time and as ratios within one run.

    speed.py [--suite FOLDER [--solver NAME]] [--against CHECKOUT] [--keep FOLDER] [SECTION ...]

The sections are suite, largest, bibd, growth, large and cnf. All but the first two generate their own inputs.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, permutations
from pathlib import Path
from statistics import median
from typing import NamedTuple

SECTIONS = ("suite", "largest", "bibd", "growth", "large", "cnf")
SYMTOOL = (sys.executable, "-m", "symtool")
# A child's peak memory starts at its parent's, so a small process starts each command.
LAUNCHER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status)
"""
COMPILE_PATIENCE = 20  # seconds; a problem that MiniZinc needs longer for is left out

Clause = Sequence[tuple[bool, object]]  # each literal is a sign and any name for its variable


class Cost(NamedTuple):
    seconds: float  # of CPU, with those of child processes
    megabytes: float  # at the peak

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:6,.0f} MB"


def cost_of(command: Sequence[str | Path], checkout: Path | None = None) -> Cost:
    """`python -m symtool` runs the package in `checkout`, if there is one."""
    launcher = [sys.executable, "-S", "-c", LAUNCHER]
    measured = subprocess.run([*launcher, *command], cwd=checkout, capture_output=True, check=True)
    seconds, peak = map(float, measured.stdout.split())
    return Cost(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


class Run(NamedTuple):
    cost: Cost
    order: str
    notes: list[str]  # each says what a limit cut short

    def __str__(self) -> str:
        order = self.order if len(self.order) < 12 else f"1e{len(self.order) - 1}"
        return "  ".join((str(self.cost), f"order {order}", *self.notes))


def run_break(model: Path, folder: Path, *options: str) -> Run:
    """The run that is timed writes no report, as a user's would not."""
    command = [*SYMTOOL, "break", str(model), *options]
    report = folder / "report.json"
    cost_of([*command, "--report", report])
    found = json.loads(report.read_text())
    return Run(cost_of(command), found["order"], found["warnings"])


def instances(collection: Path, largest: bool = False) -> Iterator[tuple[str, list[Path]]]:
    """Of each problem, the model with its smallest data file, or its largest."""
    for problem in sorted({model.parent for model in collection.rglob("*.mzn")}):
        models = sorted(m for m in problem.glob("*.mzn") if "solve" in m.read_text(errors="replace"))
        data = sorted((f.stat().st_size, f) for f in problem.rglob("*") if f.suffix in (".dzn", ".json"))
        if models:
            name = "-".join(problem.relative_to(collection).parts)
            yield name, [models[0], *(file for _, file in (data[-1:] if largest else data[:1]))]


def suite(folder: Path, collection: Path, solver: str, largest: bool) -> None:
    which = "largest instance, if that is 1 MB or more" if largest else "smallest instance"
    print(f"symtool break on the FlatZinc of each problem's {which}, against MiniZinc's compile")
    runs, ratios = {}, []
    for name, files in instances(collection, largest):
        flat = folder / f"{name}.fzn"
        command = [
            "minizinc",
            "--solver",
            solver,
            "-c",
            *map(str, files),
            "--fzn",
            str(flat),
            "--no-output-ozn",
        ]
        command += ["-D", "mzn_ignore_symmetry_breaking_constraints=true"]
        try:
            compiled = cost_of([*command, "--time-limit", str(1000 * COMPILE_PATIENCE)])
        except subprocess.CalledProcessError:
            continue
        if flat.exists() and flat.stat().st_size > 1e6 * largest:
            runs[name] = run_break(flat, folder)
            ratios.append(runs[name].cost.seconds / compiled.seconds)
    if not runs:
        sys.exit(f"MiniZinc compiled nothing under {collection}")
    for name in sorted(runs, key=lambda name: (not runs[name].notes, -runs[name].cost.seconds))[:8]:
        print(f"  {name:34}{runs[name]}")
    symmetric, cut = (
        sum(run.order != "1" for run in runs.values()),
        sum(bool(run.notes) for run in runs.values()),
    )
    seconds = median(run.cost.seconds for run in runs.values())
    print(f"  {len(runs)} models, {symmetric} symmetric, {cut} cut short")
    print(f"  median {seconds:.2f} s, {median(ratios):.1f} x the compile; at worst {max(ratios):.1f} x")


def flatzinc(
    path: Path, domains: Iterable[str], constraints: Iterable[str], introduced: Iterable[str] = ()
) -> Path:
    """The output variables are x0, x1, ..."""
    declarations = [f"var {domain}: x{number};" for number, domain in enumerate(domains)]
    size = len(declarations)
    declarations += (
        f"var {declaration} :: var_is_introduced :: is_defined_var;" for declaration in introduced
    )
    declarations.append(f"array [1..{size}] of var int: x :: output_array([1..{size}]) = {xs(range(size))};")
    path.write_text(
        "\n".join((*declarations, *(f"constraint {c};" for c in constraints), "solve satisfy;\n"))
    )
    return path


def xs(numbers: Iterable[int], prefix: str = "x") -> str:
    return "[" + ",".join(f"{prefix}{number}" for number in numbers) + "]"


def total(numbers: Sequence[int], bound: int, prefix: str = "x") -> str:
    return f"int_lin_eq({[1] * len(numbers)},{xs(numbers, prefix)},{bound})"


def bibd(folder: Path, v: int = 31, b: int = 155, r: int = 15, k: int = 3) -> None:
    print(f"BIBD {v} x {b}: the whole of symtool break, against bliss alone on the graph; best of three")
    constraints = [total(range(i * b, i * b + b), r) for i in range(v)]
    constraints += [total(range(j, v * b, b), k) for j in range(b)]
    products = 0
    for i, h in combinations(range(v), 2):
        for j in range(b):
            constraints.append(
                f"int_times(x{i * b + j},x{h * b + j},p{products}) :: defines_var(p{products})"
            )
            products += 1
        constraints.append(total(range(products - b, products), 1, "p"))
    path = flatzinc(
        folder / "bibd.fzn", ["0..1"] * (v * b), constraints, (f"0..1: p{n}" for n in range(products))
    )
    searches = graph_searches(path)
    # In turns, so that a change in the machine's load falls on all alike.
    rounds = [(run_break(path, folder), [cpu_seconds(work) for work in searches]) for _ in range(3)]
    run = min(run for run, _ in rounds)
    guessing, default, tuned = map(min, zip(*(seconds for _, seconds in rounds)))
    print(f"  bliss         {default:6.2f} s by default, {tuned:.2f} s tuned as symtool runs it")
    print(f"  symtool break {run}  {run.cost.seconds / default:.2f} x and {run.cost.seconds / tuned:.2f} x")
    print(f"  its search    {guessing:6.2f} s  {guessing / default:.2f} x and {guessing / tuned:.2f} x")


def cpu_seconds(work: Callable[[], object]) -> float:
    return timeit.timeit(work, timer=time.process_time, number=1)


def graph_searches(path: Path) -> list[Callable[[], object]]:
    """For the generators of a model's graph: symtool's search, bliss by default, and bliss tuned."""
    from symtool import formats
    from symtool.detection import Role, detect
    from symtool.graphs import automorphisms
    from symtool.graphs.engines import bliss_graph
    from symtool.limits import Deadline

    literals = detect(formats.read(str(path))).literals
    assert literals is not None
    graph, tiers, theirs = literals.graph, [literals.has_role(Role.OUTPUT)], bliss_graph(literals.graph)
    return [
        lambda: automorphisms(graph, tiers, "auto", Deadline()),
        lambda: theirs.automorphism_group(color=graph.colours.tolist()),
        lambda: theirs.automorphism_group(sh="fsm", color=graph.colours.tolist()),
    ]


def colouring(path: Path, megabytes: int) -> Path:
    """A random graph in four interchangeable colours."""
    rng, size = random.Random(megabytes), 5_500 * megabytes
    edges = (rng.sample(range(size), 2) for _ in range(4 * size))
    ring = ((a, (a + 1) % size) for a in range(0, size, 2))
    return flatzinc(
        path, ["1..4"] * size, (f"int_ne(x{a},x{b})" for pairs in (ring, edges) for a, b in pairs)
    )


def random_clauses(megabytes: int) -> Iterator[Clause]:
    rng, size = random.Random(megabytes), 11_000 * megabytes
    for _ in range(4 * size):
        yield [(rng.random() < 0.5, variable) for variable in rng.sample(range(size), 3)]


def growth(folder: Path, against: Path | None) -> None:
    print("symtool break as the file grows; last, its time per megabyte against the first's")
    colourings = [colouring(folder / f"colouring-{size}.fzn", size) for size in (4, 40)]
    formulas = [dimacs(folder / f"random-{size}.cnf", random_clauses(size)) for size in (1, 5, 20)]
    for paths in (colourings, formulas):
        rates = []
        for path in paths:
            run, size = run_break(path, folder), path.stat().st_size / 1e6
            rates.append(run.cost.seconds / size)
            print(f"  {path.name:18}{size:5.1f} MB {run}  {rates[-1] / rates[0]:.2f}")
            if against:
                other = cost_of([*SYMTOOL, "break", path.resolve(), "--time-limit", "inf"], against)
                print(
                    f"  {'the other checkout':26} {other}  ours is {run.cost.seconds / other.seconds:.2f} x"
                )


def large(folder: Path, n: int = 10_000) -> None:
    print("symtool break on large domains and large groups")
    triangles = [(a + i, a + j) for a in range(0, 3_000, 3) for i, j in combinations(range(3), 2)]
    models = {
        "million-values": (["1..1000000"] * 10, [f"all_different_int({xs(range(10))})"]),
        "many-in-a-sum": (["0..9"] * n, [total(range(n), n)]),
        "many-different": ([f"1..{n}"] * n, [f"all_different_int({xs(range(n))})"]),
        "many-free": (["0..9"] * n, []),
        "unlike-sums": (
            ["0..9"] * 3_000,
            [
                f"int_lin_le([{a + 1},{a + 1},{a + 1},1],{xs((a, a + 1, a + 2, 2_999))},{9 * a + 18})"
                for a in range(0, 2_997, 3)
            ],
        ),
        "like-triangles": (["1..4"] * 3_000, [f"int_ne(x{a},x{b})" for a, b in triangles]),
    }
    for name, (domains, constraints) in models.items():
        print(f"  {name:34}{run_break(flatzinc(folder / f'{name}.fzn', domains, constraints), folder)}")


def dimacs(path: Path, clauses: Iterable[Clause]) -> Path:
    """Shuffled, so that the numbering gives no structure away."""
    rng, listed = random.Random(path.name), list(clauses)
    names = list(dict.fromkeys(name for clause in listed for _, name in clause))
    rng.shuffle(names)
    rng.shuffle(listed)
    numbers = {name: number for number, name in enumerate(names, 1)}
    lines = (
        " ".join(str(numbers[name] if sign else -numbers[name]) for sign, name in c) + " 0\n" for c in listed
    )
    path.write_text(f"p cnf {len(names)} {len(listed)}\n" + "".join(lines))
    return path


def pigeonhole(holes: int) -> Iterator[Clause]:
    for pigeon in range(holes + 1):
        yield [(True, (pigeon, hole)) for hole in range(holes)]
    for pair in combinations(range(holes + 1), 2):
        yield from ([(False, (pigeon, hole)) for pigeon in pair] for hole in range(holes))


def ramsey(red: int, blue: int, vertices: int) -> Iterator[Clause]:
    for sign, size in ((False, red), (True, blue)):
        for clique in combinations(range(vertices), size):
            yield [(sign, edge) for edge in combinations(clique, 2)]


def clique_colouring(vertices: int, k: int) -> Iterator[Clause]:
    """A graph with a clique of k vertices and a colouring in k - 1 colours."""
    for place in range(k):
        yield [(True, ("member", place, v)) for v in range(vertices)]
    for v in range(vertices):
        yield [(True, ("colour", v, colour)) for colour in range(k - 1)]
        yield from ([(False, ("member", place, v)) for place in pair] for pair in combinations(range(k), 2))
    for edge in combinations(range(vertices), 2):
        for places in permutations(range(k), 2):
            yield [(True, edge), *((False, ("member", place, v)) for place, v in zip(places, edge))]
        for colour in range(k - 1):
            yield [(False, edge), *((False, ("colour", v, colour)) for v in edge)]


def cnf(folder: Path) -> None:
    from symtool import formats, pipeline

    print("Detection and recognising the structure, in this process; then the whole of symtool break")
    formulas = {
        "pigeonhole-30": pigeonhole(30),
        "pigeonhole-100": pigeonhole(100),
        "ramsey-3-5-14": ramsey(3, 5, 14),
        "clique-colouring-20-8": clique_colouring(20, 8),
    }
    for name, clauses in formulas.items():
        path = dimacs(folder / f"{name}.cnf", clauses)
        model, start = formats.read(str(path)), sum(os.times()[:4])
        generators = pipeline.detect(model, pipeline.Detection()).group.short_generators
        seconds = sum(os.times()[:4]) - start
        print(f"  {name:22}{seconds:5.2f} s, {len(generators):3} generators {run_break(path, folder)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--suite", type=Path, help="a folder of MiniZinc problems, one folder each")
    parser.add_argument("--solver", default="gecode", help="whose library MiniZinc compiles the suite with")
    parser.add_argument("--against", type=Path, help="another checkout of symtool, to run beside in growth")
    parser.add_argument("--keep", type=Path, help="leave the generated inputs in this folder")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if {"suite", "largest"} & set(options.sections) and not options.suite:
        parser.error("the sections suite and largest need --suite FOLDER")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for section in options.sections or SECTIONS:
            if section == "growth":
                growth(folder, options.against)
            elif section not in ("suite", "largest"):
                {"bibd": bibd, "large": large, "cnf": cnf}[section](folder)
            elif options.suite:
                suite(folder, options.suite, options.solver, section == "largest")


if __name__ == "__main__":
    main()
