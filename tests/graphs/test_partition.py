"""Refinement that follows changes, against the naive one that recolours every vertex in every round."""

import random
from collections import Counter

import numpy as np
import pytest

from symtool.graphs import Graph
from symtool.graphs.partition import partition_of
from symtool.graphs.tuning import TUNING
from symtool.limits import Deadline


@pytest.fixture(autouse=True)
def every_path(monkeypatch):
    monkeypatch.setitem(vars(TUNING), "quick_growth", 100)
    monkeypatch.setitem(vars(TUNING), "piece", 7)


def random_graph(rng):
    """Copies of a sparse graph along a path, so that classes are large and split slowly."""
    size, copies = rng.randint(1, 6), rng.randint(1, 12)
    own = [rng.sample(range(size), 2) for _ in range(rng.randint(0, size + 1) * (size > 1))]
    edges = [(a + size * n, b + size * n) for n in range(copies) for a, b in own]
    edges += [(size * n, size * (n + 1)) for n in range(copies - 1) if rng.random() < 0.9]
    return [rng.randrange(2) for _ in range(size)] * copies, edges


def graph_of(colours, edges):
    return Graph(np.array(colours), tuple(np.array(edges, np.intp).reshape(-1, 2).T))


def classes_of(colours):
    return {frozenset(v for v, own in enumerate(colours) if own == colour) for colour in colours}


def naively_refined(colours, edges):
    arcs = {*edges, *(edge[::-1] for edge in edges)}
    while True:
        around = [Counter(colours[b] for a, b in arcs if a == v) for v in range(len(colours))]
        numbers = {}
        finer = [numbers.setdefault((c, frozenset(n.items())), len(numbers)) for c, n in zip(colours, around)]
        if len(numbers) == len(set(colours)):
            return classes_of(colours)
        colours = finer


def test_the_classes_are_the_coarsest_stable_ones():
    for seed in range(150):
        rng = random.Random(seed)
        colours, edges = random_graph(rng)
        partition = partition_of(graph_of(colours, edges), Deadline())
        for step in range(3):
            assert partition.is_stable
            assert classes_of(partition.colours.tolist()) == naively_refined(colours, edges), seed
            sizes = Counter(partition.colours.tolist())
            everyone = np.arange(len(colours))
            assert partition.class_sizes(everyone).tolist() == [sizes[c] for c in partition.colours.tolist()]
            chosen = rng.sample(range(len(colours)), min(len(colours), rng.randint(1, 2)))
            colours = [(step, v) if v in chosen else colour for v, colour in enumerate(colours)]
            partition = partition.individualised(np.array(chosen), Deadline())


@pytest.mark.parametrize("rounds", [1, 300])
def test_colours_do_not_depend_on_the_numbering_even_if_cut_short(rounds, monkeypatch):
    monkeypatch.setitem(vars(TUNING), "splitting_rounds", rounds)
    for seed in range(150):
        rng = random.Random(seed)
        colours, edges = random_graph(rng)
        names = np.array(rng.sample(range(len(colours)), len(colours)))
        other = graph_of(np.array(colours)[names.argsort()], [(names[a], names[b]) for a, b in edges])
        one, two = (partition_of(graph, Deadline()) for graph in (graph_of(colours, edges), other))
        for _ in range(3):
            assert one.colours.tolist() == two.colours[names].tolist(), seed
            chosen = np.array([rng.randrange(len(colours))])
            one, two = one.individualised(chosen, Deadline()), two.individualised(names[chosen], Deadline())


def test_a_permutation_that_breaks_one_edge_of_many_is_no_automorphism():
    ring = [(v, (v + 1) % 40) for v in range(40)]
    turn = (np.arange(40) + 1) % 40
    assert graph_of([0] * 40, ring + ring[:5]).is_automorphism(turn)
    for missing in range(40):
        assert not graph_of([0] * 40, ring[:missing] + ring[missing + 1 :]).is_automorphism(turn)
