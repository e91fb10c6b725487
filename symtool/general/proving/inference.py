"""Infer the sorts of a model's integers.

Take a permutation for each sort that is not spoilt, such that each `Datum` is mapped to itself. Then every
expression commutes with them: permuting the variables, by their types, permutes its value, by its type, and
does not change whether it is defined. That follows by induction, with one rule here for each form.
Constraints and the objective have spoilt sorts, so the permutations are a symmetry of the model.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symtool.general.language import tree
from symtool.general.language.tree import (
    Call,
    Comprehension,
    Declaration,
    Expression,
    Function,
    Let,
    Literal,
    Name,
)
from symtool.general.proving.canonical import Numbering
from symtool.general.proving.constants import Constants, Kind
from symtool.general.proving.interchange import Slot
from symtool.general.proving.library import Library, obstacle_of
from symtool.general.proving.pairs import Unordering
from symtool.general.proving.sorts import (
    Array,
    Datum,
    Extent,
    Mirror,
    Obstacle,
    RefusalError,
    Scalar,
    Set,
    Sort,
    Sorts,
    Type,
    sorts_in,
    spoil,
)
from symtool.general.proving.undirected import symmetric_variables
from symtool.general.tuning import TUNING

TRUTH_VALUES = Literal("bool", "{false, true}")  # the datum that marks a sort of Booleans


class Split(NamedTuple):
    """The conjecture that a slot can be permuted separately for each index on the axis `along`."""

    slot: Slot
    along: int


@dataclass(eq=False)
class Loop:
    """A variable that runs over a set. If it picks out a line under a `Split`, that line has its own sort."""

    opened: int  # how many sorts had been made when its comprehension began
    members: Expression | None  # the set, if it is a constant
    closed: int = 0
    escaping: tuple[Sort, ...] = ()  # the sorts in what the comprehension yields
    sort: Sort | None = None


@dataclass
class _Scope:
    """The local names of one item or call. Each has its own spelling, so none is ever taken out."""

    types: dict[str, Type] = field(default_factory=dict)
    aliases: dict[str, Expression] = field(default_factory=dict)  # those that stand for constants
    loops: dict[str, Loop] = field(default_factory=dict)


class Inference:
    def __init__(self, constants: Constants, split: Split | None = None, steps: int = 0) -> None:
        self._constants, self._program, self._split = constants, constants.program, split
        self._sorts = Sorts()
        self.library = Library(self._sorts, constants)
        self._partial = self.library.may_be_undefined
        self._numbering = Numbering(self._program, self._step)
        self.steps = steps
        self._undirected = symmetric_variables(constants, self._numbering)
        self.variables: dict[str, Type] = {}
        self.loops: list[Loop] = []  # those that have a sort
        self.shuffle = (
            self._sorts.new()
        )  # spoilt if the split variable is seen other than by line, or as a bag
        self._calling: list[Function] = []
        self._opaque: set[str] = set()

    def run(self, searched: Sequence[Expression]) -> None:
        program = self._program
        for name in program.variables:
            self._variable(name)
        for constraint in filter(program.reaches_variable, program.constraints):
            self._fixed(constraint, _Scope(), "a constraint asks for one of them")
        if program.objective:
            self._fixed(program.objective, _Scope(), "the objective takes them as numbers")
        for expression in searched:
            self._type(expression, _Scope())

    def _step(self, at: int) -> None:
        self.steps += 1
        if self.steps > TUNING.most_steps:
            raise RefusalError("the model is too large for the analysis, which stopped here", at)

    def _fixed(self, node: Expression, scope: _Scope, cause: str) -> None:
        spoil([self._type(node, scope)], Obstacle(cause, node.at))

    def _variable(self, name: str) -> Type:
        if name not in self.variables:
            declaration, scope = self._program.variables[name], _Scope()
            value = self._type(declaration.value, scope) if declaration.value else None
            self.variables[name] = self._declared(declaration, value, scope)
        return self.variables[name]

    def _type(self, node: Expression, scope: _Scope) -> Type:
        self._step(node.at)
        if constant := self._constants.of(node, scope.aliases):
            return self._constant(*constant)
        if isinstance(node, Name):
            return scope.types[node.text] if node.text in scope.types else self._global(node, scope)
        if isinstance(node, Call):
            return self._call(node, scope)
        if isinstance(node, Comprehension):
            return self._comprehension(node, scope)
        if isinstance(node, Let):
            return self._let(node, scope)
        if node.kind == "_":
            return Scalar(self._sorts.new())
        if node.kind == "<>":
            return self._partial(Scalar(self._sorts.new()), node.at)
        return self._sorts.fixed(Obstacle(f"they meet `{node.text}`", node.at))

    def _global(self, node: Name, scope: _Scope) -> Type:
        if node.text in self._program.variables:
            found = self._variable(node.text)
            return (
                self._shuffled(found, node)
                if self._split and self._split.slot.variable == node.text
                else found
            )
        if node.text in self._program.functions and node.text not in self._program.declarations:
            return self._call(Call(node.text, (), node.at), scope)
        return self._sorts.fixed(
            Obstacle(f"they meet `{node.text}`, which is not known to be an integer", node.at)
        )

    def _shuffled(self, found: Type, node: Name) -> Type:
        """The split variable as a whole. To permute the entries of one line is to shuffle its positions."""
        if self._split is None or (axis := self._split.slot.axis) is None or not isinstance(found, Array):
            self.shuffle.spoil(Obstacle("the lines meet", node.at))
            return found
        positions = self._sorts.positions([self.shuffle])
        return Array((*found.axes[:axis], positions, *found.axes[axis + 1 :]), found.element)

    def _constant(self, node: Expression, kind: Kind) -> Type:
        """Each use has sorts of its own, so one parameter can serve two dimensions."""
        sorts = self._sorts
        found: Type = Set(sorts.new(), node) if kind is Kind.SET else Scalar(sorts.new(), node)
        if kind not in (Kind.INT, Kind.SET):
            assert isinstance(node, Name)
            if node.text in self._program.variables:
                return self._global(node, _Scope())
            value = self._program.declarations[node.text].value
            entry = value.body if isinstance(value, Comprehension) else None
            found = Scalar(sorts.new(), entry if self._constants.kind(entry) is Kind.INT else None)
            if kind is Kind.ARRAY:
                found = sorts.fixed(Obstacle(f"they meet the entries of `{node.text}`", node.at))
            layout = tuple(Extent(sorts.new(), members) for members in self._constants.index_sets(node.text))
            found = Array(
                tuple(one.sort for one in layout), Set(sorts.new()) if kind is Kind.SETS else found, layout
            )
        self.library.data.append(Datum(node, found))
        return found

    def _declared(self, declaration: Declaration, value: Type | None, scope: _Scope) -> Type:
        """The type of a variable, a local name, a parameter or a result, given that of its value."""
        sorts, declared, at = self._sorts, declaration.type, declaration.at
        sets = [sorts.as_set(self._type(index, scope), at) for index in declared.indices if index]
        if not declared.indices:
            return self._element(declaration, value, scope)
        if value is None:
            layout = tuple(Extent(one.sort, one.constant) for one in sets if one.constant)
            axes, element = tuple(one.sort for one in sets), self._element(declaration, None, scope)
            if len(sets) < len(declared.indices):
                return sorts.fixed(Obstacle("an index set is left open", at), element, *sets)
            return Array(axes, element, layout if len(layout) == len(sets) else None)
        array = sorts.as_array(value, at)
        array = replace(array, element=self._element(declaration, array.element, scope))
        if len(sets) == len(declared.indices):
            return self.library.reshaped(sets, array, at)
        if sets:
            spoil([*sets, *map(Scalar, array.axes)], Obstacle("only some index sets are declared", at))
        return array

    def _element(self, declaration: Declaration, value: Type | None, scope: _Scope) -> Type:
        sorts, declared, at = self._sorts, declaration.type, declaration.at
        domain = self._type(declared.domain, scope) if declared.domain else None
        is_odd_option = declared.is_optional and (declared.is_set or declared.base not in ("int", "domain"))
        if is_odd_option or declared.base not in ("int", "bool", "domain", "any"):
            cause = "they are optional" if is_odd_option else "they are not integers"
            return sorts.fixed(Obstacle(cause, at), *filter(None, (domain, value)))
        if value and declared.is_optional:  # an absent Boolean may count as true or as false
            self._partial(value, at)
        if value and not domain:
            return value
        sort = sorts.as_set(domain, at).sort if domain else sorts.new()
        if declared.base == "bool":
            self.library.data.append(Datum(TRUTH_VALUES, Set(sort)))
        own = Set(sort) if declared.is_set else Scalar(sort)
        return sorts.unified(own, value, at) if value else own

    def _bind(self, declaration: Declaration, value: Expression, outer: _Scope, inner: _Scope) -> None:
        """Let a local name or a parameter stand for a value, which is read in the `outer` scope."""
        declared, name = declaration.type, declaration.name
        inner.types[name] = self._declared(declaration, self._type(value, outer), inner)
        constant = self._constants.of(value, outer.aliases)
        is_array = constant is not None and constant[1] not in (Kind.INT, Kind.SET)
        is_uncoerced = is_array == bool(declared.indices) and not any(declared.indices)
        if constant and is_uncoerced and declared.base != "float" and not declared.is_optional:
            inner.aliases[name] = constant[0]
        if isinstance(value, Name) and value.text in outer.loops:
            inner.loops[name] = outer.loops[value.text]

    def _let(self, node: Let, scope: _Scope) -> Type:
        for item in node.items:
            if not isinstance(item, Declaration):
                self._fixed(item, scope, "a constraint asks for one of them")
            elif item.value:
                self._bind(item, item.value, scope, scope)
            else:
                scope.types[item.name] = self._declared(item, None, scope)
        return self._partial(self._type(node.body, scope), node.at)

    def _comprehension(self, node: Comprehension, scope: _Scope, aggregate: str = "") -> Type:
        sorts, opened = self._sorts, self._sorts.made
        unordering = Unordering(self._constants, self._numbering, scope.aliases, self._undirected)
        node, assumed = unordering.of(node, aggregate)
        arrays, loops = [], []
        for generator in node.generators:
            source = self._type(generator.source, scope)
            if not generator.assigns:
                arrays.append(sorts.as_array(source, generator.source.at))
            scope.types[generator.name] = source if generator.assigns else arrays[-1].element
            if isinstance(source, Set) and not generator.assigns:
                loops.append(Loop(opened, source.constant))
                scope.loops[generator.name] = loops[-1]
            if generator.where:
                self._fixed(generator.where, scope, "a condition asks for one of them")
        for name, matrix in assumed:
            self.library.mirrors += (Mirror(sort, matrix) for sort in sorts_in(scope.types[name]))
        element = self._type(node.body, scope)
        for loop in loops:
            loop.closed, loop.escaping = sorts.made, tuple(sorts_in(element))
        if node.is_set:
            return self.library.set_of(element, node.at)
        layout = None
        if all(array.layout for array in arrays) and not any(one.where for one in node.generators):
            layout = tuple(extent for array in arrays for extent in array.layout or ())
        else:
            self._partial(element, node.at)
        if layout and len(layout) == 1 and self._constants.counts_from_one(layout[0].members):
            return Array((layout[0].sort,), element, layout)
        return Array((sorts.positions(axis for array in arrays for axis in array.axes),), element, layout)

    def _call(self, node: Call, scope: _Scope) -> Type:
        name, args = node.name, node.args
        if name in self._program.functions:
            return self._own_function(node, scope)
        match name, args:
            case tree.ANNOTATED, _:
                return self._type(args[0], scope)
            case tree.ACCESS, _:
                return self._access(args[0], args[1:], node.at, scope)
            case "row" | "col", (array, index):
                return self._access(array, (index, tree.WHOLE)[:: 1 if name == "row" else -1], node.at, scope)
            case tree.IF, _ if len(args) % 2:
                for condition in args[:-1:2]:
                    self._fixed(condition, scope, "a condition asks for one of them")
                return self.library.either(
                    [self._type(arg, scope) for arg in (*args[1::2], args[-1])], node.at
                )
            case "forall" | "sum", (Comprehension() as loop,):
                return self.library.call(node, [self._comprehension(loop, scope, name)])
        return self.library.call(node, [self._type(arg, scope) for arg in args])

    def _access(self, base: Expression, indices: Sequence[Expression], at: int, scope: _Scope) -> Type:
        sorts = self._sorts
        array = self._line(base, indices, scope) or sorts.as_array(self._type(base, scope), at)
        types = [None if index == tree.WHOLE else self._type(index, scope) for index in indices]
        if len(types) != len(array.axes):
            return sorts.fixed(
                Obstacle("the analysis cannot follow this access", at), array, *filter(None, types)
            )
        if not (isinstance(base, Name) and self._is_in_range(array, indices, scope)):
            self._partial(array, at)
        kept = []
        for axis, index in zip(array.axes, types):
            if isinstance(index, Array):
                index = sorts.fixed(Obstacle("an array is used as an index", at), index)
            if index:
                axis.merge(index.sort, at)
            if not isinstance(index, Scalar):
                kept.append(sorts.positions([axis]) if index else axis)
        # A scalar may stand for a slice, since it is spoilt where it is used as one. Nothing else may.
        may_be_slice = any(isinstance(index, Scalar) and index.may_be_set for index in types)
        if may_be_slice and kept:
            return Array((sorts.positions(kept),), array.element)
        if may_be_slice and not isinstance(array.element, Scalar):
            return sorts.fixed(Obstacle("the analysis cannot follow this access", at), array.element)
        if not kept:
            return array.element
        extents = {extent.sort: extent for extent in array.layout or () if len(set(array.axes)) == len(types)}
        layout = tuple(extents[axis] for axis in kept if axis in extents)
        return Array(tuple(kept), array.element, layout if len(layout) == len(kept) else None)

    def _is_in_range(self, array: Array, indices: Sequence[Expression], scope: _Scope) -> bool:
        layout = array.layout or ()
        loops = [scope.loops.get(index.text) if isinstance(index, Name) else None for index in indices]
        return array.axes == tuple(extent.sort for extent in layout) and all(
            index == tree.WHOLE
            or (loop and loop.members and self._constants.same(loop.members, extent.members))
            for index, loop, extent in zip(indices, loops, layout)
        )

    def _line(self, base: Expression, indices: Sequence[Expression], scope: _Scope) -> Array | None:
        """The type of the split variable, where a loop variable picks out one line of it."""
        if (
            self._split is None
            or base != Name(self._split.slot.variable)
            or len(indices) <= self._split.along
        ):
            return None
        (name, axis), index = self._split.slot, indices[self._split.along]
        if not isinstance(index, Name) or index.text not in scope.loops:
            return None
        array, loop = self._variable(name), scope.loops[index.text]
        if not isinstance(array, Array):
            return None
        if loop.sort is None:
            loop.sort = self._sorts.new()
            self.loops.append(loop)
        own = loop.sort
        if axis is None:
            return replace(array, element=Set(own) if isinstance(array.element, Set) else Scalar(own))
        axes = tuple(own if place == axis else sort for place, sort in enumerate(array.axes))
        return Array(
            axes, array.element, array.layout and tuple(map(Extent, axes, (e.members for e in array.layout)))
        )

    def _own_function(self, node: Call, scope: _Scope) -> Type:
        """Its body is analysed for each call, so one function can serve two dimensions."""
        function, *overloads = self._program.functions[node.name]
        is_recursive = any(function is other for other in self._calling)
        if (
            overloads
            or is_recursive
            or not function.result.value
            or len(function.parameters) != len(node.args)
        ):
            self._make_opaque(node)
            return self._sorts.fixed(obstacle_of(node), *(self._type(arg, scope) for arg in node.args))
        inner = _Scope()
        for parameter, arg in zip(function.parameters, node.args):
            self._bind(parameter, arg, scope, inner)
        self._calling.append(function)
        found = self._declared(function.result, self._type(function.result.value, inner), inner)
        self._calling.pop()
        return self._partial(found, node.at)

    def _make_opaque(self, node: Call) -> None:
        """Make each function of this name give an invariant result for invariant arguments."""
        if node.name in self._opaque:
            return
        self._opaque.add(node.name)
        for function in self._program.functions[node.name]:
            scope = _Scope({one.name: self._sorts.fixed(obstacle_of(node)) for one in function.parameters})
            for declaration in (*function.parameters, function.result):
                spoil([self._type(part, scope) for part in tree.parts(declaration)], obstacle_of(node))
