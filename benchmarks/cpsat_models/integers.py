"""Colours, amounts and places, as integer variables."""

from __future__ import annotations

import itertools
import random

from ortools.sat.python.cp_model import CpModel

from cpsat_models.parts import booleans, large_clique


def registers(vertices: int, draw: random.Random, textbook: bool) -> CpModel:
    """Colouring with an integer for each vertex; the largest is minimised."""
    model, colours = CpModel(), 14
    edges = [pair for pair in itertools.combinations(range(vertices), 2) if draw.random() < 0.5]
    colour = [model.new_int_var(0, colours - 1, f"colour[{v}]") for v in range(vertices)]
    largest = model.new_int_var(0, colours - 1, "largest")
    for u, v in edges:
        model.add(colour[u] != colour[v])
    model.add_max_equality(largest, colour)
    model.minimize(largest)
    for value, vertex in enumerate(large_clique(vertices, edges) if textbook else ()):
        model.add(colour[vertex] == value)
    return model


def lots(products: int, draw: random.Random, textbook: bool) -> CpModel:
    """How many units of each product each of six lines makes. The textbook sorts the lines by load."""
    model, lines = CpModel(), 6
    orders = [(draw.randint(100, 999), draw.randint(2, 5)) for _ in range(products)]
    made = [[model.new_int_var(0, 5, f"made[{p},{k}]") for k in range(lines)] for p in range(products)]
    makespan = model.new_int_var(0, sum(time * units for time, units in orders), "makespan")
    for (_, units), row in zip(orders, made):
        model.add(sum(row) == units)
    busy = [sum(time * row[k] for (time, _), row in zip(orders, made)) for k in range(lines)]
    for load in busy:
        model.add(load <= makespan)
    model.minimize(makespan)
    for more, less in itertools.pairwise(busy if textbook else ()):
        model.add(more >= less)
    return model


def rolls(widths: int, draw: random.Random, textbook: bool) -> CpModel:
    """Cutting stock: how many pieces of each width come from each roll."""
    model = CpModel()
    orders = [(draw.randint(22, 48), draw.randint(2, 6)) for _ in range(widths)]
    count = sum(width * wanted for width, wanted in orders) // 100 + 4
    cut = [[model.new_int_var(0, 4, f"cut[{w},{r}]") for r in range(count)] for w in range(widths)]
    (used,) = booleans(model, "used", 1, count)
    for (_, wanted), row in zip(orders, cut):
        model.add(sum(row) >= wanted)
    for r in range(count):
        model.add(sum(width * row[r] for (width, _), row in zip(orders, cut)) <= 100 * used[r])
    model.minimize(sum(used))
    for early, late in itertools.pairwise(used if textbook else ()):
        model.add_implication(late, early)
    return model


def strip(kinds: int, draw: random.Random, textbook: bool) -> CpModel:
    """Three copies of each rectangle, in a strip that is as short as it can be."""
    model, across, along = CpModel(), [], []
    length = model.new_int_var(0, 200, "length")
    for k in range(kinds):
        width, height, xs = draw.randint(3, 11), draw.randint(3, 11), []
        for copy in range(3):
            x, y = (
                model.new_int_var(0, 200, f"x_{k}_{copy}"),
                model.new_int_var(0, 20 - height, f"y_{k}_{copy}"),
            )
            along.append(model.new_fixed_size_interval_var(x, width, ""))
            across.append(model.new_fixed_size_interval_var(y, height, ""))
            model.add(x + width <= length)
            xs.append(x)
        for early, late in itertools.pairwise(xs if textbook else ()):
            model.add(early <= late)
    model.add_no_overlap_2d(along, across)
    model.minimize(length)
    return model
