"""The symmetric forms of globals that only Gecode's, Chuffed's or OR-Tools' library declares.

A name for a constraint that is a kind stands with that kind. Each call here carries its index base as an
argument, or its solver's source fixes one.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import repeat
from typing import Any

from symtool.constraints.families import extensional  # noqa: F401 (it defines the element)
from symtool.constraints.families.scheduling import record, slots
from symtool.constraints.forms import Form, define, equally_long
from symtool.constraints.kind import KINDS, Args, Ints
from symtool.constraints.protocols import FormAlgebra
from symtool.constraints.terms import bounds
from symtool.model import Domain

_ELEMENT: Any = KINDS["element"]


def _span(first: int, items: Sequence[Any]) -> Domain:
    return Domain.range(first, first + len(items) - 1)


def _indexes(axes: Iterable[Domain], items: Args) -> bool:
    axes = list(axes)
    return all(len(axis.intervals) == 1 for axis in axes) and math.prod(a.size for a in axes) == len(items)


def _all(algebra: FormAlgebra, truths: Iterable[Any]) -> Any:
    truths = list(truths)
    return None if None in truths else algebra.all_of(truths)


def _element(names: str, signature: str, arrange: Callable[..., tuple[Args, Args, Args]]) -> None:
    """`arrange` takes all arguments but the result, and gives the indices, their ranges and the items."""

    def flat(algebra: FormAlgebra, *args: Any) -> tuple[Any, Args, Any]:
        (indices, axes, items), place = arrange(*args), 0
        for index, axis in zip(indices, axes):
            place = algebra.total(((axis.size, place), (1, index)), -axis.low)
        return algebra.total([(1, place)], 1), items, _all(algebra, map(algebra.within, indices, axes))

    def truth(algebra: FormAlgebra, *args: Any) -> Any:
        place, items, inside = flat(algebra, *args[:-1])
        return _all(algebra, (inside, _ELEMENT.symmetric(algebra, place, items, args[-1])))

    def value(algebra: FormAlgebra, *args: Any) -> Any:
        place, items, inside = flat(algebra, *args[:-1])
        found = _ELEMENT.symmetric_value(algebra, place, items)
        return found and (found[0], inside)

    define(names, Form(signature, truth, value, -1, lambda *args: _indexes(*arrange(*args[:-1])[1:])))


_element("gecode_int_element gecode_bool_element", "inIi", lambda i, low, xs: ((i,), (_span(low, xs),), xs))
_element("gecode_int_element2d gecode_bool_element2d", "iiIddi", lambda i, j, xs, *axes: ((i, j), axes, xs))
for _array in ("int", "bool", "var_int", "var_bool"):
    _element(f"ortools_array_{_array}_element", "idIi", lambda i, axis, xs: ((i,), (axis,), xs))
    _element(f"ortools_array_{_array}_element2d", "iiddIi", lambda i, j, a, b, xs: ((i, j), (a, b), xs))


def _first_extreme(sign: int, algebra: FormAlgebra, xs: Args, first: int, index: Any) -> Any:
    """A tie goes to the first position."""
    algebra.spend(3 * len(xs) ** 2)
    signed, truths = [algebra.total([(sign, x)]) for x in xs], [algebra.within(index, _span(first, xs))]
    for i, x in enumerate(signed):
        beats = [algebra.at_most(y, x, int(j < i)) for j, y in enumerate(signed) if j != i]
        truths.append(algebra.implies(algebra.equal(index, first + i), algebra.all_of(beats)))
    return algebra.all_of(truths)


for _sort in ("int", "bool"):
    define(f"gecode_maximum_arg_{_sort}_offset", Form("Ini", partial(_first_extreme, 1)))
    define(f"gecode_minimum_arg_{_sort}_offset", Form("Ini", partial(_first_extreme, -1)))
    define(
        f"ortools_arg_max_{_sort}",
        Form(
            "Iinn",
            lambda algebra, xs, index, first, sign: _first_extreme(sign, algebra, xs, first, index),
            fits=lambda *args: abs(args[3]) == 1,
        ),
    )


# Chuffed's library always ends the array with `true`.
define("chuffed_maximum_arg_bool", Form("Bni", partial(_first_extreme, 1), fits=lambda xs, *_: True in xs))


def _optional_tasks(
    algebra: FormAlgebra, name: str, present: Args, starts: Args, lengths: Args, needs: Args, capacity: Any
) -> Any:
    """Solvers differ on tasks of length 0, but none tells tasks apart by their position."""
    if slots(algebra, starts, lengths) and all(algebra.bounds(x)[0] >= 0 for x in (*needs, capacity)):
        loads = tuple(map(algebra.product, present, needs))
        return KINDS["cumulative"].symmetric(algebra, starts, lengths, loads, capacity)
    tasks = [
        record(algebra, "task", present=p, start=s, length=d, need=r)
        for p, s, d, r in zip(present, starts, lengths, needs)
    ]
    return algebra.node(name, (*tasks, algebra.node("capacity", (capacity,))))


def _optional(name: str, signature: str, arrange: Callable[..., Args]) -> None:
    truth = lambda algebra, *args: _optional_tasks(algebra, name, *arrange(*args))  # noqa: E731
    define(name, Form(signature, truth, fits=equally_long))


_optional("gecode_schedule_cumulative_optional", "INNBn", lambda s, d, r, p, most: (p, s, d, r, most))
_optional("gecode_schedule_unary_optional", "INB", lambda s, d, p: (p, s, d, (1,) * len(s), 1))
_optional("ortools_cumulative_opt", "BIIIi", lambda *args: args)
_optional("ortools_disjunctive_strict_opt", "BII", lambda p, s, d: (p, s, d, (1,) * len(s), 1))


def _on_machines(
    algebra: FormAlgebra, starts: Args, lengths: Args, needs: Args, machines: Args, limits: Ints, upper: int
) -> Any:
    """Gecode numbers the machines from 0. Those with equal limits may change places."""
    if algebra.enumerable(machines) is None:
        return None
    algebra.spend(3 * len(starts) * len(limits))
    tasks = [record(algebra, "task", start=s, length=d, need=r) for s, d, r in zip(starts, lengths, needs)]
    truths = [algebra.within(machine, _span(0, limits)) for machine in machines]
    for number, limit in enumerate(limits):
        uses = ((algebra.equal(machine, number), task) for machine, task in zip(machines, tasks))
        own = [algebra.node("placed", (algebra.node("if", (truth,)), task)) for truth, task in uses]
        truths.append(algebra.node(("machine", limit, upper), own))
    return algebra.all_of(truths)


define(
    "gecode_cumulatives", Form("IIIINb", _on_machines, fits=lambda *a: equally_long(*a[:4]) and a[5] is True)
)


def _nonstrict_rectangles(algebra: FormAlgebra, *args: Args) -> Any:
    """Without a side of length 0, this is `diffn`."""
    if all(algebra.bounds(side)[0] > 0 for side in args[2] + args[3]):
        return KINDS["diffn"].symmetric(algebra, *args)
    boxes = [record(algebra, "box", x=x, y=y, width=w, height=h) for x, y, w, h in zip(*args)]
    return algebra.node("nonstrict diffn", boxes)


define("fzn_diffn_nonstrict", Form("IIII", _nonstrict_rectangles, fits=equally_long))


def _capacities(algebra: FormAlgebra, limits: Ints, bins: Args, numbers: Domain, sizes: Ints) -> Any:
    algebra.spend(len(limits) * len(bins))
    truths = [algebra.within(b, numbers) for b in bins]
    for number, limit in zip(numbers, limits):
        load = algebra.total((size, algebra.equal(b, number)) for size, b in zip(sizes, bins))
        truths.append(algebra.at_most(load, limit))
    return algebra.all_of(truths)


def _one_capacity(algebra: FormAlgebra, limit: int, bins: Args, sizes: Ints) -> Any:
    if (tables := algebra.enumerable(bins)) is None:
        return None
    numbers = Domain.of(set().union(*map(algebra.entries, tables)))
    return _capacities(algebra, (limit,) * numbers.size, bins, numbers, sizes)


def _loads(algebra: FormAlgebra, loads: Args, bins: Args, numbers: Domain, sizes: Ints) -> Any:
    return KINDS["bin_packing"].symmetric(algebra, loads, bins, sizes, numbers.low)


def _are_bins(loads: Args, bins: Args, numbers: Domain, sizes: Ints) -> bool:
    return _indexes([numbers], loads) and len(bins) == len(sizes)


define("ortools_bin_packing", Form("nIN", _one_capacity, fits=lambda *a: equally_long(*a) and a[0] >= 0))
define("ortools_bin_packing_capa", Form("NIdN", _capacities, fits=_are_bins))
define("ortools_bin_packing_load", Form("IIdN", _loads, fits=_are_bins))


def _counts(algebra: FormAlgebra, xs: Args, cover: Ints, *rest: Any) -> Any:
    """The counts, or their lower and upper bounds; and whether the cover is closed."""
    counts = rest[0] if len(rest) == 2 else tuple(map(Domain.range, *rest[:2]))
    return KINDS["cardinality"].symmetric(algebra, xs, cover, counts, bool(rest[-1]))


for _name, _signature in (("", "INIn"), ("_low_up", "INNNn")):
    define(
        f"ortools_global_cardinality{_name}", Form(_signature, _counts, fits=lambda _, *a: equally_long(*a))
    )


def _priced_tour(algebra: FormAlgebra, costs: Ints, xs: Args, *results: Any) -> Any:
    """The nodes are numbered from 0. The results are the cost of each step, if given, and their sum."""
    if algebra.enumerable(xs) is None:
        return None
    rows = [costs[start : start + len(xs)] for start in range(0, len(costs), len(xs))]
    steps = [_ELEMENT.symmetric_value(algebra, algebra.total([(1, x)], 1), r) for x, r in zip(xs, rows)]
    paid = [step[0] for step in steps if step]
    truths = [
        KINDS["circuit"].symmetric(algebra, xs, 0),
        algebra.equal(algebra.total((1, p) for p in paid), results[-1]),
    ]
    return _all(algebra, [*truths, *map(algebra.equal, paid, results[0] if results[1:] else ())])


def _is_priced(costs: Ints, xs: Args, *results: Any) -> bool:
    return len(costs) == len(xs) ** 2 > 1 and equally_long(xs, *results)


define("gecode_circuit_cost", Form("NIi", _priced_tour, fits=_is_priced))
define("gecode_circuit_cost_array", Form("NIIi", _priced_tour, fits=_is_priced))


def _windows(algebra: FormAlgebra, xs: Args, values: Any, length: int, least: int, most: int) -> Any:
    algebra.spend(len(xs) * length)
    hits = [algebra.within(x, values if type(values) is Domain else Domain.of([values])) for x in xs]
    counts = (algebra.total((1, hit) for hit in hits[i : i + length]) for i in range(len(xs) - length + 1))
    return algebra.all_of([algebra.within(count, Domain.range(least, most)) for count in counts])


for _name, _signature in (("int", "Idnnn"), ("bool", "Bnnnn")):
    define(f"gecode_among_seq_{_name}", Form(_signature, _windows, fits=lambda *a: 0 < a[2] <= len(a[0])))


def _flow(algebra: FormAlgebra, arcs: Ints, balances: Ints, first: int, flows: Args) -> Any:
    """What leaves a node, less what enters it, is its balance."""
    terms = defaultdict(list)
    for tail, head, flow in zip(arcs[::2], arcs[1::2], flows):
        terms[tail].append((1, flow))
        terms[head].append((-1, flow))
    nodes = enumerate(balances, first)
    return algebra.all_of([algebra.is_zero(algebra.total(terms[node], -balance)) for node, balance in nodes])


def _is_network(arcs: Ints, balances: Ints, first: int, flows: Args) -> bool:
    return len(arcs) == 2 * len(flows) and all(node in _span(first, balances) for node in arcs)


define("ortools_network_flow", Form("NNnI", _flow, fits=_is_network))


def _priced_flow(algebra: FormAlgebra, *args: Any) -> Any:
    flows, weights, cost = args[3:]
    return algebra.all_of(
        [_flow(algebra, *args[:4]), algebra.equal(algebra.total(zip(weights, flows)), cost)]
    )


define(
    "ortools_network_flow_cost",
    Form("NNnINi", _priced_flow, fits=lambda *args: _is_network(*args[:4]) and equally_long(*args[3:])),
)


def _subgraph(name: str, roles: str, directed: bool, bases: Ints = (1,)) -> None:
    """One of Chuffed's constraints on the nodes and edges chosen from a graph, whose nodes count from 1.

    `roles` has a letter for each argument: N and E the sizes, f and t the edges' ends, w their weights,
    r and s nodes that are singled out, v and e the choices, and K the total weight.
    Where r may count from several `bases`, the node that it means under each is singled out.
    """

    def truth(algebra: FormAlgebra, *args: Any) -> Any:
        given, node = dict(zip(roles, args)), algebra.node
        marked = {role: given[role] for role in "rs" if role in given}
        if algebra.enumerable(list(marked.values())) is None:
            return None
        vertices, edges = [], []
        for place, chosen in enumerate(given["v"]):
            marks = (node((r, b), (algebra.equal(x, b + place),)) for r, x in marked.items() for b in bases)
            vertices.append(node("vertex", (chosen, *marks), fresh=True))
        for tail, head, weight, chosen in zip(given["f"], given["t"], given.get("w", repeat(0)), given["e"]):
            ends = (
                node("end", (vertices[tail - 1],)),
                node("head" if directed else "end", (vertices[head - 1],)),
            )
            edges.append(node(("edge", weight), (*ends, node("if", (chosen,)))))
        return node(name, (*vertices, *edges, node("weight", (given.get("K", 0),))))

    def fits(*args: Any) -> bool:
        given = dict(zip(roles, args))
        nodes, edges = _span(1, given["v"]), len(given["e"])
        return (
            equally_long(*(given[role] for role in "ftwe" if role in given))
            and (given.get("N", nodes.size), given.get("E", edges)) == (nodes.size, edges)
            and all(end in nodes for end in given["f"] + given["t"])
            and all(
                1 <= bounds(given[role])[0] <= bounds(given[role])[1] <= nodes.size
                for role in "rs"
                if role in given
            )
        )

    define(name, Form(roles.translate(str.maketrans("NEftwrsveK", "nnNNNiiBBi")), truth, fits=fits))


_subgraph("chuffed_connected", "ftve", directed=False)
_subgraph("chuffed_tree", "NEftve", directed=False)
_subgraph("chuffed_steiner", "NEftwveK", directed=False)
_subgraph("chuffed_dag", "ftve", directed=True)
# MiniZinc counts the root from 1, but Chuffed reads it from 0.
_subgraph("chuffed_dtree", "NEftrve", directed=True, bases=(0, 1))
_subgraph("chuffed_dpath", "NEftrsve", directed=True)
_subgraph("chuffed_bounded_dpath", "NEftwrsveK", directed=True)
