"""Constraints as modellers write them, each of which leaves some symmetry of the types that it ranges over.

A rule gives a Boolean expression, or None if it does not suit its variables. Loops count with p, q, r, s, t
and v, which no declaration takes.
"""

from tests.soundness.source.draft import number, weights


def _loops(axes, counters="pqr"):
    return [f"{counter} in {axis.text}" for counter, axis in zip(counters, axes)]


def _over(word, loops, body):
    return f"{word}({', '.join(loops)})({body})" if loops else f"({body})"


def item(x):
    return x.at(*"pqr"[: len(x.axes)])


def over_items(word, x, body):
    return _over(word, _loops(x.axes), body)


def items(x):
    return f"[{item(x)} | {', '.join(_loops(x.axes))}]" if x.axes else f"[{x.name}]"


def _line(rng, x):
    """An axis of x, the loops over the other axes, and the item at a given index along it."""
    k = rng.randrange(len(x.axes))
    others = "pqr"[: len(x.axes) - 1]
    return x.axes[k], _loops(x.axes[:k] + x.axes[k + 1 :]), lambda s: x.at(*others[:k], s, *others[k:])


def _plain(x):
    return x.kind == "int" and not x.optional


def _has(x, at, value):
    return f"({value} in {at})" if x.kind == "set" else f"({at} = {value})"


def condition(rng, x, at):
    """Something that may hold of one item."""
    if x.optional and rng.random() < 0.7:
        return f"{rng.choice(('occurs', 'absent'))}({at})"
    if x.kind == "bool":
        return f"({at} default false)" if x.optional else rng.choice((at, at, f"(not {at})"))
    if x.kind == "set" and rng.random() < 0.7:
        return f"(card({at}) {rng.choice(('=', '>', '<='))} 1)"
    return _has(x, at, rng.choice(x.domain.members()))


def amount(rng, x, at):
    """A number that is at least 0, and mostly small."""
    if _plain(x) and rng.random() < 0.5:
        return f"({at} - ({x.domain.low}))"
    if x.kind == "set" and rng.random() < 0.7:
        return f"card({at})"
    if x.kind == "int" and x.optional and not x.domain.names and rng.random() < 0.3:
        return f"abs({at} default 0)"
    return f"bool2int({condition(rng, x, at)})"


def _differ(x, a, b):
    if x.kind == "bool" and x.optional:  # MiniZinc 2.6.4 aborts on their !=
        return f"(({a} = true) xor ({b} = true) \\/ (absent({a}) xor absent({b})))"
    return f"{a} != {b}"


def _apart(rng, x, a, b):
    if x.kind == "set":
        return rng.choice((f"{a} != {b}", f"card({a} intersect {b}) <= 1", f"{a} intersect {b} = {{}}"))
    if x.kind == "bool" and not x.optional:
        return rng.choice((f"not ({a} /\\ {b})", f"({a} \\/ {b})"))
    if x.optional:
        differ = _differ(x, a, b)
        return rng.choice((differ, f"(absent({a}) \\/ {differ})", f"(occurs({a}) \\/ occurs({b}))"))
    return rng.choice((f"{a} != {b}", f"{a} != {b}", f"abs({a} - {b}) <= 1"))


def _bounded(draft, rng, total, size):
    return f"{total} {rng.choice(('=', '<=', '<=', '>=', '!='))} {number(draft, rng, rng.randint(1, size))}"


