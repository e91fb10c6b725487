"""Small models, and their classes by brute force."""

import itertools
from pathlib import Path

from symtool import formats, pipeline
from symtool.backends import find_solver
from symtool.backends.goals import without_objective
from symtool.formats import ReadOptions
from symtool.model import Domain

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# Each shows the group acting on another kind of point.
KINDS = {
    "whole variables": """
variables: {m: {shape: [3, 3], domain: 0..2}}
constraints:
  - all(sum(m[i, :]) == 2 for i in range(3))
  - all(sum(m[:, j]) <= 3 for j in range(3))
""",
    "values and variables": """
variables: {x: {shape: [6], domain: [-3, 0, 4, 9]}}
constraints: ["all(x[i] != x[(i + 1) % 6] for i in range(6))"]
""",
    "values that stay put": """
variables: {x: {shape: [4], domain: 1..5}}
constraints:
  - all(x[i] != x[i + 1] or x[i] == 1 for i in range(3))
  - count(x, 2) <= 1
""",
    "literals": """
variables: {square: {shape: [4, 4], domain: 1..4}}
constraints:
  - all(all_different(square[i, :]) for i in range(4))
  - all(all_different(square[:, j]) for j in range(4))
""",
    "set elements": """
variables: {s: {shape: [3], set_of: 1..5}}
constraints:
  - all(card(t) == 2 for t in s)
  - not all(5 in t for t in s)
""",
    "reflected wide variables": """
variables: {x: {shape: [2], domain: 0..3000}}
constraints: ["x[0] + x[1] == 3000", "x[0] - x[1] <= 8", "x[1] - x[0] <= 8"]
""",
    "independent factors": """
variables:
  a: {shape: [3, 3], domain: bool}
  b: {shape: [3], domain: 1..3}
  c: 0..1
constraints:
  - all(sum(a[i, :]) <= 1 for i in range(3))
  - all(sum(a[:, j]) <= 2 for j in range(3))
  - sum(b) + 2 * c <= 5
""",
    "an objective": """
variables: {x: {shape: [5], domain: 0..2}}
constraints: ["all(x[i] + x[(i + 1) % 5] >= 1 for i in range(5))"]
minimize: sum(x)
""",
}


def example(name, **parameters):
    options = ReadOptions(definitions=tuple(f"{key}={value}" for key, value in parameters.items()))
    return formats.read(str(EXAMPLES / f"{name}.yaml"), options=options)


def as_tuple(model, solution):
    return tuple(solution[variable] for variable in model.output_names())


def solutions_left(model, steps=()):
    """All feasible ones."""
    solver = find_solver()
    run = solver.run(*pipeline.flatten(without_objective(model), steps, solver.target), all_solutions=True)
    solutions = list(run)
    assert run.status in ("complete", "unsatisfiable")
    return solutions


def image(symmetry, generator, solution):
    """Point by point, from what a `Point` is said to mean."""
    result = dict(solution)
    for source, target in generator.mapping().items():
        (cell, value), (other, other_value) = symmetry.points[source], symmetry.points[target]
        own = solution[cell.variable]
        if cell.element is not None:
            element = Domain.of([other.element])
            members = result[other.variable]
            result[other.variable] = members | element if cell.element in own else members - element
        elif value is None:
            result[other.variable] = own
        elif not cell.values:
            result[other.variable] = own if value == other_value else cell.low + cell.high - own
        elif own == value:
            result[other.variable] = other_value
    return result


def class_numbers(symmetry, solutions):
    """For each solution as a tuple, the number of its orbit, by following the generators."""
    model, numbers, counter = symmetry.model, {}, itertools.count()
    for start in solutions:
        if as_tuple(model, start) not in numbers:
            number = numbers[as_tuple(model, start)] = next(counter)
            orbit = [start]
            for solution in orbit:
                for generator in symmetry.group.generators:
                    moved = image(symmetry, generator, solution)
                    if as_tuple(model, moved) not in numbers:
                        numbers[as_tuple(model, moved)] = number
                        orbit.append(moved)
    assert len(numbers) == len(solutions)
    return numbers
