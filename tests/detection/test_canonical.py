import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

from symtool import formats, pipeline
from symtool.detection import canonical
from symtool.detection.canonical import Classes, Colouring, ImageLabelling
from symtool.groups import Group, Permutation, images
from symtool.limits import Deadline
from symtool.pipeline import Detection
from tests.workflows.cases import KINDS, as_tuple, class_numbers, example, solutions_left

OUTPUTS = Detection(outputs_only=True)
LABELLINGS = {
    "image": lambda symmetry, factor: ImageLabelling(factor),
    "literal graph": canonical.by_literal_graph,
    "incidence": lambda symmetry, factor: canonical.by_incidence(factor) or ImageLabelling(factor),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_labelling_gives_the_orbits_and_their_sizes(kind, monkeypatch):
    model = formats.parse(KINDS[kind], "yaml")
    symmetry, solutions = pipeline.detect(model, OUTPUTS), solutions_left(model)
    numbers = class_numbers(symmetry, solutions)
    sizes = Counter(numbers.values())
    assert 1 < len(sizes) < len(solutions)
    sample = random.Random(1).sample(solutions, min(80, len(solutions)))
    for labelling in LABELLINGS.values():
        monkeypatch.setattr(canonical, "labelling", labelling)
        classes = Classes(symmetry)
        pairs = {(classes.key(solution), numbers[as_tuple(model, solution)]) for solution in sample}
        assert len(pairs) == len({key for key, _ in pairs}) == len({number for _, number in pairs})
        for solution in sample[:15]:
            assert classes.size(solution) == sizes[numbers[as_tuple(model, solution)]]


@pytest.mark.parametrize("name", LABELLINGS)
def test_between_gives_an_element_that_does_it(name):
    symmetry = pipeline.detect(example("latin"), OUTPUTS)
    (factor,) = symmetry.group.factors
    labelling, colouring = LABELLINGS[name](symmetry, factor), Colouring(symmetry.points)
    firsts = {}
    for solution in solutions_left(symmetry.model)[::40]:
        colours = colouring.colours(colouring.values(solution))
        first = firsts.setdefault(labelling.form(colours), colours)
        element = labelling.between(colours, first)
        assert (colours[element] == first).all()
        assert Permutation.from_dense(element) in symmetry.group


@pytest.mark.parametrize(
    ("name", "kind"),
    [("latin", "all"), ("graphs", "declared"), ("binary-matrix", "declared"), ("bibd", "all")],
)
def test_familiar_structures_get_the_small_graph(name, kind):
    (factor,) = pipeline.detect(example(name), Detection(kind, outputs_only=True)).group.factors
    assert canonical.by_incidence(factor) is not None


def test_the_small_graph_is_refused_where_it_has_more_symmetry():
    model = formats.parse(KINDS["values and variables"], "yaml")
    (factor,) = pipeline.detect(model, OUTPUTS).group.factors
    assert canonical.by_incidence(factor) is None


@pytest.mark.parametrize("seed", range(15))
def test_smallest_image_against_every_element(seed, monkeypatch):
    monkeypatch.setitem(vars(images.TUNING), "merged_images", 2)
    rng = np.random.default_rng(seed)
    cells = rng.permutation(12).reshape(3, 4)
    swaps = [Permutation.exchanging(m[i], m[i + 1]) for m in (cells, cells.T) for i in range(len(m) - 1)]
    (factor,) = Group(12, swaps).factors
    elements = factor.chain.elements()
    smallest = images.SmallestImages(12, factor.chain, factor.structure.actions)
    colours = rng.integers(2 + seed % 2, size=12)
    found, expected = smallest.of(colours), min(colours[elements].tolist())
    assert found.colours.tolist() == colours[found.element].tolist() == expected
    assert found.stabiliser == colours[elements].tolist().count(expected)


def test_repeated_colours_on_many_lines_stay_cheap_and_exact():
    swaps = [Permutation.from_mapping({a: b, b: a}) for a, b in itertools.pairwise(range(44))]
    (factor,) = Group(44, swaps).factors
    assert ImageLabelling(factor).stabiliser(np.arange(44) % 2) == math.factorial(22) ** 2


def test_classes_outlast_the_clock_of_detection(monkeypatch):
    model = example("binary-matrix", rows=4, columns=4)
    symmetry = pipeline.detect(model, Detection("declared", outputs_only=True))
    monkeypatch.setattr(symmetry.group, "deadline", Deadline(0))
    identity = {x: int(place % 5 == 0) for place, x in enumerate(model.output_names())}
    assert Classes(symmetry).size(identity) == 24
