"""A step says in the model's own terms what it acts on, under which order, and by which symmetries."""

from symtool import formats, pipeline
from symtool.breaking import Choices, Complete, Direction, Layout, OrderChoice, Partial
from symtool.breaking.methods import lex
from symtool.breaking.strategies import BY_NAME, Strategy
from symtool.model.orderings import Rule, SortKey, Substitution, Takes
from symtool.model.patterns import Irregular, Move, Slices, Values, Vectors, Vertices
from tests.breaking.test_satisfiable_formulas import disguised, pigeons
from tests.soundness.written import array, left, planned, yaml


def test_some_rows_of_two_arrays():
    variables = f"{array('kind', [3], '0..1')}, {array('cards', [3, 2], '0..1')}"
    model = yaml(variables, rest="symmetries: [{rows: [kind, cards], only: [0, 2]}]")
    (kind, cards), plan = model.outputs, planned(model, "double-lex", "declared", order="antilex")[1]
    (step,), (part,) = plan.steps, plan.parts
    first, last = (kind.items[0], *cards.items[:2]), (kind.items[2], *cards.items[4:])
    assert (step.rule, step.method, part.complete) == (Rule.DOUBLE_LEX, "double-lex", Complete.SORTED_LINES)
    assert step.structure == (
        (Vectors((first, last), (Slices(kind, 0, (0, 2)), Slices(cards, 0, (0, 2))), True),),
    )
    assert step.order == tuple(SortKey(x, True) for x in model.variables if x in first + last)
    assert list(step.elements(0)) == [Substitution(dict(zip(first + last, last + first)), {}, {})]
    assert part.order_choice == OrderChoice(Layout.DECLARATION, descending=True, direction=Direction.ASKED)


def test_some_values():
    model = yaml(array("x", [2], "1..4"), rest="symmetries: [{values: x, only: [2, 4]}]")
    (step,) = planned(model, symmetry="declared")[1].steps
    assert step.structure == ((Values(((2,), (4,)), model.variables, None, ()),),)
    swapped = {Takes(x, v): Takes(x, 6 - v) for x in model.variables for v in (2, 4)}
    assert list(step.elements(0)) == [Substitution({}, swapped, {})]


def test_a_reflection_of_large_domains_lists_no_literals():
    model = yaml(array("x", [2], "0..999999"), "abs(x[0] - x[1]) > 5")
    steps = planned(model, "lex")[1].steps
    elements = [g for step in steps for n in range(len(step.orderings)) for g in step.elements(n)]
    assert dict.fromkeys(model.outputs[0].items, 999999) in [element.reflected for element in elements]
    assert not any(element.literals for element in elements)


def test_vertices_and_rotations():
    model = yaml(array("m", [5, 5], "0..1"), rest="symmetries: [{rows: m, columns: m, together: true}]")
    (step,) = planned(model, "double-lex", "declared")[1].steps
    assert step.structure == ((Vertices(5, model.variables),),)
    model = yaml(array("x", [3], "0..2"), rest='symmetries: [{values: x}, {cycles: "[[x[0], x[1], x[2]]]"}]')
    plan = left(model, "precedence", "declared")[2]
    assert [step.rule for step in plan.steps] == [Rule.PRECEDENCE, Rule.EVERY_ELEMENT]
    assert plan.steps[1].parameter == 18


def test_generators_that_are_no_swaps(monkeypatch):
    model = yaml(array("x", [5], "0..2"), rest='symmetries: [{cycles: "[[x[0], x[1], x[2], x[3], x[4]]]"}]')
    monkeypatch.setitem(BY_NAME, "lex", Strategy(lex.of_others))
    plan = left(model, "lex", "declared")[2]
    assert plan.steps[0].structure == ((Irregular(model.variables, (Move.VARIABLES,)),),)
    assert plan.verdict is Partial.WEAK_METHODS
    monkeypatch.setitem(BY_NAME, "lex", Strategy(lex.of_generators))
    assert [step.rule for step in left(model, "lex", "declared")[2].steps] == [Rule.GENERATORS]


def test_each_fixed_literal_has_a_symmetry_of_the_clauses_for_every_other_choice():
    clauses = {frozenset(clause) for clause in disguised(pigeons(7, 6), 1)}
    text = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    model = formats.parse(f"p cnf 42 {len(clauses)}\n{text}", "cnf")
    (step,) = pipeline.plan(model, pipeline.Detection(time_limit=None), Choices())[1].steps
    numbers = {Takes(x, v): n if v else -n for n, x in enumerate(model.variables, 1) for v in (0, 1)}
    units = [numbers[ordering.holding[0]] for ordering in step.orderings]
    assert step.rule is Rule.FIXING and len(units) == 5
    for number, unit in enumerate(units):
        sources = set()
        for element in step.elements(number):
            moves = {numbers[a]: numbers[b] for a, b in element.literals.items()}
            assert {frozenset(moves.get(k, k) for k in clause) for clause in clauses} == clauses
            assert moves.keys().isdisjoint(units[:number])
            sources.add(moves[unit])
        assert len(sources) == 5 - number  # the holes that are still free, besides the one taken
        assert any({unit, *sources} <= clause for clause in clauses)
