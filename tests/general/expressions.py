"""Random MiniZinc expressions that treat the members of two sets alike, each with edits that would not.

A scope maps each set, "A" or "B", to the local names that stand for its members.
"""

import itertools
import re
from typing import NamedTuple


class Variable(NamedTuple):
    name: str
    axes: str  # a letter for each
    holds: str  # A or B; {A} or {B} for sets; bool; int; ?B if optional; 0B for B with a 0 as well


class Grammar:
    def __init__(self, rng, sets, variables, edit):
        """`sets` spells A and B. The `edit`-th place that can spoil the symmetry does so."""
        self.rng, self.sets, self.variables = rng, sets, variables
        self.edit, self.places = edit, []  # the weight of each place
        self.functions = []
        self._numbers = itertools.count(1)

    def place(self, plain, *spoilt, weight=6):
        self.places.append(weight)
        other = self.rng.choice(spoilt)
        return other if len(self.places) == self.edit else plain

    def pick(self, *rules):
        """The text of the first of the rules, in a random order, that applies."""
        for rule in self.rng.sample(rules, len(rules)):
            if text := rule():
                return text
        return None

    def fresh(self, scope, sort):
        name = f"{sort.lower()}{next(self._numbers)}_"
        return name, {**scope, sort: [*scope[sort], name]}

    def sort(self):
        return self.rng.choice("AB")

    def near(self, scope, sort):
        """A member that the data decides, most often the innermost."""
        if not scope[sort]:
            return None
        name = self.rng.choice([scope[sort][-1], *scope[sort]])
        return self.place(name, f"min({self.sets[sort]})", f"({name} + 1)", f"max({name}, p{sort})", weight=1)

    def cell(self, scope, *holds):
        for x in self.rng.sample(self.variables, len(self.variables)):
            if x.holds in holds and all(scope[axis] for axis in x.axes):
                indices = [self.member(scope, axis, chance=0.08) for axis in x.axes]
                return f"{x.name}[{', '.join(indices)}]" if indices else x.name
        return None

    def member(self, scope, sort, chance=0.8):
        if self.rng.random() < chance and (cell := self.cell(scope, sort, f"0{sort}")):
            return cell
        if self.rng.random() < 0.07 and scope["A"]:
            return f"to{sort}[{self.near(scope, 'A')}]"
        return self.near(scope, sort) or f"p{sort}"

    def members(self, scope, sort):
        whole, subset = self.sets[sort], f"some{sort}"
        choices = [whole] * 8 + [subset, f"({whole} diff {subset})", f"index_set(w{sort})"]
        if scope[sort]:
            choices.append(f"({whole} diff {{{scope[sort][-1]}}})")
        if scope["A"]:
            choices.append(f"sets{sort}[{scope['A'][-1]}]")
        edits = [f"min({whole})..{scope[sort][-1]}"] if scope[sort] else []
        return self.place(self.rng.choice(choices), f"({whole} diff {{max({whole})}})", *edits)

    def loop(self, scope, body, sort=None):
        """Generators and a body. It runs over a set that the scope lacks, if there is one."""
        lacking = [axis for x in self.variables for axis in x.axes if not scope[axis]]
        sort = sort or self.rng.choice(lacking or "AB")
        source, (name, inner) = self.members(scope, sort), self.fresh(scope, sort)
        where = self.rng.choice(
            [""] * 6 + [f" where {self.given(inner, sort)}", f" where {self.truth(inner, 0)}"]
        )
        return f"{name} in {source}{where}", body(inner)

    def pairs(self, scope, body, signs, unfair):
        """A loop over i < j whose body is joined to its mirror image."""
        sort = self.rng.choice([axis for x in self.variables for axis in x.axes])
        i, inner = self.fresh({**scope, sort: []}, sort)
        j, both = self.fresh(inner, sort)
        whole, one = self.sets[sort], body(self.rng.choice((inner, inner, both)))
        other = re.sub(rf"\b({i}|{j})\b", lambda match: j if match[0] == i else i, one)
        low, _, high = whole.partition("..")
        loops = [f"{i}, {j} in {whole} where {i} {sign} {j}" for sign in ("<", "<", ">", "<=", "!=")]
        edits = [f"{i} in {whole}, {j} in some{sort} where {i} < {j}"]
        if high:
            loops += [f"{i} in {whole}, {j} in {i} + 1..{high}", f"{i} in {whole}, {j} in {low}..{i} - 1"]
            loops += [f"{i} in {low}..{high} - 1, {j} in {i} + 1..{high}"]
            edits += [
                f"{i} in {whole}, {j} in {i} + 2..{high}",
                f"{i} in {low}..{high} - 1, {j} in {i}..{high}",
            ]
            edits += [f"{i} in {low} + 1..{high}, {j} in {i} + 1..{high}"]
        joined = self.place(self.rng.choice(signs), "{0}", unfair).format(f"({one})", f"({other})")
        weight = self.rng.choice(["", "", f"d{sort}[{i}, {j}] > 0"])
        generators = self.place(self.rng.choice(loops), *edits, weight=12)
        return generators + (weight and (" /\\ " if "where" in generators else " where ") + weight), joined

    def given(self, scope, sort):
        """A condition that the data decides."""
        i, j = self.near(scope, sort), self.near(scope, sort)
        plain = [
            f"w{sort}[{i}] > 1",
            f"{i} in some{sort}",
            f"{i} != {j}",
            f"{i} != p{sort}",
            f"is{sort}[{i}]",
        ]
        plain += [f"d{sort}[{i}, {j}] > 0", f"{i} <= k", f"k < {i}", f"f{sort}[{i}] < 1.0"]
        return self.place(self.rng.choice(plain), f"{i} mod 2 = 0", f"{i} < {j}")

    def row(self, scope, *holds):
        """An array of cells along one set, and that set."""
        for x in self.rng.sample(self.variables, len(self.variables)):
            free = self.rng.randrange(len(x.axes) or 1)
            if x.holds in holds and x.axes and all(scope[a] for k, a in enumerate(x.axes) if k != free):
                sort, name = x.axes[free], self.fresh(scope, x.axes[free])[0]
                indices = [".." if k == free else self.near(scope, a) for k, a in enumerate(x.axes)]
                sliced = f"{x.name}[{', '.join(indices)}]"
                listed = f"[{sliced.replace('..', name, 1)} | {name} in {self.sets[sort]}]"
                forms = [sliced, listed, f"array1d({sliced})", f"[{name} | {name} in {sliced}]"]
                if len(indices) == 2:
                    forms.append(f"{('col', 'row')[free]}({x.name}, {indices[1 - free]})")
                plain = self.rng.choice(forms if len(indices) > 1 else [x.name, x.name, *forms[1:]])
                return self.place(plain, f"reverse({plain})", f"array1d(1..length({plain}), {plain})"), sort
        return None, None

    def bag(self, scope, sort):
        """Members, in an order that must not matter."""
        whole = [f"array1d({x.name})" for x in self.variables if x.axes and x.holds in (sort, f"0{sort}")]
        found = self.pick(
            lambda: self.row(scope, sort, f"0{sort}")[0],
            lambda: whole and self.rng.choice(whole),
            lambda: "[{1} | {0}]".format(*self.loop(scope, lambda inner: self.member(inner, sort))),
        )
        return found if self.rng.random() < 0.85 else f"({found} ++ [{self.member(scope, sort)}])"

    def set(self, scope, sort):
        cell = self.cell(scope, f"{{{sort}}}")
        other = self.cell(scope, f"{{{sort}}}") or self.members(scope, sort)
        sign = self.rng.choice(("union", "intersect", "diff", "symdiff"))
        return cell and self.rng.choice(
            (cell, cell, f"({cell} {sign} {self.rng.choice((other, 'some' + sort))})")
        )

    def number(self, scope, depth):
        rng, sort, less = self.rng, self.sort(), depth - 1
        if depth <= 0:
            return self.pick(
                lambda: self.cell(scope, "int"),
                lambda: self.cell(scope, "int"),
                lambda: (one := self.set(scope, sort)) and self.place(f"card({one})", f"sum({one})"),
                lambda: (one := self.cell(scope, sort)) and self.place(f"w{sort}[{one}]", f"({one} + 0)"),
                lambda: f"bool2int({self.truth(scope, 0)})",
            )

        def inside(inner):
            return self.number(inner, less)

        return self.pick(
            *[lambda: "sum({})({})".format(*self.loop(scope, inside))] * 4,
            lambda: "max([0] ++ [{1} | {0}])".format(*self.loop(scope, inside)),
            lambda: "count({})({})".format(*self.loop(scope, lambda inner: self.truth(inner, less))),
            lambda: self.sum_over_pairs(scope, less),
            lambda: f"({inside(scope)} {rng.choice('+-*')} {self.number(scope, less)})",
            lambda: scope[sort] and self.weight(scope, sort) + f" * {inside(scope)}",
            lambda: f"count({self.bag(scope, sort)}, {self.member(scope, sort, chance=0.2)})",
            lambda: self.place("nvalue({})", "arg_max({})", "({})[1] * 1").format(self.bag(scope, sort)),
            lambda: f"if {self.truth(scope, less)} then {inside(scope)} else 1 endif",
            lambda: self.call(scope, "function var int:", inside),
            lambda: (one := self.row(scope, "int", "bool")[0]) and f"sum({one})",
        )

    def sum_over_pairs(self, scope, depth):
        signs = ("{} * {}", "abs({} - {})")
        return "sum({})({})".format(
            *self.pairs(scope, lambda inner: self.number(inner, depth), signs, "{} - {}")
        )

    def weight(self, scope, sort):
        i, j = self.near(scope, sort), self.near(scope, sort)
        return self.place(self.rng.choice((f"w{sort}[{i}]", f"w{sort}[{i}]", f"d{sort}[{i}, {j}]")), i)

    def call(self, scope, head, body):
        """Of a new function, which takes the innermost member of each set."""
        sorts, inner, name = (
            [sort for sort in "AB" if scope[sort]],
            {"A": [], "B": []},
            f"own{next(self._numbers)}",
        )
        for sort in sorts:
            inner = self.fresh(inner, sort)[1]
        parameters = ", ".join(f"{self.sets[sort]}: {inner[sort][0]}" for sort in sorts)
        self.functions.append(f"{head} {name}({parameters}) = {body(inner)};")
        return f"{name}({', '.join(self.near(scope, sort) for sort in sorts)})"

    def atom(self, scope):
        rng, sort = self.rng, self.sort()
        sign = self.place(rng.choice(("=", "!=")), "<", ">=")
        one, truth = self.cell(scope, sort, f"0{sort}", f"?{sort}"), self.cell(scope, "bool")
        members = self.set(scope, sort)
        return self.pick(
            *[lambda: one and f"{one} {sign} {self.member(scope, sort, chance=0.5)}"] * 3,
            lambda: (
                one and rng.choice((f"{one} in some{sort}", f"{one} > 0", f"{one} <= k", f"is{sort}[{one}]"))
            ),
            lambda: truth,
            lambda: truth and f"{truth} {sign} {self.cell(scope, 'bool')}",
            lambda: members and f"{self.member(scope, sort)} in {members}",
            lambda: members and f"{members} {self.place('subset', '<=')} {self.set(scope, sort)}",
            lambda: (
                (n := self.cell(scope, "int")) and f"{n} {rng.choice(('<', '=', '>='))} {rng.choice('1k')}"
            ),
            lambda: (n := self.cell(scope, "int")) and f"{n} <= {self.cell(scope, 'int')}",
        )

    def truth(self, scope, depth):
        rng, sort, less = self.rng, self.sort(), depth - 1

        def inside(inner):
            return self.truth(inner, less)

        def quantified():
            return rng.choice(("forall", "forall", "exists", "xorall")) + "({})({})".format(
                *self.loop(scope, inside)
            )

        def local():
            name, inner = self.fresh(scope, sort)
            return f"let {{{self.sets[sort]}: {name} = {self.near(scope, sort)}}} in {inside(inner)}"

        if depth <= 0:
            found = self.atom(scope)
            if found is None:
                lacking = next((axis for x in self.variables for axis in x.axes if not scope[axis]), None)
                if lacking is None:
                    return self.truth(scope, 0)
                name, inner = self.fresh(scope, lacking)
                found = f"exists({name} in {self.sets[lacking]})({self.truth(inner, 0)})"
            return f"({found})"
        fair, junction = (
            ("{} \\/ {}", "{} = {}", "not ({} /\\ {})"),
            rng.choice(("\\/", "\\/", "/\\", "->", "xor")),
        )
        found = self.pick(
            *[quantified] * 4,
            *[lambda: "forall({})({})".format(*self.pairs(scope, inside, fair, "{} -> {}"))] * 2,
            *[lambda: f"{self.number(scope, less)} {rng.choice(('<=', '!=', '>='))} {rng.choice('12k')}"] * 2,
            lambda: f"{inside(scope)} {junction} {self.truth(scope, less)}",
            lambda: scope[sort] and f"{self.given(scope, sort)} -> {inside(scope)}",
            lambda: scope[sort] and local(),
            lambda: self.call(scope, "predicate", inside),
        )
        return f"({found})"

    def constraint(self, scope):
        """A call of a global, for the top level."""
        rng, sort = self.rng, self.sort()
        whole, (line, along), (times, tasks) = self.sets[sort], self.row(scope, sort), self.row(scope, "int")
        unordered = ("all_different({})", "alldifferent_except_0({})", "all_equal({})", "nvalue(2, {})")
        cover = f"[c | c in {whole}], [0 | c in {whole}], [w{sort}[c] | c in {whole}]"
        return self.pick(
            lambda: self.place(rng.choice(unordered), "increasing({})").format(self.bag(scope, sort)),
            lambda: line and f"global_cardinality({line}, {cover})",
            lambda: line and f"bin_packing(3, {line}, w{along})",
            lambda: line and f"bin_packing_capa([w{sort}[c] + 1 | c in {whole}], {line}, w{along})",
            lambda: line and f"{line} != {self.row(scope, sort)[0]}",
            lambda: line and along == sort and f"{rng.choice(('circuit', 'subcircuit'))}({line})",
            lambda: line and (other := self.row(scope, along)[0]) and f"inverse({line}, {other})",
            lambda: line and f"element({self.member(scope, along)}, {line}, {self.member(scope, sort)})",
            lambda: times and f"cumulative({times}, w{tasks}, [1 | c in {self.sets[tasks]}], 2)",
            lambda: times and f"disjunctive({times}, [w{tasks}[c] - 1 | c in {self.sets[tasks]}])",
            lambda: times and f"sort({times})[1] = 0",
            lambda: (sets := self.row(scope, f"{{{sort}}}")[0]) and f"partition_set({sets}, {whole})",
        )
