"""Written YAML is read back, and its solutions compared with what the orderings mean."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest

from symtool.errors import InputError
from symtool.formats.yaml.writer import write
from symtool.model import BOOLEAN, Constraint, Domain, Model, Objective, Output, SearchPhase, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Rule, Same, Step, Takes, Total
from tests.formats.yaml.test_expressions import read, solutions


def value(operand, assignment):
    match operand:
        case Variable():
            return assignment[operand]
        case Takes(variable, v):
            return int(v in assignment[variable] if variable.kind == "set" else assignment[variable] == v)
        case Same(first, second):
            return int(assignment[first] == assignment[second])
        case Mapped(variable, table):
            return dict(table).get(assignment[variable], assignment[variable])
        case Total(terms, constant):
            return constant + sum(coefficient * value(term, assignment) for coefficient, term in terms)
    return operand


def allows(ordering, assignment):
    def values(operands):
        return [value(operand, assignment) for operand in operands]

    if isinstance(ordering, Clause):
        return any(values(ordering.holding)) or not all(values(ordering.failing))
    if isinstance(ordering, Precedence):
        xs = values(ordering.sequence)
        pairs = (pair for chain in ordering.classes for pair in itertools.pairwise(chain))
        return all(s in xs[:i] for s, t in pairs for i, x in enumerate(xs) if x == t)
    vectors = list(map(values, ordering.vectors))
    if isinstance(ordering, Multiset):
        vectors = [sorted(vector, reverse=ordering.largest_first) for vector in vectors]
    return all(a < b if ordering.strict else a <= b for a, b in itertools.pairwise(vectors))


def check(model, *orderings):
    text = write(model, [Step(Rule.SWAPS, orderings, comment="a reason\n- False")])
    items = [item for output in model.outputs for item in output.items]
    kept = [row for row in solutions(model) if all(allows(o, dict(zip(items, row))) for o in orderings)]
    assert solutions(read(text)) == Counter(kept), text
    return text


MODELS = [
    "variables: {m: {shape: [2, 3], domain: bool}}",
    "variables: {i: {index: [-1..1], domain: [-1, 0, 2]}, s: {set_of: 0..1}}",
    """variables: {w: {index: [["a: b", "it's #1", v]], domain: [off, "in", "w2"]}, w2_: 0..2}""",
    "variables: {s: {shape: [2], set_of: [up, down]}, c: [down, left, up], p: bool}",
    # Names that the added lines might capture, or be captured by.
    """parameters: {i: 7, v: 8, i_: 9, sum: 1, int: 2, range: 3, all: 4, relabel: 0, flatten: 0, sorted: 0}
variables: {any: {index: [[5, 3, 4, 9, -2, 0]], domain: bool}}""",
    """parameters: {a: 0, names: ["a", lambda, µ, "None"]}
