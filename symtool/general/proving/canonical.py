"""Number expressions so that equal numbers mean equal values, and equal undefinedness, under all data.

The numbering sees through the order of commutative operands, the names of loop variables, mirrored
comparisons and the model's own functions.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping

from symtool.general.language import Program, may_have_absent_values, tree
from symtool.general.language.tree import Call, Comprehension, Declaration, Expression, Let, Literal, Name

_ASSOCIATIVE = {"/\\", "\\/", "+", "*", "union", "intersect"}
_COMMUTATIVE = {*_ASSOCIATIVE, "=", "!=", "<->", "xor", "symdiff", "min", "max", "disjoint", tree.SET}
_ON_BAGS = {"sum", "product", "forall", "exists", "min", "max", "all_different", "alldifferent", "all_equal"}
_MIRRORED = {">": "<", ">=": "<=", "<-": "->", "superset": "subset"}


def operands(node: Expression, operator: str) -> Iterator[Expression]:
    """Those of a run of one associative operator, however it is bracketed."""
    if isinstance(node, Call) and node.name == operator and (len(node.args) > 1 or operator != "+"):
        for arg in node.args:
            yield from operands(arg, operator)
    else:
        yield node


class Numbering:
    def __init__(self, program: Program, step: Callable[[int], None]) -> None:
        self._functions, self._step = program.functions, step
        self._has_optionals = may_have_absent_values(program)  # `<> - a` is absent, and `a - <>` is not
        self._numbers: dict[tuple[object, ...], int] = {}
        self._expanding: list[str] = []
        self._matrices: set[int] = set()
        self._integers: set[int] = set()  # expressions that are known not to be sets
        self._of_integers = {
            name
            for name, one in program.declarations.items()
            if not one.type.is_set and one.type.base in ("int", "domain")
        }

    def note_integer(self, name: str) -> None:
        self._integers.add(self._number("name", name))

    def _number(self, *form: object) -> int:
        return self._numbers.setdefault(form, len(self._numbers))

    def renamed(self, node: Expression, renaming: Mapping[str, str], matrices: Collection[str]) -> int:
        """The `matrices` are taken to equal their transposes."""
        self._matrices = {self._number("name", name) for name in matrices}
        return self._of(node, {old: self._number("name", new) for old, new in renaming.items()}, 0)

    def _of(self, node: Expression, bound: Mapping[str, int], depth: int) -> int:
        """`depth` counts the local names around the node; each is known by its own depth."""
        self._step(node.at)
        if isinstance(node, Literal):
            return self._number("literal", node.text)
        if isinstance(node, Name):
            return bound[node.text] if node.text in bound else self._number("name", node.text)
        if isinstance(node, Call):
            return self._call(node, bound, depth)
        return self._binder(node, dict(bound), depth)

    def _binder(self, node: Comprehension | Let, bound: dict[str, int], depth: int) -> int:
        shape: list[object] = [isinstance(node, Let) or ("comprehension", node.is_set)]
        for item in node.items if isinstance(node, Let) else node.generators:
            if isinstance(item, Declaration | tree.Generator):
                depth += 1
                bound[item.name] = self._number("local", depth)
            if isinstance(item, Declaration):
                declared = item.type
                flags = declared.is_var, declared.is_set, declared.is_optional, item.value is None
                shape.append((declared.base, flags, tuple(index is None for index in declared.indices)))
            else:
                shape.append((item.assigns, item.where is None) if isinstance(item, tree.Generator) else None)
        return self._number(
            "binder", *shape, tuple(self._of(part, bound, depth) for part in tree.parts(node))
        )

    def _call(self, node: Call, bound: Mapping[str, int], depth: int) -> int:
        name, args, unordered = node.name, node.args, node.name in _COMMUTATIVE
        if name == tree.ANNOTATED:
            return self._of(args[0], bound, depth)
        if name in self._functions:
            return self._expanded(name, [self._of(arg, bound, depth) for arg in args], depth)
        if name in (tree.OTHER, tree.STRING):  # the tree does not keep all that these say
            name = f"{name} at {node.at}"
        elif name in _MIRRORED:
            name, args = _MIRRORED[name], args[::-1]
        elif name in _ASSOCIATIVE and len(args) > 1:
            args = tuple(operands(node, name))
        match name, args:
            case _, (Call(tree.LIST, elements),) if name in _ON_BAGS:
                name, args, unordered = f"{name} of a list", elements, True
            case ("abs", (Call("-", (a, b)),)) | ("pow" | "^", (Call("-", (a, b)), Literal("int", "2"))):
                if not self._has_optionals:
                    name, args, unordered = f"{name} of a difference", (a, b), True
        numbers = [self._of(arg, bound, depth) for arg in args]
        is_mirrored = name == tree.ACCESS and len(args) == 3 and numbers[0] in self._matrices
        if is_mirrored and self._integers.intersection(numbers[1:]):  # two slices would give the transpose
            numbers[1:] = sorted(numbers[1:])
        found = self._number("call", name, *(sorted(numbers) if unordered else numbers))
        if name == tree.ACCESS and isinstance(args[0], Name) and args[0].text in self._of_integers:
            self._integers.add(found)
        return found

    def _expanded(self, name: str, args: list[int], depth: int) -> int:
        """An undefined argument makes the call undefined even if the body ignores it, so all are kept."""
        function, *overloads = self._functions[name]
        body, parameters = function.result.value, function.parameters
        is_plain = len(args) == len(parameters) and not any(any(tree.parts(one)) for one in parameters)
        if overloads or body is None or not is_plain or name in self._expanding:
            return self._number("call", name, *args)
        self._expanding.append(name)
        inside = self._of(body, {one.name: arg for one, arg in zip(parameters, args)}, depth)
        self._expanding.pop()
        return self._number("expansion", name, inside, *sorted(args))
