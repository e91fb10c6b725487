"""The lowering of expressions, against Python's own evaluation of them on every assignment."""

import itertools
import random
from collections import Counter

import pytest

from symtool.constraints.catalogue import holds
from symtool.constraints.signatures import misfit
from symtool.formats.format import ReadOptions
from symtool.formats.yaml.reader import parse
from symtool.model import Domain


def read(text, **options):
    model = parse(text, "m.yaml", ReadOptions(**options))
    assert not any(map(misfit, model.constraints))
    return model


def values_of(variable):
    if variable.kind != "set":
        return list(variable.domain)
    sizes = range(variable.domain.size + 1)
    return [Domain.of(chosen) for n in sizes for chosen in itertools.combinations(variable.domain, n)]


def solutions(model):
    """The output values of each solution, repeated if an introduced variable is left free."""
    order = {variable: place for place, variable in enumerate(model.variables)}
    due = [[] for _ in range(len(order) + 1)]
    for constraint in model.all_constraints():
        due[max((order[v] + 1 for v in constraint.variables()), default=0)].append(constraint)
    domains, assignment = [values_of(variable) for variable in model.variables], {}

    def extend(depth):
        if not all(holds(constraint, assignment) for constraint in due[depth]):
            return
        if depth == len(order):
            values = (assignment.get(item, item) for output in model.outputs for item in output.items)
            yield tuple(frozenset(v) if isinstance(v, Domain) else v for v in values)
            return
        for value in domains[depth]:
            assignment[model.variables[depth]] = value
            yield from extend(depth + 1)

    return Counter(extend(0))


class Strict(list):
    def __getitem__(self, index):
        if isinstance(index, tuple):
            return self[index[0]][index[1]]
        if isinstance(index, int) and index < 0:
            raise IndexError(index)
        return super().__getitem__(index)


def defined(condition):
    try:
        return bool(condition())
    except (IndexError, ZeroDivisionError):
        return False


def precedes(s, t, xs):
    return all(s in xs[:i] for i, x in enumerate(xs) if x == t)


def is_circuit(xs):
    node, seen = 0, []
    while node not in seen and 0 <= node < len(xs):
        seen.append(node)
        node = xs[node]
    return node == 0 and len(seen) == len(xs)


PYTHON = {
    "defined": defined,
    "Strict": Strict,
    "implies": lambda a, b: not a or b,
    "count": lambda xs, v: list(xs).count(v),
    "card": len,
    "nvalue": lambda xs: len(set(xs)),
    "all_different": lambda xs: all(xs.count(x) == 1 for x in xs),
    "all_different_except": lambda xs, v: all(xs.count(x) == 1 for x in xs if x != v),
    "all_equal": lambda xs: len(set(xs)) == 1,
    "increasing": lambda xs: xs == sorted(xs),
    "strictly_decreasing": lambda xs: xs == sorted(set(xs), reverse=True),
    "lex_less": lambda a, b: a < b,
    "lex_lesseq": lambda a, b: a <= b,
    "multiset_lesseq": lambda a, b: sorted(a, reverse=True) <= sorted(b, reverse=True),
    "value_precede": precedes,
    "value_precede_chain": lambda vs, xs: all(precedes(s, t, xs) for s, t in itertools.pairwise(vs)),
    "table": lambda xs, rows: xs in rows,
    "element": lambda i, xs, v: 0 <= i < len(xs) and xs[i] == v,
    "inverse": lambda f, g: all(0 <= j < len(g) and g[j] == i for i, j in enumerate(f)),
    "circuit": is_circuit,
    "global_cardinality": lambda xs, vs, ns: [xs.count(v) for v in vs] == ns,
    "cumulative": lambda ss, ds, rs, c: all(
        sum(r for s, d, r in zip(ss, ds, rs) if s <= t < s + d) <= c for t in range(-5, 9)
    ),
    "relabel": lambda x, old, new: dict(zip(old, new)).get(x, x),
    "int_lin_le": lambda cs, xs, k: sum(c * x for c, x in zip(cs, xs)) <= k,
    "a": Strict([2, -1, 0]),
    "m": Strict([Strict([0, 1, 2]), Strict([3, 1, -2])]),
}
HEAD = "parameters: {a: [2, -1, 0], m: [[0, 1, 2], [3, 1, -2]]}\n"
NUMBERS = {"x": range(-2, 3), "y": [-1, 0, 2], "z": range(3), "p": [False, True]}
SUBSETS = [frozenset(s) for n in range(4) for s in itertools.combinations(range(3), n)]
DECLARATIONS = {"x": "-2..2", "y": "[-1, 0, 2]", "z": "0..2", "p": "bool", "s": "{set_of: 0..2}"}
DECLARATIONS["t"] = DECLARATIONS["s"]


