"""Rectangles that do not overlap, and items in bins."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from symtool.constraints.conditions import equal, in_range
from symtool.constraints.families.counting import is_too_costly
from symtool.constraints.families.scheduling import ends_by, record, slots
from symtool.constraints.kind import Args, Conditions, Ints, Kind, Names, Native
from symtool.constraints.protocols import Builder, FormAlgebra, Writer
from symtool.constraints.terms import Terms, at_least, linear, total
from symtool.constraints.tuning import TUNING
from symtool.model import Domain


class Diffn(Kind, name="diffn"):
    predicates = (
        Names("fzn_diffn", "IIII"),
        Names("gecode_nooverlap", "IIII", lambda xs, widths, ys, heights: (xs, ys, widths, heights)),
    )
    same_length = (0, 1, 2, 3)
    natives = {"gecode": "gecode_nooverlap", "cp-sat": "fzn_diffn", "cp-model": "no_overlap_2d"}

    def holds(self, xs: Ints, ys: Ints, widths: Ints, heights: Ints) -> bool:
        return all(
            x + w <= u or u + p <= x or y + h <= v or v + q <= y
            for (x, y, w, h), (u, v, p, q) in combinations(zip(xs, ys, widths, heights), 2)
        )

    def native(self, predicate: str, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> Native:
        args = (xs, widths, ys, heights) if predicate == "gecode_nooverlap" else (xs, ys, widths, heights)
        return (predicate, *args) if at_least(1, [*widths, *heights]) else None

    def decompose(self, builder: Builder, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> Conditions:
        for (x, y, w, h), (u, v, p, q) in combinations(zip(xs, ys, widths, heights), 2):
            yield [ends_by(builder, *apart) for apart in ((x, w, u), (u, p, x), (y, h, v), (v, q, y))]

    def symmetric(self, algebra: FormAlgebra, xs: Args, ys: Args, widths: Args, heights: Args) -> Any:
        node, axes = algebra.node, ((xs, widths), (ys, heights))
        is_solid = all(algebra.bounds(size)[0] > 0 for size in widths + heights)
        # On an axis with lanes, such as machines, two rectangles are apart unless they share one.
        lanes = [slots(algebra, *axis) if is_solid else None for axis in axes]

        def apart(i: int, j: int) -> Iterator[Any]:
            for (starts, sizes), has_lanes in zip(axes, lanes):
                if has_lanes:
                    yield algebra.negation(algebra.equal(starts[i], starts[j]))
                    continue
                for a, b in ((i, j), (j, i)):
                    yield algebra.not_positive(
                        algebra.total(((1, starts[a]), (1, sizes[a]), (-1, starts[b])))
                    )

        if is_solid and len(xs) <= TUNING.pairwise_rectangles:
            pairs = combinations(range(len(xs)), 2)
            return algebra.all_of([algebra.any_of(list(apart(i, j))) for i, j in pairs])
        sides = []
        for (starts, sizes), times in zip(axes, lanes):
            axis = node("axis", (), fresh=True)
            if times:
                marked = [(node("lane", (), fresh=True), tasks) for tasks in times.values()]
                places = [
                    node("lanes", [node("in", (lane, tasks[i])) for lane, tasks in marked if i in tasks])
                    for i in range(len(xs))
                ]
            else:
                places = [record(algebra, "span", start=p, length=d) for p, d in zip(starts, sizes)]
            sides.append([node("side", (axis, place)) for place in places])
        return node("diffn", [node("rectangle", pair) for pair in zip(*sides)])


class BinPacking(Kind, name="bin_packing"):
    """Item i goes into `bins[i]`. The bins are numbered from `first`, and each load is the sum of sizes."""

    predicates = (
        Names("fzn_bin_packing_load", "IIN", lambda *args: (*args, 1)),
        Names("gecode_bin_packing_load", "IINn"),
    )
    same_length = (1, 2)
    determines = ((1, 0),)
    natives = {"gecode": "gecode_bin_packing_load"}

    def holds(self, loads: Ints, bins: Ints, sizes: Ints, first: int) -> bool:
        return all(first <= b < first + len(loads) for b in bins) and all(
            load == sum(size for b, size in zip(bins, sizes) if b == number)
            for number, load in enumerate(loads, first)
        )

    def native(self, predicate: str, loads: Terms, bins: Terms, sizes: Ints, first: int) -> Native:
        return (predicate, loads, bins, sizes, first) if bins and at_least(0, [first, *sizes]) else None

    def decompose(self, builder: Builder, loads: Terms, bins: Terms, sizes: Ints, first: int) -> Conditions:
        yield from in_range(bins, first, len(loads))
        yield equal(total(loads), sum(sizes))
        for number, load in enumerate(loads, first):
            yield equal(linear((size, builder.equals(x, number)) for size, x in zip(sizes, bins)), load)

    def symmetric(self, algebra: FormAlgebra, loads: Args, bins: Args, sizes: Ints, first: int) -> Any:
        truths = [algebra.within(b, Domain.range(first, first + len(loads) - 1)) for b in bins]
        if is_too_costly(algebra, bins, loads):
            items = (algebra.node(("size", size), (b,)) for size, b in zip(sizes, bins))
            contents = (algebra.node(("load", number), (load,)) for number, load in enumerate(loads, first))
            return algebra.all_of([*truths, algebra.node("bin packing", (*items, *contents))])
        algebra.spend(len(loads) * len(bins))
        for number, load in enumerate(loads, first):
            content = algebra.total((size, algebra.equal(b, number)) for size, b in zip(sizes, bins))
            truths.append(algebra.equal(content, load))
        return algebra.all_of(truths)

    def minizinc(self, writer: Writer, loads: Args, bins: Args, sizes: Ints, first: int) -> str:
        if not loads or not bins:
            return "false" if bins else writer.within(loads, Domain.range(0, 0))
        arrays = writer.indexed_from(first, loads), writer.indexed_from(1, bins)
        return writer.call("bin_packing_load", *arrays, sizes)