def total(draft, rng, x):
    return _bounded(draft, rng, over_items("sum", x, amount(rng, x, item(x))), len(x.indices(0)) // 2 + 1)


def line_sums(draft, rng, x):
    if not x.axes:
        return None
    axis, others, at = _line(rng, x)
    weight = f"{weights(draft, rng, axis)}[s] * " if rng.random() < 0.5 else ""
    return _over(
        "forall", others, _bounded(draft, rng, f"sum(s in {axis.text})({weight}{amount(rng, x, at('s'))})", 2)
    )


def pairs(draft, rng, x):
    """A clique, a path, a cycle, or a graph from the data."""
    if not x.axes:
        return None
    axis, others, at = _line(rng, x)
    edges = rng.choice(("s < t", "s + 1 = t", "s + 1 = t", f"(t - s) in {{1, card({axis.text}) - 1}}", ""))
    edges = edges or "{0}[s] < {0}[t]".format(weights(draft, rng, axis))
    return _over("forall", [*others, f"s, t in {axis.text} where {edges}"], _apart(rng, x, at("s"), at("t")))


def distinct_lines(draft, rng, x):
    if len(x.axes) < 2:
        return None
    axis, others, at = _line(rng, x)
    return f"forall(s, t in {axis.text} where s < t)({_over('exists', others, _differ(x, at('s'), at('t')))})"


def capacities(draft, rng, x):
    if not (x.domain and x.axes):
        return None
    weight = f"{weights(draft, rng, x.axes[0])}[p] * " if rng.random() < 0.4 else ""
    fair = len(x.indices(0)) // x.domain.sizes[0] + 1 + bool(weight)
    most = f"{weights(draft, rng, x.domain, fair)}[v]" if rng.random() < 0.6 else number(draft, rng, fair)
    return f"forall(v in {x.domain.text})({over_items('sum', x, weight + _has(x, item(x), 'v'))} <= {most})"


def prices(draft, rng, x):
    if not _plain(x):
        return None
    paid = over_items("sum", x, f"{weights(draft, rng, x.domain)}[{item(x)}]")
    return f"{paid} <= {number(draft, rng, len(x.indices(0)) * 2 - 1)}"


def diagonals(draft, rng, x):
    if not (_plain(x) and len(x.axes) == 1):
        return None
    return f"forall(s, t in {x.axes[0].text} where s < t)(abs({x.at('s')} - {x.at('t')}) != t - s)"


def undirected(draft, rng, x):
    """The compiler gives both items one variable."""
    if len(x.axes) != 2 or x.axes[0] != x.axes[1]:
        return None
    return over_items("forall", x, f"{x.at('p', 'q')} = {x.at('q', 'p')}")


def own_indices(draft, rng, x):
    """Values that are indices, so that a symmetry moves both."""
    if x.axes != (x.domain,):
        return None
    bodies = [f"not {_has(x, x.at('p'), 'p')}"]
    bodies.append(f"forall(q in {x.domain.text})({_has(x, x.at('p'), 'q')} -> {_has(x, x.at('q'), 'p')})")
    bodies += [f"{x.at(x.at('p'))} = {rng.choice(('p', x.at('p')))}"] * _plain(x)
    return over_items("forall", x, rng.choice(bodies))


def local_variable(draft, rng, x):
    """One that is defined, or one that is free, so that several of its values may give the same solution."""
    draft.features.add("let")
    if _plain(x) and rng.random() < 0.5:
        return f"let {{ var {x.domain.text}: v }} in {over_items('forall', x, item(x) + ' != v')}"
    summed = over_items("sum", x, amount(rng, x, item(x)))
    if rng.random() < 0.3:
        return f"let {{ var 0..9: v; constraint 2 * v = {summed} }} in v >= 0"
    return f"let {{ var int: v = {summed} }} in v mod 2 = {rng.randrange(2)}"


def own_function(draft, rng, x):
    draft.features.add("function")
    name, scalar = draft.fresh("score"), x.type().rpartition("] of ")[2]
    draft.declarations.append(f"function var int: {name}({scalar}: v) = {amount(rng, x, 'v')};")
    return _bounded(draft, rng, over_items("sum", x, f"{name}({item(x)})"), 2)


def global_on_lines(draft, rng, x):
    if not (draft.library and x.axes and x.domain):
        return None
    axis, others, at = _line(rng, x)
    line, values = f"[{at('s')} | s in {axis.text}]", x.domain.text
    ones, value = f"[1 | s in {axis.text}]", rng.choice(x.domain.members())
    calls = [("all_different", line)] * 3
    if x.kind == "set":
        calls += [("all_disjoint", line), ("partition_set", line, values), ("at_most1", line)]
    elif not x.optional:
        numbers, each = f"[{at('s')} + 0 | s in {axis.text}]", f"[v | v in {values}]"
        steps = f"[if z = 1 then s else t endif + 0 | s, t in {values} where s != t, z in 1..2]"
        pair = f"[{at(axis.members()[0])} + 0, {at(axis.members()[-1])} + 0]"
        calls += [
            ("nvalue", 2, line),
            ("count_geq", line, value, 1),
            ("among", 1, line, f"{{{value}}}"),
            ("global_cardinality_low_up", line, each, f"[0 | v in {values}]", f"[2 | v in {values}]"),
            ("alldifferent_except_0", numbers),
            ("cumulative", numbers, ones, ones, 2),
            ("disjunctive", numbers, ones),
            ("bin_packing", 2, numbers, ones),
            ("table", pair, f"array2d(1..card({values}) * (card({values}) - 1), 1..2, {steps})"),
            (rng.choice(("increasing", "decreasing")), line),
        ]
        if x.axes == (x.domain,):
            calls += [("circuit", x.name), ("subcircuit", x.name), ("inverse", x.name, x.name)] * 3
    return _over("forall", others, draft.call(*rng.choice(calls)))


def totals_agree(draft, rng, x, y):
    a, b = (over_items("sum", z, amount(rng, z, item(z))) for z in (x, y))
    return rng.choice((f"{a} <= {b}", f"{a} != {b}", _bounded(draft, rng, f"{a} + {b}", 3)))


def implication(draft, rng, x, y):
    """Along an axis that both have."""
    if not (x.axes and y.axes and x.axes[0] == y.axes[0]):
        return None
    a, b = (_over("exists", _loops(z.axes)[1:], condition(rng, z, item(z))) for z in (x, y))
    return f"forall(p in {x.axes[0].text})({a} -> {b})"


def channel(draft, rng, x, y):
    """The values of x are the indices of y."""
    if y.axes != (x.domain,):
        return None
    if _plain(x) and not y.optional and rng.random() < 0.5:
        return over_items("forall", x, condition(rng, y, y.at(item(x))))
    used = over_items("exists", x, _has(x, item(x), "v"))
    return f"forall(v in {x.domain.text})({used} {rng.choice(('->', '<->'))} {condition(rng, y, y.at('v'))})"


def shared_values(draft, rng, x, y):
    if x.domain is None or x.domain != y.domain:
        return None
    a, b = (over_items("exists", z, _has(z, item(z), "v")) for z in (x, y))
    return f"{rng.choice(('exists', 'forall'))}(v in {x.domain.text})({a} {rng.choice(('->', 'xor'))} {b})"


def spoiler(rng, x):
    """One edit that tells an item or a value from its like."""
    a, b = (x.at(*(rng.choice(axis.members()) for axis in x.axes)) for _ in range(2))
    return rng.choice((condition(rng, x, a), f"{condition(rng, x, a)} -> {condition(rng, x, b)}"))


def cost(draft, rng, x):
    """An integer to optimise."""
    choice = rng.randrange(4)
    if choice == 0 and _plain(x):
        return f"0 + max({items(x)})"
    if choice == 1 and x.domain:
        return f"sum(v in {x.domain.text})({over_items('exists', x, _has(x, item(x), 'v'))})"
    weight = f"{weights(draft, rng, x.axes[0])}[p] * " if choice == 2 and x.axes else ""
    return over_items("sum", x, weight + amount(rng, x, item(x)))


ON_ONE = (
    *(total, line_sums, pairs, pairs, distinct_lines, capacities, capacities, prices, diagonals, undirected),
    *(own_indices, own_indices, local_variable, own_function, *[global_on_lines] * 4),
)
ON_TWO = (totals_agree, *(implication, channel, shared_values) * 3)