def check(expression, python, domains=NUMBERS):
    variables = ", ".join(f"{name}: {DECLARATIONS[name]}" for name in domains)
    model = read(f'{HEAD}variables: {{{variables}}}\nconstraints: ["{expression}"]')
    code = compile(python, "<oracle>", "eval")
    rows = itertools.product(*domains.values())
    wanted = Counter(row for row in rows if eval(code, PYTHON | dict(zip(domains, row))))
    assert solutions(model) == wanted, expression
    assert all(c.line == 3 for c in model.constraints)


def check_in_every_context(expression, domains=NUMBERS):
    for context in ("{}", "not {}", "{} == p"):
        python = f"defined(lambda: {expression})"
        check(context.format(f"({expression})"), context.format(python), domains)


@pytest.mark.parametrize(
    "expression",
    [
        *("x // y == z - 1", "x % y == z - 1", "x // 2 == y", "x % 3 == z", "x // -2 == y", "x % -2 == y"),
        *("-3 // y == x", "(x + 2) % z == 1", "x * y * x <= z", "x ** 3 > y", "2 ** z == x + 2"),
        *("2 * x == 3 * y + 1", "2 * x + 4 * z <= 3", "-1 <= x < y <= z", "abs(x - y) == abs(y - z)"),
        *("a[x] == y", "a[z] < x", "m[z, x] == y", "m[z][x] >= 1", "m[1, x] > 0", "a[a[x]] == 0"),
        *("x in [y, z]", "x not in [-2, 0, 1]", "x + y in range(0, 3)", "(x, y) in [(0, 0), (1, 2)]"),
        *("[x, y] == [z, 0]", "[x, y] < [z, 0]", "[x, y] <= [z]", "min(x, y, 1) == max([z, x]) - 1"),
        *("(x // y if y != 0 else 2) == z", "(a[x] if p else m[z, 0]) == 0", "(1 if p else 3) > z"),
        *("all_different([x, y, z + 1])", "all_different([p, z])", "all_different([a[x], y])"),
        *("all_different_except([x, y, z], 0)", "all_equal([x, y, z])", "increasing([x, y, 1, z])"),
        *("strictly_decreasing([z, x, y])", "lex_less([x, p], [y, z])", "lex_lesseq([p, x > 0], [y < 0, p])"),
        *("value_precede(2, 0, [x, y, z])", "value_precede_chain([0, 2, 1], [x, y, z])"),
        *("table([x, z], [[1, 1], [-2, 0], [5, 0]])", "element(x, [y, z, 1], 0)", "circuit([x, y, z])"),
        *("inverse([x, z], [1 - z, y + 1])", "global_cardinality([x, y, z], [0, 2], [z, 1])"),
        *(
            "cumulative([x, y, 0], [2, z, 1], [1, 2, 1], 2)",
            "count([x, y, 2], z) == 2",
            "nvalue([x, y]) == z",
        ),
        *("multiset_lesseq([x, y], [z, 0])", "sorted([x, y], reverse=True) == [z, 0]"),
        *("relabel(x, [1, 2], [2, -1]) == y", "int_lin_le([2, -1], [x, p], 0)"),
        "sum(i * v for i, v in enumerate([x, y, z]) if i) == 2",
    ],
)
def test_numbers(expression):
    check_in_every_context(expression)


