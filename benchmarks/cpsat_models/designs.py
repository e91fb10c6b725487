"""Combinatorial objects. The seed chooses among a few sizes."""

from __future__ import annotations

import itertools
import random

from ortools.sat.python.cp_model import CpModel

from cpsat_models.parts import booleans, lex_at_least


def golfers(_: int, draw: random.Random, textbook: bool) -> CpModel:
    groups, size, weeks = draw.choice([(4, 3, 5), (5, 3, 6), (5, 4, 4), (4, 4, 5), (6, 3, 5), (5, 4, 5)])
    model, players = CpModel(), groups * size
    plays = [booleans(model, f"plays_{w}", players, groups) for w in range(weeks)]
    for week in plays:
        for row in week:
            model.add_exactly_one(row)
        for column in zip(*week):
            model.add(sum(column) == size)
    for a, b in itertools.combinations(range(players), 2):
        meet = [model.new_bool_var(f"meet_{a}_{b}_{w}") for w in range(weeks)]
        for (week, met), g in itertools.product(zip(plays, meet), range(groups)):
            model.add_bool_or(~week[a][g], ~week[b][g], met)
        model.add_at_most_one(meet)
    if textbook:
        for p, row in enumerate(plays[0]):
            model.add(row[p // size] == 1)
        for week, p in itertools.product(plays[1:], range(size)):
            model.add(week[p][p] == 1)
    return model


def design(_: int, draw: random.Random, textbook: bool) -> CpModel:
    """A balanced incomplete block design."""
    v, b, r, k, overlap = draw.choice(
        [(15, 21, 7, 5, 2), (16, 20, 5, 4, 1), (12, 22, 11, 6, 5), (10, 30, 9, 3, 2), (19, 19, 9, 9, 4)]
    )
    model = CpModel()
    holds = booleans(model, "holds", v, b)
    columns = list(zip(*holds))
    for line, total in [*((row, r) for row in holds), *((column, k) for column in columns)]:
        model.add(sum(line) == total)
    for first, second in itertools.combinations(holds, 2):
        both = [model.new_bool_var("") for _ in first]
        for x, y, z in zip(first, second, both):
            model.add_multiplication_equality(z, x, y)
        model.add(sum(both) == overlap)
    for lines in (holds, columns) if textbook else ():
        for first, second in itertools.pairwise(lines):
            lex_at_least(model, first, second)
    return model


def girth(vertices: int, draw: random.Random, textbook: bool) -> CpModel:
    """The most edges with no cycle of three or four. The textbook sorts the vertices by degree."""
    model, everyone = CpModel(), range(vertices + draw.randrange(2))
    edge = {}
    for u, v in itertools.combinations(everyone, 2):
        edge[u, v] = edge[v, u] = model.new_bool_var(f"edge_{u}_{v}")
    for length in (3, 4):
        for cycle in itertools.permutations(everyone, length):
            if cycle[0] == min(cycle) and cycle[1] < cycle[-1]:
                model.add_bool_or(~edge[cycle[k - 1], cycle[k]] for k in range(length))
    model.maximize(sum(edge[pair] for pair in itertools.combinations(everyone, 2)))
    degrees = [sum(edge[u, v] for v in everyone if v != u) for u in everyone]
    for more, fewer in itertools.pairwise(degrees if textbook else ()):
        model.add(more >= fewer)
    return model


def code(_: int, draw: random.Random, textbook: bool) -> CpModel:
    """The largest binary code of some length, weight and distance. The textbook fixes one word."""
    length, weight, distance = draw.choice(
        [(9, 4, 4), (10, 4, 4), (11, 3, 4), (11, 5, 6), (10, 5, 4), (12, 4, 6)]
    )
    model, words = CpModel(), list(map(frozenset, itertools.combinations(range(length), weight)))
    chosen = [model.new_bool_var(f"chosen_{k}") for k in range(len(words))]
    for (a, x), (b, y) in itertools.combinations(zip(words, chosen), 2):
        if len(a ^ b) < distance:
            model.add_bool_or(~x, ~y)
    model.maximize(sum(chosen))
    if textbook:
        model.add(chosen[0] == 1)
    return model


def armies(side: int, draw: random.Random, textbook: bool) -> CpModel:
    """Two equal armies of queens at peace. The textbook puts more white queens in the top half."""
    model, side = CpModel(), side + draw.randrange(2)
    white, black = (booleans(model, name, side, side) for name in ("white", "black"))
    for (r, c), (s, d) in itertools.product(itertools.product(range(side), repeat=2), repeat=2):
        if r == s or c == d or abs(r - s) == abs(c - d):
            model.add_bool_or(~white[r][c], ~black[s][d])
    model.add(sum(map(sum, white)) == sum(map(sum, black)))
    model.maximize(sum(map(sum, white)))
    if textbook:
        model.add(sum(map(sum, white[: side // 2])) >= sum(map(sum, white[-(side // 2) :])))
    return model
