"""The meanings of the predicates that symtool knows only by a symmetric form. Sets are `Domain`s."""

import operator
from itertools import combinations

from symtool.constraints.kind import KINDS


def _dot(weights, xs):
    return sum(map(operator.mul, weights, xs))


def _at(items, indices, axes, result):
    cells = [()]
    for axis in axes:
        cells = [(*cell, index) for cell in cells for index in axis]
    return dict(zip(cells, items)).get(tuple(indices)) == result


def _argmax(xs, first, index, sign=1):
    signed = [sign * x for x in xs]
    return index == first + signed.index(max(signed))


def _fits(present, starts, lengths, needs, most):
    return KINDS["cumulative"].holds(starts, lengths, list(map(operator.mul, present, needs)), most)


def _loads(bins, sizes, numbers):
    return [sum(size for b, size in zip(bins, sizes) if b == number) for number in numbers]


def _pairs(sets, first):
    return {(i, j) for i, s in enumerate(sets, first) for j in s}


def _inverse_sets(f, g, f_first, g_first):
    return _pairs(f, f_first) == {pair[::-1] for pair in _pairs(g, g_first)}


def _flows(arcs, balances, first, flows):
    return all(
        _dot(flows, [(tail == node) - (head == node) for tail, head in zip(arcs[::2], arcs[1::2])]) == balance
        for node, balance in enumerate(balances, first)
    )


def _is_connected(tails, heads, nodes, edges):
    chosen = [{a, b} for a, b, taken in zip(tails, heads, edges) if taken]
    wanted = {node for node, taken in enumerate(nodes, 1) if taken}
    reached = set(sorted(wanted)[:1])
    for _ in nodes:
        reached.update(*(ends for ends in chosen if ends & reached))
    return reached == wanted and all(ends <= wanted for ends in chosen)


def _is_rooted_tree(size, count, tails, heads, root, nodes, edges):
    entered = sorted(head for head, taken in zip(heads, edges) if taken)
    others = [node for node, taken in enumerate(nodes, 1) if taken and node != root]
    return nodes[root - 1] and entered == others and _is_connected(tails, heads, nodes, edges)


def _tour_cost(costs, xs):
    return sum(costs[len(xs) * i + x] for i, x in enumerate(xs)) if KINDS["circuit"].holds(xs, 0) else None


def _are_disjoint(sets):
    return not any(s & t for s, t in combinations(sets, 2))


MEANINGS = {
    "int2float": operator.eq,
    "float_plus": lambda a, b, c: a + b == c,
    "float_times": lambda a, b, c: a * b == c,
    "float_div": lambda a, b, c: b != 0 and a == b * c,
    "float_max": lambda a, b, c: max(a, b) == c,
    "float_min": lambda a, b, c: min(a, b) == c,
    "float_abs": lambda a, b: abs(a) == b,
    "array_float_maximum": lambda y, xs: max(xs) == y,
    "array_float_element": lambda i, xs, y: 1 <= i <= len(xs) and xs[i - 1] == y,
    "array_var_float_element": lambda i, xs, y: 1 <= i <= len(xs) and xs[i - 1] == y,
    "gecode_int_element": lambda i, low, xs, y: _at(xs, [i], [range(low, low + len(xs))], y),
    "gecode_int_element2d": lambda i, j, xs, a, b, y: _at(xs, (i, j), (a, b), y),
    "ortools_array_var_int_element": lambda i, axis, xs, y: _at(xs, [i], [axis], y),
    "ortools_array_var_int_element2d": lambda i, j, a, b, xs, y: _at(xs, (i, j), (a, b), y),
    "gecode_maximum_arg_int_offset": _argmax,
    "gecode_minimum_arg_int_offset": lambda *args: _argmax(*args, -1),
    "ortools_arg_max_int": lambda xs, index, first, sign: _argmax(xs, first, index, sign),
    "gecode_schedule_cumulative_optional": lambda s, d, r, p, most: _fits(p, s, d, r, most),
    "gecode_schedule_unary_optional": lambda s, d, p: _fits(p, s, d, [1] * len(s), 1),
    "ortools_cumulative_opt": _fits,
    "ortools_disjunctive_strict_opt": lambda p, s, d: _fits(p, s, d, [1] * len(s), 1),
    "gecode_cumulatives": lambda s, d, r, machines, limits, _: all(
        _fits([m == number for m in machines], s, d, r, limit) for number, limit in enumerate(limits)
    ),
    "fzn_diffn_nonstrict": KINDS["diffn"].holds,
    "ortools_bin_packing": lambda most, bins, sizes: max(_loads(bins, sizes, bins)) <= most,
    "ortools_bin_packing_capa": lambda limits, bins, numbers, sizes: (
        set(bins) <= set(numbers) and all(map(operator.le, _loads(bins, sizes, numbers), limits))
    ),
    "ortools_bin_packing_load": lambda loads, bins, numbers, sizes: (
        set(bins) <= set(numbers) and _loads(bins, sizes, numbers) == list(loads)
    ),
    "ortools_global_cardinality": lambda xs, cover, counts, closed: (
        [*map(xs.count, cover)] == [*counts] and (not closed or set(xs) <= set(cover))
    ),
    "gecode_circuit_cost": lambda costs, xs, cost: _tour_cost(costs, xs) == cost,
    "gecode_among_seq_int": lambda xs, values, length, least, most: all(
        least <= sum(x in values for x in xs[i : i + length]) <= most for i in range(len(xs) - length + 1)
    ),
    "ortools_network_flow_cost": lambda *a: _flows(*a[:4]) and _dot(a[3], a[4]) == a[5],
    "chuffed_connected": _is_connected,
    "chuffed_dtree": _is_rooted_tree,
    "fzn_all_disjoint": _are_disjoint,
    "fzn_all_different_set": lambda sets: len(set(sets)) == len(sets),
    "array_set_partition": lambda sets, whole: sorted(e for s in sets for e in s) == list(whole),
    "gecode_int_set_channel": lambda xs, first, sets, other: _inverse_sets(
        [[x] for x in xs], sets, first, other
    ),
    "gecode_inverse_set": _inverse_sets,
    "gecode_link_set_to_booleans": lambda s, truths, first: (
        list(s) == [e for e, t in enumerate(truths, first) if t]
    ),
    "gecode_range": lambda xs, first, s, t: {xs[i - first] for i in s} == set(t),
    "gecode_array_set_element_union": lambda s, sets, t: {e for i in s for e in sets[i - 1]} == set(t),
    "gecode_set_weights": lambda elements, weights, s, total: (
        _dot(weights, [e in s for e in elements]) == total
    ),
}
for _name in ("eq", "ne", "le", "lt"):
    _test = MEANINGS[f"float_{_name}"] = getattr(operator, _name)
    _sum = MEANINGS[f"float_lin_{_name}"] = lambda ws, xs, bound, test=_test: test(_dot(ws, xs), bound)
    MEANINGS[f"float_{_name}_reif"] = lambda a, b, control, test=_test: test(a, b) == control
    MEANINGS[f"float_lin_{_name}_reif"] = lambda *args, test=_sum: test(*args[:-1]) == args[-1]
