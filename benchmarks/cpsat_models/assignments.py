"""Items that go into interchangeable bins, machines, colours or vans, as Boolean matrices."""

from __future__ import annotations

import itertools
import random

from ortools.sat.python.cp_model import CpModel

from cpsat_models.parts import booleans, heaviest_go_first, large_clique, lex_at_least


def bins(items: int, draw: random.Random, textbook: bool) -> CpModel:
    model, count = CpModel(), items // 2
    kg = [draw.randint(200, 520) for _ in range(items)]
    packed, (used,) = booleans(model, "packed", items, count), booleans(model, "used", 1, count)
    for row in packed:
        model.add_exactly_one(row)
    for b in range(count):
        model.add(sum(w * row[b] for w, row in zip(kg, packed)) <= 1000 * used[b])
    model.minimize(sum(used))
    if textbook:
        heaviest_go_first(model, packed, kg)
        for early, late in itertools.pairwise(used):
            model.add_implication(late, early)
    return model


def loads(jobs: int, draw: random.Random, textbook: bool) -> CpModel:
    model, machines = CpModel(), 6
    length = [draw.randint(100, 999) for _ in range(jobs)]
    runs, makespan = booleans(model, "runs", jobs, machines), model.new_int_var(0, sum(length), "makespan")
    for row in runs:
        model.add_exactly_one(row)
    for m in range(machines):
        model.add(sum(t * row[m] for t, row in zip(length, runs)) <= makespan)
    model.minimize(makespan)
    if textbook:
        heaviest_go_first(model, runs, length)
    return model


def colouring(vertices: int, draw: random.Random, textbook: bool) -> CpModel:
    model, colours = CpModel(), 13
    edges = [pair for pair in itertools.combinations(range(vertices), 2) if draw.random() < 0.5]
    takes, (used,) = booleans(model, "takes", vertices, colours), booleans(model, "used", 1, colours)
    for row in takes:
        model.add_exactly_one(row)
        for chosen, flag in zip(row, used):
            model.add_implication(chosen, flag)
    for (u, v), c in itertools.product(edges, range(colours)):
        model.add_bool_or(~takes[u][c], ~takes[v][c])
    model.minimize(sum(used))
    if textbook:
        clique = large_clique(vertices, edges)
        for colour, vertex in enumerate(clique):
            model.add(takes[vertex][colour] == 1)
        for early, late in itertools.pairwise(used[len(clique) :]):
            model.add_implication(late, early)
    return model