@pytest.mark.parametrize(
    "expression",
    [
        *(
            "s <= t",
            "s < t",
            "s > {0}",
            "s == t - {1}",
            "s & t == {1}",
            "s | t == {0, 2}",
            "card(s ^ t) == z",
        ),
        *("z + 1 in s", "1 not in s - t", "all_different([s, t, {0}])", "[s, t, {1}][z] == {1}"),
        *("(s if z == 1 else t) >= {2}", "count([s, t], {0}) == z", "card(s - t) == len(t)"),
    ],
)
def test_sets(expression):
    check_in_every_context(expression, {"s": SUBSETS, "t": SUBSETS, "z": range(3), "p": [False, True]})


def random_number(rng, depth):
    """An expression in the language, and in Python. Each holds a variable, so none fails when read."""
    if depth == 0:
        return (rng.choice("xyzp"),) * 2
    template = rng.choice(
        [
            *("({0} + {1})", "({0} - 2 * {1})", "({0} * {1})", "({0} // y)", "({0} % x)", "({0} // -2)"),
            *("({0} % 3)", "abs({0})", "min({0}, {1})", "max({0}, {1}, 0)", "a[x]", "m[z, y]", "(1 - {0})"),
            *("({0} if {2} else {1})", "({2} + {0})", "[y, z][x]"),
        ]
    )
    if template == "[y, z][x]":
        return template, "Strict([y, z])[x]"
    parts = random_number(rng, depth - 1), random_number(rng, 0), random_condition(rng, depth - 1)
    return tuple(template.format(*texts) for texts in zip(*parts))


def random_condition(rng, depth):
    if depth == 0 or rng.random() < 0.5:
        operator = rng.choice(["==", "!=", "<", "<=", ">", ">="])
        left, right = random_number(rng, depth), random_number(rng, rng.randint(0, min(1, depth)))
        return f"({left[0]} {operator} {right[0]})", f"defined(lambda: {left[1]} {operator} {right[1]})"
    template = rng.choice(
        [
            *("({0} and {1})", "({0} or {1})", "(not {0})", "implies({0}, {1})", "({0} != {1})"),
            *("({0} if p else {1})", "any([{0}, not p, {1}])", "all([{0}, {1}])"),
        ]
    )
    parts = random_condition(rng, depth - 1), random_condition(rng, depth - 1)
    return tuple(template.format(*texts) for texts in zip(*parts))


@pytest.mark.parametrize("seed", range(5))
def test_random_expressions(seed):
    rng = random.Random(seed)
    for _ in range(40):
        check(*random_condition(rng, 3))


def test_an_undefined_element_is_the_nearest_condition():
    check("[p, True][x] + z == 1", "defined(lambda: Strict([p, True])[x]) + z == 1")


def test_a_row_of_conditions_chosen_by_a_variable_must_exist():
    check("[[p, True], [True, True]][x]", "x == 1 or (x == 0 and p)")


def test_zero_and_one_serve_as_conditions():
    check("not [0, 1][x] or (z // 2 and 1)", "x != 1 or z == 2")


def test_a_constant_shields_what_follows_it():
    check(
        "all(implies(i < 2, a[i + 1] < x) and (i == 0 or a[i - 1] > y) for i in range(3))", "x > 0 and y < -1"
    )


def test_names_as_values_and_indices():
    model = read("""
parameters: {people: [ann, bo, cy], odd: [cy, ann], age: {cy: 3, ann: 1}}
variables: {next: {index: [people], domain: people}, chosen: people}
constraints: ["circuit(next)", "age[next[chosen]] == 3"]
""")
    assert solutions(model) == Counter([(1, 2, 0, 1), (2, 0, 1, 0)])


def test_equal_subexpressions_are_built_once():
    model = read("""
variables: {x: 0..3, y: 0..3}
constraints: [abs(x - y) + 2 * x * y <= 5, abs(y - x) + y * x >= 1]
""")
    names = Counter(constraint.name for constraint in model.constraints)
    assert names == {"int_lin_eq": 1, "int_abs": 1, "int_times": 1, "int_lin_le": 2}
    assert {c.defines for c in model.constraints} - {None} == {v for v in model.variables if v.introduced}
    assert [str(v.domain) for v in model.variables if v.introduced] == ["-3..3", "0..3", "0..9"]