variables: {class: {index: [names], domain: ["a", "true", μ]}}""",
    """variables: {p: {shape: [2], domain: [i, v]}, q: {shape: [2], domain: [sum, v, "x, y:"]}}""",
    """variables: {m: {index: [[i, "b, :"], [7, 2], 1..2], domain: bool}}""",
]


def random_ordering(rng, variables):
    numbers = [variable for variable in variables if variable.kind != "set"]

    def takes():
        return Takes(rng.choice(variables), rng.randint(-1, 2))

    def table():
        return tuple((v, rng.randint(-1, 2)) for v in sorted(rng.sample(range(-1, 3), 2)))

    def operand():
        makers = [
            lambda: rng.choice(numbers),
            lambda: rng.randint(-1, 1),
            takes,
            lambda: Same(rng.choice(numbers), rng.choice(numbers)),
            lambda: Mapped(rng.choice(numbers), table()),
            lambda: Total(tuple((rng.randint(-2, 2), operand()) for _ in range(2)), rng.randint(-1, 1)),
        ]
        return rng.choice(makers)()

    def run(length, *wrappers):
        start, images = rng.randrange(len(numbers)), table()
        wrap = rng.choice([lambda v: v, lambda v: Mapped(v, images), *wrappers])
        return tuple(map(wrap, (numbers * (length + 1))[start : start + length][:: rng.choice([1, -1])]))

    def vectors(length):
        return tuple(
            run(length, lambda v: Takes(v, 0))
            if rng.random() < 0.6
            else tuple(operand() for _ in range(length))
            for _ in range(rng.randint(2, 3))
        )

    strict = rng.random() < 0.3
    makers = [
        lambda: Lex(vectors(rng.randint(1, 6)), strict),
        lambda: Lex(vectors(rng.randint(1, 3)), strict),
        lambda: Multiset(vectors(2)[:2], strict, rng.random() < 0.5),
        lambda: Precedence(run(4), (tuple(rng.sample(range(3), rng.randint(2, 3))),)),
        lambda: Clause(*(tuple(takes() for _ in range(rng.randint(0, 2))) for _ in range(2))),
    ]
    return rng.choice(makers)()


@pytest.mark.parametrize("text", MODELS, ids=range(len(MODELS)))
def test_random_orderings(text):
    model, rng = read(text), random.Random(1)
    for _ in range(40):
        check(model, random_ordering(rng, model.variables))


def test_rows_and_values_read_as_a_modeller_would_write_them():
    model = read("variables: {m: {shape: [4, 2], domain: [red, blue]}}")
    m = model.variables
    rows = Lex(tuple(m[i : i + 2] for i in range(0, 8, 2)))
    text = check(model, rows, Lex((m[::2], m[1::2])), Precedence(m, ((0, 1),)), Lex(((m[0],), (m[3],))))
    assert text.splitlines()[-4:] == [
        "  - all(lex_lesseq(m[i, :], m[i + 1, :]) for i in 0..2)",
        "  - lex_lesseq(m[:, 0], m[:, 1])",
        "  - value_precede_chain([red, blue], m)",
        "  - m[0, 0] <= m[1, 1]",
    ]


VARIABLES = "variables: {x: 0..2, y: 0..2}"


@pytest.mark.parametrize(
    "text",
    [
        f"{VARIABLES} # kept",
        f"---\n{VARIABLES}\n# kept\n...\n",
        f"  {VARIABLES}\n  constraints: # kept\n  - x > 0\n  search: x\n",
        f"constraints:\n    -   x > 0 # kept\n\n{VARIABLES}",
        f"constraints: &all\n  - >\n    x > 0\n\n# kept\n{VARIABLES}",
        f"constraints: # kept\n{VARIABLES}",
        f"constraints: null # kept\n{VARIABLES}",
        f"constraints: [] # kept\n{VARIABLES}",
        f"constraints: [x > 0] # kept\n{VARIABLES}",
        f"constraints: [x > 0, # kept\n  ]\n{VARIABLES}",
        f"constraints: x > 0 and\n  y > 0 # kept\n{VARIABLES}",
        f"constraints: |\n  x > 0\n# kept\n{VARIABLES}",
        f"x-c: &c\n  - x > 0\nconstraints: *c # kept\n{VARIABLES}",
        f"{{{VARIABLES}}} # kept",
        f"{{{VARIABLES}, # kept\n constraints: [x > 0], search: x}}",
        f"{{constraints: x > 0, {VARIABLES}}} # kept",
        f"# é kept\r\n{VARIABLES}\r\nconstraints:\r\n  - x > 0\r\n",
    ],
)
def test_any_layout_is_edited_in_place(text):
    model = read(text)
    assert write(model) == text
    written = check(model, Lex(tuple((v,) for v in model.variables), strict=True))
    assert "kept" in written
    assert VARIABLES in written


def test_constraints_that_are_merged_in_are_not_lost():
    model = read(f"# kept\nx-base: &base {{constraints: [x > 0]}}\n<<: *base\n{VARIABLES}")
    assert "# kept" in check(model, Lex(tuple((v,) for v in model.variables)))


@pytest.mark.parametrize(
    "parameters",
    [
        "parameters:\n  n: 5 # kept\n  d:\n  - 7\n  - 8\n",
        "parameters:\n  n: &n 5 # kept\n  m: *n\n  d:\n",
        "parameters: {n: , d: [7]} # kept\n",
        "x-p: &p {n: 5, d: [7]} # kept\nparameters: {<<: *p}\n",
    ],
)
def test_overrides_are_carried_into_the_file(parameters):
    text = parameters + "variables: {x: {shape: [n], domain: d}}"
    model = read(text, definitions=("n=min(2, 3)", 'd=[a, "n", b]'))
    assert solutions(read(write(model))).total() == 9
    assert "# kept" in check(model, Precedence(model.variables, ((0, 1, 2),)))


def test_declared_symmetries_are_retired_once_broken():
    model = read("variables: {x: {shape: [2], domain: bool}}\nsymmetries:\n  - {rows: x, trust: true}\n")
    assert model.declarations[0].trusted
    text = check(model, Lex(tuple((v,) for v in model.variables)))
    assert read(text).declarations == ()
    assert "{rows: x, trust: true}" in text


def test_only_the_new_constraints():
    model = read(VARIABLES)
    step = Step(
        Rule.SWAPS, (Lex(tuple((v,) for v in model.variables)),), comment="x and y are interchangeable"
    )
    assert write(model, [step], True) == "constraints:\n  # x and y are interchangeable\n  - x <= y\n"


def test_a_model_from_another_format():
    x, y = Variable("x", "int", Domain.of([-1, 2, 3])), Variable("y", "int", Domain.range(0, 3))
    p, s = Variable("not", "bool", BOOLEAN), Variable("1: s", "set", Domain.range(2, 3))
    constraints = (
        Constraint("int_le_reif", (x, y, p)),
        Constraint("set_in", (y, s)),
        Constraint("count", ((x, y), 3, 1)),
        Constraint("set_subset", (Domain.of([2]), s)),
    )
    outputs = (
        Output("if", (range(1, 3), ("a", "b")), (x, 2, y, x)),
        Output("not", (), (p,)),
        Output("1: s", (), (s,)),
    )
    model = Model(
        "m.fzn", (x, y, p, s), constraints, outputs, Objective("minimize", y), (SearchPhase((y, x)),)
    )
    again = read(check(model, Lex(((x, p), (y, 1)))))
    assert again.objective.value.name == "if_2[2,a]"
    assert again.search[0].variables[0] is again.objective.value
    with pytest.raises(InputError, match="f is a float"):
        write(replace(model, variables=(*model.variables, Variable("f", "float", None))))
