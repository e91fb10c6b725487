"""Loops over `i < j` whose body does not mind which of the two is which.

Let f(i, j) be the body with its other conditions. If f(i, j) = f(j, i), then the bag of f over i < j is half
of the bag over i != j, which has no order in it. So one bag is invariant if the other is, and inference
may look at the second. The same holds for i <= j, which adds the diagonal; for longer chains, with each
adjacent exchange; and where other loop variables over one set must be exchanged too, as that only reorders
the bag.

That `m[i, j] = m[j, i]` may be used where a constraint says so, since the assignments that meet it are closed
under the permutations; and where `m` is data, on the condition that the data says so.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from symtool.general.language import tree
from symtool.general.language.tree import Call, Comprehension, Expression, Generator, Let, Name
from symtool.general.proving.canonical import Numbering, operands
from symtool.general.proving.constants import Constants, Kind, axis_asked, offset_of
from symtool.general.tuning import TUNING


class _Link(NamedTuple):
    low: str
    high: str
    is_strict: bool

    def condition(self, sign: str, at: int) -> Call:
        return Call(sign, (Name(self.low), Name(self.high)), at)


class Unordered(NamedTuple):
    loop: Comprehension
    assumed: tuple[tuple[str, str], ...] = ()  # a loop variable, and a matrix of data that must be symmetric


@dataclass
class Unordering:
    constants: Constants
    numbering: Numbering
    aliases: Mapping[str, Expression]
    undirected: Collection[str] = ()  # the variables that equal their transposes in every solution

    def of(self, loop: Comprehension, aggregate: str = "") -> Unordered:
        """A loop whose bag is invariant only if that of `loop` is. `aggregate` is what is called on it."""
        best, most = Unordered(loop), 0
        for form in forms(loop, aggregate):
            rewritten, count = self._rewritten(form) or (best, 0)
            if count > most:
                best, most = rewritten, count
        return best

    def _rewritten(self, loop: Comprehension) -> tuple[Unordered, int] | None:
        """With the number of links that are gone."""
        sources = {one.name: one.source for one in loop.generators}
        conditions = [part for one in loop.generators if one.where for part in operands(one.where, "/\\")]
        links = [link for part in conditions if (link := _link_in(part, sources))]
        conditions = [part for part in conditions if not _link_in(part, sources)]
        links += [link for name in sources for link in _links_of_range(name, sources)]
        chains = _chains(links)
        if not chains or any(one.assigns for one in loop.generators):
            return None
        for chain in chains:
            if (common := self._common_set(chain, sources)) is None:
                return None
            sources.update(dict.fromkeys(_members(chain), common))
        chained = {name for chain in chains for name in _members(chain)}
        if not self._are_independent(sources, chained):
            return None
        signs = {link: "<" if link.is_strict else "<=" for link in links}
        others = [name for name in sources if name not in chained]
        for name, source in sources.items():
            if self._constant(source, Kind.SET) or tree.is_call(source, tree.SET, ".."):
                self.numbering.note_integer(name)
        assumed: list[tuple[str, str]] = []
        for chain in chains:
            rest = [link.condition(sign, loop.at) for link, sign in signs.items() if link not in chain]
            whole = Call(tree.LIST, (Call("/\\", (*conditions, *rest)), loop.body))
            if (matrices := self._assumptions(whole, chain, others, sources)) is not None:
                signs.update(dict.fromkeys(chain, "!="))
                assumed += itertools.product(_members(chain), matrices)
        where = Call(
            "/\\", (*conditions, *(link.condition(sign, loop.at) for link, sign in signs.items())), loop.at
        )
        *first, last = (Generator(name, source) for name, source in sources.items())
        rewritten = replace(loop, generators=(*first, replace(last, where=where)))
        return Unordered(rewritten, tuple(assumed)), [*signs.values()].count("!=")

    def _assumptions(
        self,
        whole: Expression,
        chain: Sequence[_Link],
        others: Sequence[str],
        sources: Mapping[str, Expression],
    ) -> list[str] | None:
        """The matrices of data that must be symmetric for `whole` to be; None if that is not enough."""

        def suffice(matrices: Sequence[str]) -> bool:
            known = {*matrices, *self.undirected}
            return all(self._is_symmetric(whole, link, others, sources, known) for link in chain)

        if suffice([]):
            return []
        program = self.constants.program
        needed = [
            n for n in program.reached(whole) if n not in program.variables and self.constants.is_square(n)
        ]
        if not needed or not suffice(needed):
            return None
        for name in tuple(needed):
            if suffice(fewer := [other for other in needed if other != name]):
                needed = fewer
        return needed

    def _constant(self, node: Expression, kind: Kind) -> Expression | None:
        found = self.constants.of(node, self.aliases)
        return found[0] if found and found[1] is kind else None

    def _is_same(self, first: Expression, second: Expression) -> bool:
        one, other = self._constant(first, Kind.SET), self._constant(second, Kind.SET)
        if one and other:
            return self.constants.same(one, other)
        makes_variables = (
            isinstance(n, Let) or tree.is_call(n, *self.constants.program.functions) for n in tree.walk(first)
        )
        return first == second and not any(makes_variables)

    def _common_set(self, chain: Sequence[_Link], sources: Mapping[str, Expression]) -> Expression | None:
        """The set whose rising tuples are exactly those that the chain runs over."""
        names = _members(chain)
        if all(self._is_same(sources[name], sources[names[0]]) for name in names):
            return sources[names[0]]
        ends = [found for name in names if (found := self._ends(sources[name]))]
        if len(ends) < len(names):
            return None
        low, high = self._constant(ends[0][0], Kind.INT), self._constant(ends[-1][1], Kind.INT)
        if low is None or high is None:
            return None
        step = int(chain[0].is_strict)
        for place, (first, last) in enumerate(ends):
            # A bound is either a link of the chain, or loose enough to cut off no rising tuple.
            is_above = place > 0 and offset_of(first) == (Name(names[place - 1]), step)
            is_below = place + 1 < len(names) and offset_of(last) == (Name(names[place + 1]), -step)
            if not (is_above or self._at_most(first, low, step * place)):
                return None
            if not (is_below or self._at_most(high, last, step * (len(names) - 1 - place))):
                return None
        return Call("..", (low, high), low.at)

    def _ends(self, source: Expression) -> tuple[Expression, ...] | None:
        if not tree.is_call(source, "..") and (constant := self._constant(source, Kind.SET)):
            source = self.constants.key(constant)
        return source.args if isinstance(source, Call) and source.name == ".." else None

    def _at_most(self, first: Expression, second: Expression, slack: int) -> bool:
        """Whether first <= second + slack under all data."""
        one, other = self._constant(first, Kind.INT), self._constant(second, Kind.INT)
        if one is None or other is None:
            return False
        (base, offset), (other_base, other_offset) = (offset_of(self.constants.key(x)) for x in (one, other))
        return base == other_base and offset <= other_offset + slack

    def _are_independent(self, sources: Mapping[str, Expression], chained: set[str]) -> bool:
        """Whether the loop runs over a product. Inside a chain no set may be undefined: that would show
        only for some `i`, depending on where the conditions stand."""
        first = next(sources[name] for name in sources if name in chained)
        is_inside = False
        for name, source in sources.items():
            is_inside |= name in chained
            if tree.names_in(source) & sources.keys() or (
                is_inside and source != first and not _is_total(source)
            ):
                return False
        return True

    def _is_symmetric(
        self,
        whole: Expression,
        link: _Link,
        others: Sequence[str],
        sources: Mapping[str, Expression],
        matrices: Collection[str],
    ) -> bool:
        def exchanges(names: Sequence[str]) -> Iterator[dict[str, str]]:
            if not names:
                yield {link.low: link.high, link.high: link.low}
                return
            yield from exchanges(names[1:])
            for other in names[1:]:
                if self._is_same(sources[names[0]], sources[other]):
                    for rest in exchanges([name for name in names[1:] if name != other]):
                        yield {**rest, names[0]: other, other: names[0]}

        plain = self.numbering.renamed(whole, {}, matrices)
        return any(
            self.numbering.renamed(whole, one, matrices) == plain
            for one in exchanges(others[-TUNING.most_companions :])
        )


def forms(loop: Comprehension, aggregate: str) -> Iterator[Comprehension]:
    """The loop, and equal ones that take in the loops and the premises inside it."""
    yield loop
    for _ in range(TUNING.most_joined_loops):
        match loop.body:
            case Call(name, (Comprehension(is_set=False) as inner,)) if (
                name == aggregate in ("forall", "sum")
            ):
                loop = replace(loop, body=inner.body, generators=loop.generators + inner.generators)
            case Call("->", (premise, body)) | Call(
                tree.IF, (premise, body, tree.Literal("bool", "true"))
            ) if aggregate == "forall":
                *first, last = loop.generators
                where = Call("/\\", (last.where, premise)) if last.where else premise
                loop = replace(loop, body=body, generators=(*first, replace(last, where=where)))
            case _:
                return
        yield loop


def _link_in(condition: Expression, sources: Mapping[str, Expression]) -> _Link | None:
    match condition:
        case Call("<" | "<=" | ">" | ">=" as sign, (Name(a), Name(b))) if a in sources and b in sources:
            return _Link(*((a, b) if sign[0] == "<" else (b, a)), len(sign) == 1)
    return None


def _links_of_range(name: str, sources: Mapping[str, Expression]) -> Iterator[_Link]:
    """As in `j in i + 1..n` and `j in 1..i - 1`."""
    source = sources[name]
    if isinstance(source, Call) and source.name == "..":
        (low, above), (high, below) = map(offset_of, source.args)
        if isinstance(low, Name) and low.text in sources and above in (0, 1):
            yield _Link(low.text, name, above == 1)
        if isinstance(high, Name) and high.text in sources and below in (0, -1):
            yield _Link(name, high.text, below == -1)


def _chains(links: Sequence[_Link]) -> list[list[_Link]]:
    """None, unless the links make separate paths, each strict or of one link."""
    after, highs, chains = {link.low: link for link in links}, {link.high for link in links}, []
    if not len(after) == len(highs) == len(links):
        return []
    for link in links:
        if link.low not in highs:
            chains.append(chain := [link])
            while chain[-1].high in after:
                chain.append(after[chain[-1].high])
    are_plain = all(len(chain) == 1 or all(link.is_strict for link in chain) for chain in chains)
    return chains if are_plain and sum(map(len, chains)) == len(links) else []


def _members(chain: Sequence[_Link]) -> list[str]:
    return [chain[0].low, *(link.high for link in chain)]


def _is_total(source: Expression) -> bool:
    return all(
        isinstance(node, Name | tree.Literal)
        or (
            isinstance(node, Call)
            and (node.name in ("..", "+", "-", "*", "length", "card", tree.SET) or axis_asked(node.name))
        )
        for node in tree.walk(source)
    )
