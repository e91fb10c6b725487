"""Random types and variables, and declarations that take names which written constraints might use."""

import re
from math import prod

from tests.soundness.source.draft import DATA_SETS, Axis, Decision, array_literal

MOST_ASSIGNMENTS = 4200  # of all variables together, which bounds the solutions that are printed

_INTS = "array[int] of var int"
_BACKWARDS = "[a[max(index_set(a)) + 1 - p] | p in 1..length(a)]"
# Each means something other than its namesake in MiniZinc's library.
CAPTURES = (
    f"function {_INTS}: reverse({_INTS}: a) = [a[p] | p in index_set(a)];",
    f"function {_INTS}: reverse({_INTS}: a) = {_BACKWARDS};",
    "function array[int] of var bool: reverse(array[int] of var bool: a) = [not p | p in a];",
    f"function {_INTS}: sort({_INTS}: a) = {_BACKWARDS};",
    f"function {_INTS}: array1d(array[int, int, int] of var int: a) = [-p | p in a];",
    f"function {_INTS}: row(array[int, int] of var int: a, int: r) = [a[r, min(index_set_2of2(a))]];",
    f"function {_INTS}: col(array[int, int] of var int: a, int: c) = [a[min(index_set_1of2(a)), c]];",
    f"function var int: count({_INTS}: a, var int: v) = sum(p in a)(p > v);",
    # The standard library always defines these two for vectors of one type, so they can only be overloaded.
    f"predicate lex_lesseq(array[int] of var bool: a, {_INTS}: b) = sum(a) < sum(b);",
    f"predicate lex_less({_INTS}: a, array[int] of var bool: b) = sum(a) > sum(b);",
    f"predicate lex_greatereq({_INTS}: a, {_INTS}: b) = sum(a) > sum(b);",
    "predicate increasing(array[int] of var bool: a) = forall(a);",
    f"predicate increasing({_INTS}: a) = sum(a) = 1;",
    f"predicate decreasing({_INTS}: a) = sum(a) = 1;",
    f"predicate value_precede_chain(array[int] of int: c, {_INTS}: a) = forall(p in a)(p = c[1]);",
    f"predicate value_precede(int: s, int: t, {_INTS}: a) = forall(p in a)(p = t);",
    f"predicate seq_precede_chain({_INTS}: a) = sum(a) = 0;",
)


def axis(draft, rng, size):
    """A new type with this many members in the first data set."""
    kind = rng.choice(("range", "range", "offset", "sized", "enum", "enum", "data", "anonymous", "built"))
    draft.features.add(f"axis {kind}")
    sizes = (size,) * DATA_SETS
    if kind in ("sized", "data", "anonymous") and rng.random() < 0.4:
        sizes = (size, *[size - 1 if size > 2 else size + 1] * (DATA_SETS - 1))
    if kind in ("range", "offset"):
        low = 1 if kind == "range" else rng.choice((0, 0, -1, -2, 3))
        return Axis(f"{low}..{low + size - 1}", low, sizes)
    name = draft.fresh("T") + "_"
    if kind in ("sized", "anonymous"):
        n = draft.declare(rng, "int:", draft.fresh("n"), list(map(str, sizes)))
        if kind == "anonymous":
            draft.declarations.append(f"enum {name} = anon_enum({n});")
            return Axis(name, 1, sizes, tuple(f"to_enum({name},{k + 1})" for k in range(max(sizes))))
        low = rng.randrange(2)
        draft.declarations.append(f"set of int: {name} = {f'1..{n}' if low else f'0..{n} - 1'};")
        return Axis(name, low, sizes)
    stem = rng.choice(("e", "e", "i"))
    members = [draft.fresh(stem) for _ in range(max(sizes))]
    if rng.random() < 0.1:
        members[0] = f"'{members[0]} too'"
    if kind == "built":
        inner, plain = draft.fresh("T") + "_", rng.randrange(2)
        draft.declarations.append(f"enum {inner} = {{{', '.join(members[plain:])}}};")
        draft.declarations.append(f"enum {name} = {f'{{{members[0]}}} ++ ' * plain}Of{inner}({inner});")
        members[plain:] = [f"Of{inner}({member})" for member in members[plain:]]
    else:
        draft.declare(rng, "enum", name, [f"{{{', '.join(members[:n])}}}" for n in sizes])
    return Axis(name, 1, sizes, tuple(members))


def room(draft):
    """How many assignments one more variable may have."""
    return MOST_ASSIGNMENTS // prod(x.assignments() for x in draft.decisions)


def shape(rng, axes, most):
    """A variable over these types with at most so many assignments, still to be named. None if none fits."""
    for _ in range(20):
        kind, optional = rng.choice(
            [("int", False)] * 6 + [("int", True), ("bool", False), ("set", False)] * 2 + [("bool", True)]
        )
        indices = tuple(rng.choices(axes, k=rng.choice((0, 1, 1, 1, 1, 2, 2, 2, 3))))
        x = Decision("", indices, kind, None if kind == "bool" else rng.choice(axes), optional)
        if x.assignments() <= most and (indices or most < 100 or rng.random() < 0.2):
            return x
    return None


def variable(draft, rng, x):
    """Declare a variable of this shape, now and then with some items given."""
    name = draft.fresh(rng.choice(("x", "x", "x", "x", "i", "i_value")))
    name = f"'{name} y'" if rng.random() < 0.05 else name
    x = Decision(name, x.axes, x.kind, x.domain, x.optional)
    draft.decisions.append(x)
    draft.features |= {f"{'optional ' * x.optional}{x.kind}", f"{len(x.axes)} dimensions"}
    if not x.axes or rng.random() < 0.85:
        draft.declarations.append(f"{x.type()}: {name};")
        return x
    draft.features.add("partly fixed")
    constants = x.domain.members() if x.domain else ["true", "false"]
    constants = [f"{{{c}}}" for c in constants] if x.kind == "set" else constants + ["<>"] * 3 * x.optional
    literals, moves = [], rng.random() < 0.3
    place, constant = rng.randrange(60), rng.choice(constants)
    for data in range(DATA_SETS):
        items = ["_"] * len(x.indices(data))
        items[(place + data * moves) % len(items)] = constant
        if constant == "<>":  # MiniZinc cannot tell the type of `_` from that alone
            items[(place + data * moves + 1) % len(items)] = constants[0]
        literals.append(array_literal(x.axes, items))
    draft.declare(rng, f"{x.type()}:", name, literals)
    return x


def captures(draft, rng):
    """Declare some of CAPTURES, and return their names."""
    by_signature = {text.partition(" = ")[0]: text for text in rng.sample(CAPTURES, rng.randint(2, 8))}
    draft.declarations += by_signature.values()
    draft.features.add("capture")
    return frozenset(re.search(r"(\w+)\(", signature)[1] for signature in by_signature)