def nurses(staff: int, draw: random.Random, textbook: bool) -> CpModel:
    model, days, hours = CpModel(), 7, [draw.randint(5, 7), draw.randint(8, 9), draw.randint(10, 12)]
    works = [booleans(model, f"works_{n}", days, 3) for n in range(staff)]
    longest = model.new_int_var(0, 84, "longest")
    for d, (s, needed) in itertools.product(range(days), enumerate([staff // 3, staff // 4, staff // 5])):
        model.add(sum(week[d][s] for week in works) == needed)
    for week in works:
        model.add(sum(h * on for day in week for h, on in zip(hours, day)) <= longest)
        for day in week:
            model.add_at_most_one(day)
        for (today, tomorrow), (a, b) in itertools.product(
            itertools.pairwise(week), [(2, 0), (2, 1), (1, 0)]
        ):
            model.add_bool_or(~today[a], ~tomorrow[b])
        for d in range(days - 4):
            model.add(sum(on for day in week[d : d + 5] for on in day) <= 4)
    model.minimize(longest)
    if textbook:
        for first, second in itertools.pairwise(works):
            lex_at_least(model, [*itertools.chain(*first)], [*itertools.chain(*second)])
    return model


def shop(jobs: int, draw: random.Random, textbook: bool) -> CpModel:
    """Jobs with release times on identical machines, as optional intervals."""
    model, machines = CpModel(), 4
    length = [draw.randint(10, 99) for _ in range(jobs)]
    runs, makespan = booleans(model, "runs", jobs, machines), model.new_int_var(0, sum(length), "makespan")
    starts = [model.new_int_var(draw.randint(0, 40), sum(length), f"start_{j}") for j in range(jobs)]
    for j in range(jobs):
        model.add_exactly_one(runs[j])
        model.add(starts[j] + length[j] <= makespan)
    for m in range(machines):
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(starts[j], length[j], runs[j][m], f"slot_{j}_{m}")
            for j in range(jobs)
        )
    model.minimize(makespan)
    if textbook:
        heaviest_go_first(model, runs, length)
    return model


def fleet(stops: int, draw: random.Random, textbook: bool) -> CpModel:
    """Identical vans, each with a circuit that skips the stops of the others."""
    model, vans = CpModel(), 3
    places = [(draw.randint(0, 60), draw.randint(0, 60)) for _ in range(stops + 1)]
    kg = [draw.randint(2, 9) for _ in range(stops)]
    serves, cost = booleans(model, "serves", stops, vans), []
    for row in serves:
        model.add_exactly_one(row)
    for v in range(vans):
        arcs = [(s + 1, s + 1, ~serves[s][v]) for s in range(stops)]
        for a, b in itertools.permutations(range(stops + 1), 2):
            arcs.append((a, b, model.new_bool_var(f"drives_{v}_{a}_{b}")))
            cost.append(sum(abs(p - q) for p, q in zip(places[a], places[b])) * arcs[-1][2])
        model.add_circuit(arcs)
        model.add(sum(w * row[v] for w, row in zip(kg, serves)) <= sum(kg) // vans + 4)
    model.minimize(sum(cost))
    if textbook:
        heaviest_go_first(model, serves, kg)
    return model


def knapsacks(items: int, draw: random.Random, textbook: bool) -> CpModel:
    """An item may be left behind."""
    model, sacks = CpModel(), 4
    kg = [draw.randint(100, 500) for _ in range(items)]
    worth = [w + draw.randint(0, 60) for w in kg]
    packed = booleans(model, "packed", items, sacks)
    for row in packed:
        model.add(sum(row) <= 1)
    for s in range(sacks):
        model.add(sum(w * row[s] for w, row in zip(kg, packed)) <= sum(kg) // 6)
    model.maximize(sum(value * sum(row) for value, row in zip(worth, packed)))
    if textbook:
        heaviest_go_first(model, packed, kg)
    return model


def speeds(jobs: int, draw: random.Random, textbook: bool) -> CpModel:
    """Three fast machines and three slow ones."""
    model, slowness = CpModel(), [2, 2, 2, 3, 3, 3]
    length = [draw.randint(100, 999) for _ in range(jobs)]
    runs, makespan = booleans(model, "runs", jobs, 6), model.new_int_var(0, 3 * sum(length), "makespan")
    for row in runs:
        model.add(sum(row) == 1)
    for m, factor in enumerate(slowness):
        model.add(sum(factor * t * row[m] for t, row in zip(length, runs)) <= makespan)
    model.minimize(makespan)
    for first in (0, 3) if textbook else ():
        heaviest_go_first(model, [row[first : first + 3] for row in runs], length)
    return model


def teams(people: int, draw: random.Random, textbook: bool) -> CpModel:
    """An integer for each person, channelled to Booleans. The teams' skills should be close."""
    model, count = CpModel(), 5
    skill = [draw.randint(100, 999) for _ in range(people)]
    team = [model.new_int_var(0, count - 1, f"team_{p}") for p in range(people)]
    joins = booleans(model, "joins", people, count)
    low, high = (model.new_int_var(0, sum(skill), name) for name in ("low", "high"))
    for p, t in itertools.product(range(people), range(count)):
        model.add(team[p] == t).only_enforce_if(joins[p][t])
        model.add(team[p] != t).only_enforce_if(~joins[p][t])
    for t in range(count):
        total = sum(s * row[t] for s, row in zip(skill, joins))
        model.add(total >= low)
        model.add(total <= high)
    model.minimize(high - low)
    if textbook:
        heaviest_go_first(model, joins, skill)
    return model


def seating(guests: int, draw: random.Random, textbook: bool) -> CpModel:
    """Tables of equal size; each pair of rivals at one table has a cost."""
    model, tables, cost = CpModel(), 4, []
    sits, rivalry = booleans(model, "sits", guests, tables), [0] * guests
    for row in sits:
        model.add_exactly_one(row)
    for t in range(tables):
        model.add(sum(row[t] for row in sits) <= -(-guests // tables))
    for a, b in itertools.combinations(range(guests), 2):
        if draw.random() < 0.7:
            together, weight = model.new_bool_var(f"together_{a}_{b}"), draw.randint(1, 9)
            for t in range(tables):
                model.add_bool_or(~sits[a][t], ~sits[b][t], together)
            cost.append(weight * together)
            rivalry[a], rivalry[b] = rivalry[a] + weight, rivalry[b] + weight
    model.minimize(sum(cost))
    if textbook:
        heaviest_go_first(model, sits, rivalry)
    return model
