"""What is written is run by the real MiniZinc, and its solutions are compared with brute force."""

import json
import random
import subprocess
from dataclasses import replace
from itertools import product

import pytest

from symtool import formats
from symtool.constraints.catalogue import CATALOGUE
from symtool.constraints.kind import KINDS
from symtool.formats import ReadOptions
from symtool.model import BOOLEAN, Constraint, Domain, Model, Objective, Output, SearchPhase, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Rule, Same, Step, Takes, Total
from tests.backends.models import brute_force, integers, model_of, random_call, values_of
from tests.orderings import satisfied

needs_minizinc = pytest.mark.usefixtures("each_minizinc")


def solved(text, *arguments):
    """Each solution that Gecode finds, repeats included, as the flat values of what is printed, by name."""
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "--non-unique", "--output-mode", "json"]
    done = subprocess.run([*command, *arguments, "-"], input=text, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr + text
    return [
        {name: flat(value) for name, value in json.loads(s).items()} for s in done.stdout.split("-" * 10)[:-1]
    ]


def flat(value):
    if isinstance(value, list):
        return [item for part in value for item in flat(part)]
    if isinstance(value, dict) and "set" in value:
        return [Domain.union(part if isinstance(part, list) else (part, part) for part in value["set"])]
    return [value["e"] if isinstance(value, dict) else value]


def steps_of(*orderings):
    return [Step(Rule.SWAPS, orderings, comment="a reason")]


def check(model, orderings):
    """`model` has no constraint. Returns the lines that were added."""
    variables = list(model.output_names())
    expected = []
    for row in product(*map(values_of, variables)):
        held = dict(zip(variables, row))
        if all(satisfied(ordering, held) for ordering in orderings):
            values = {o.name: [held.get(item, item) for item in o.items] for o in model.outputs}
            expected.append([[o.value_names.get(v, v) for v in values[o.name]] for o in model.outputs])
    text = formats.write_readable(model, "mzn", steps_of(*orderings))
    found = [[solution[output.name] for output in model.outputs] for solution in solved(text)]
    assert len(found) == len(expected) > 0, text
    assert {tuple(map(tuple, row)) for row in found} == {tuple(map(tuple, row)) for row in expected}, text
    return text.partition("% a reason\n")[2]


@needs_minizinc
def test_a_matrix_reads_as_a_modeller_would_write_it():
    source = "int: n; array[1..n, 0..2] of var bool: m % no semicolon"
    model = formats.parse(source, "mzn", "m.mzn", ReadOptions(definitions=("n=3",)))
    m = model.outputs[0].items
    steps = [
        Step(Rule.DOUBLE_LEX, (Lex((m[:3], m[3:6], m[6:])),), comment="rows of m are interchangeable"),
        Step(Rule.DOUBLE_LEX, (Lex((m[::3], m[1::3], m[2::3])),), comment="columns\nconstraint false;"),
    ]
    added = (
        'include "lex_lesseq.mzn";\n\n'
        "% Symmetry breaking for m.mzn, by symtool. It holds for the data n=3.\n"
        "% If you change the data or a constraint, delete these lines and run symtool again.\n"
        "int: symtool_fixed = sum(i in array1d(m))(is_fixed(i));\n"
        "constraint symmetry_breaking_constraint(\n"
        '  assert(n = 3 /\\ symtool_fixed = 0, "Data changed: rerun symtool")\n);\n\n'
        "% rows of m are interchangeable\n"
        "constraint symmetry_breaking_constraint(forall(i in 1..n - 1)(lex_lesseq(m[i, ..], m[i + 1, ..])));"
        "\n\n"
        "% columns constraint false;\n"
        "constraint symmetry_breaking_constraint(forall(i in 0..1)(lex_lesseq(m[.., i], m[.., i + 1])));\n"
    )
    text = formats.write_readable(model, "mzn", steps)
    assert text == f"{source.replace(': m', ': m;')}\n\n{added}"
    assert formats.write_readable(model, "mzn", steps, only_new=True) == added
    assert formats.write_readable(model, "mzn") == source
    assert len(solved(text, "-D", "n=3")) == 45  # double-lex on 3 × 3 binary matrices


@needs_minizinc
def test_enums_are_named():
    model = formats.parse(
        "enum P = {al, bo, 'c y'}; enum C = {red, i, blue}; enum A = anon_enum(2);\narray[P, A] of var C: x;",
        "mzn",
    )
    x = model.outputs[0].items
    added = check(
        model, [Lex((x[4:], x[2:4], x[:2])), Precedence(x[::2], ((3, 1, 2),)), Lex(((x[5],), (2,)))]
    )
    assert "forall(j in al..bo)(lex_lesseq(x[enum_next(j), ..], x[j, ..]))" in added
    assert "value_precede_chain([blue, red, i], x[.., to_enum(A, 1)])" in added


def random_orderings(rng, numbers, flags, chosen):
    def mapped():
        x = rng.choice([*numbers, *flags])
        table = {v: rng.choice([-1, 0, 2, 1 - v]) for v in x.domain if rng.random() < 0.8}
        return Mapped(x, tuple(table.items()))

    def takes():
        x = rng.choice([*numbers, *flags, chosen])
        return Takes(x, rng.choice(list(x.domain)))

    def operand(depth=0):
        return rng.choice(
            [
                lambda: rng.choice(numbers),
                lambda: rng.choice(flags),
                lambda: rng.randint(-1, 1),
                lambda: Same(*rng.sample([*numbers, *flags], 2)),
                lambda: Total(((-1, operand(1)), (rng.choice([2, 300]), operand(1))), 1) if not depth else 0,
                mapped,
                takes,
            ]
        )()

    def vectors(make, length):
        return tuple(tuple(make() for _ in range(length)) for _ in range(2))

    yield Lex(vectors(operand, rng.randint(1, 4)), rng.random() < 0.5)
    yield Lex(vectors(lambda: rng.choice([takes(), *flags]), 3))
    yield Lex(vectors(lambda: Total(((-1, rng.choice(numbers)),)), 2))
    yield Multiset(vectors(operand, 3), rng.random() < 0.5, rng.random() < 0.5)
    yield Multiset(vectors(lambda: rng.choice([mapped(), *numbers]), 2), False, rng.random() < 0.5)
    yield Precedence(tuple(rng.choice([mapped(), *numbers, *flags]) for _ in range(4)), ((2, -1), (0, 1)))
    yield Clause((takes(), takes()), (takes(),))


@needs_minizinc
@pytest.mark.parametrize("seed", range(2))
def test_every_ordering_and_operand(seed):
    model = formats.parse(
        "array[0..2] of var {-1, 0, 2}: x; array[1..2] of var bool: b; var set of 1..2: s;", "mzn"
    )
    numbers, flags, (chosen,) = (output.items for output in model.outputs)
    rows = [dict(zip(model.variables, row)) for row in product(*map(values_of, model.variables))]
    for ordering in random_orderings(random.Random(seed), numbers, flags, chosen):
        if any(satisfied(ordering, row) for row in rows):
            check(model, [ordering])


@needs_minizinc
def test_slices_of_several_arrays_with_a_constant():
    model = formats.parse(
        "array[1..2, 1..3] of var 0..1: m; array[1..2] of var 0..2: r; constraint m[1, 2] = 1;", "mzn"
    )
    m, r = (output.items for output in model.outputs)
    orderings = [Lex((m[:3], m[3:])), Lex(((*m[4:], r[1]), (m[0], *r[::-1]))), Precedence(m[3:], ((1, 0),))]
    added = check(model, orderings)
    assert "lex_lesseq([m[1, 1], 1, m[1, 3]], m[2, ..])" in added
    assert "value_precede_chain([1, 0], m[2, ..])" in added


@needs_minizinc
@pytest.mark.parametrize("where", ["model", "include", "only new"])
def test_replacing_the_modellers_breaking(tmp_path, where):
    theirs = "constraint symmetry_breaking_constraint(x[1] > x[2] /* ) */ % )\n);"
    (tmp_path / "theirs.mzn").write_text(theirs)
    source = "array[1..2] of var 1..3: x;\n" + (
        f'include "{tmp_path}/theirs.mzn";' if where == "include" else theirs
    )
    assert formats.parse(source, "mzn").constraints
    model = formats.parse(source, "mzn", options=ReadOptions(replace_breaking=True))
    assert not model.constraints
    x = model.outputs[0].items
    text = formats.write_readable(model, "mzn", steps_of(Lex((x[:1], x[1:]))), only_new=where == "only new")
    found = solved(source + text if where == "only new" else text)
    assert sorted(s["x"] for s in found) == [[a, b] for a in (1, 2, 3) for b in (1, 2, 3) if a <= b]


@needs_minizinc
def test_ours_stay_on_when_the_model_turns_breaking_off():
    model = formats.parse(
        "array[1..2] of var 1..3: x; mzn_ignore_symmetry_breaking_constraints = true;", "mzn"
    )
    x = model.outputs[0].items
    check(model, [Lex((x[:1], x[1:]))])


@needs_minizinc
def test_a_model_of_another_format_keeps_its_arrays_under_safe_names():
    a, b = integers(2, 0, 2)
    c, hidden = Variable("c", "int", Domain.of([0, 2])), Variable("domain", "bool", BOOLEAN)
    model = Model(
        "from\nelsewhere",
        (a, b, c, hidden),
        (Constraint("int_lt_reif", (a, c, hidden)), Constraint("bool_clause", ((hidden,), ()))),
        (
            Output("var", (("ann", "b; o"), range(2)), (a, b, 1, a), {0: "off", 1: "ann"}),
            Output("été", (), (c,)),
        ),
        search=(SearchPhase((b, a), "first_fail", "indomain_max"),),
    )
    text = formats.write_readable(model, "mzn", steps_of(Lex(((b,), (a,)))))
    assert sorted(s["var_"] + s["ete"] for s in solved(text)) == [
        [0, 0, 1, 0, 2],
        [1, 0, 1, 1, 2],
        [1, 1, 1, 1, 2],
    ]
    best = solved(formats.write_readable(replace(model, objective=Objective("minimize", b)), "mzn"))[-1]
    assert best["var_"][1] == 0


# Gecode has no `int_pow`, and orders sets in its own way.
SOLVABLE = [kind for kind in KINDS if kind not in ("pow", "set_le", "set_lt")]


@pytest.mark.needs("minizinc", "fzn-gecode")
@pytest.mark.parametrize(
    ("kind", "mode"),
    [(kind, "holds") for kind in SOLVABLE]
    + [(kind, "reif") for kind in ("div", "element", "precede", "regular", "circuit", "subcircuit")]
    + [("linear_le", "imp")],
)
def test_each_kind_of_flat_constraint(kind, mode):
    rng = random.Random(kind)
    keys = [key for key, entry in CATALOGUE.items() if (entry.kind, entry.mode) == (kind, mode)]
    models = (random_call(rng, *rng.choice(keys), lowest=0, lengths=(2, 3)) for _ in range(2000))
    model = next(m for m in models if len(brute_force(replace(m, constraints=()))) > len(brute_force(m)) > 0)
    found = solved(
        formats.write_readable(replace(model, traits=formats.named("yaml")), "mzn")
    )  # so indices start at 1
    assert {tuple(s[x.name][0] for x in model.variables) for s in found} == brute_force(model)


def test_opaque_predicates_are_declared_and_floats_kept():
    f = Variable("f", "float", None, float_bounds=(0.0, 1e30))
    constraints = [
        Constraint("float_le", (f, 0.5)),
        Constraint("mystery", ((f,), Domain.of([1, 3]), 'a"\\(b')),
    ]
    text = formats.write_readable(model_of([f], constraints), "mzn")
    assert "predicate mystery(array[int] of var float: a1, set of int: a2, string: a3);" in text
    assert 'constraint mystery([f], {1, 3}, "a\\"\\\\(b");' in text
    assert "predicate float_le" not in text
