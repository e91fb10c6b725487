"""Refuse a model that has anything whose meaning is not a function of the values that it is given.

Inference takes for granted that a call which it does not know is such a function. That fails for
reflection, whose answers our own constraints could change; for random numbers; for annotations that a
solver acts on; and for definitions that the library would call in place of its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from symtool.formats.flatzinc.annotations import HARMLESS
from symtool.formats.minizinc import standard_library
from symtool.general.language import PRECEDENCE, Program, is_local, tree
from symtool.general.language.tree import Call, Comprehension, Declaration, Expression, Let, Name
from symtool.general.proving.constants import axis_asked
from symtool.general.proving.signatures import is_pure
from symtool.general.proving.sorts import RefusalError

_SYNTAX = {*PRECEDENCE, tree.ACCESS, tree.LIST, tree.SET, tree.IF, tree.OTHER, tree.STRING}
_HARMLESS = HARMLESS - {"promise_commutative"}  # a false promise lets the compiler swap arguments
_LISTS_OF_SEARCHES = {"seq_search": 0, "warm_start_array": 0, "priority_search": 1}
_REARRANGEMENTS = {
    *(tree.LIST, tree.ANNOTATED, "++", "+", "-", "*", "not", "bool2int", "length"),
    *("reverse", "row", "col", "sort_by", "array1d", "array2d", "array3d"),
}
_TOTAL = {  # calls that restrict no variable
    *(
        "/\\",
        "\\/",
        "not",
        "exists",
        "forall",
        "sum",
        "+",
        "-",
        "*",
        "..",
        "++",
        "length",
        tree.LIST,
        tree.STRING,
    ),
    *("is_fixed", "lb", "ub", "lb_array", "ub_array", "dom", "dom_array", "show", "array1d"),
}


def screened(program: Program, includes: Iterable[str]) -> list[Expression]:
    """The expressions in annotations and parameters that may constrain, by being undefined.

    Raises `RefusalError`.
    """
    screen = _Screen(program, includes)
    screen.overrides()
    for declaration in program.variables.values():
        screen.declaration(declaration)
    searched = [part for annotation in program.search for part in screen.search(annotation, ())]
    for declaration in program.declarations.values():
        searched += screen.parameter(declaration)
    for expression in (*program.constraints, *filter(None, [program.objective]), *searched):
        if program.reaches_variable(expression):
            screen.expression(expression)
    return searched


class _Screen:
    def __init__(self, program: Program, includes: Iterable[str]) -> None:
        self._program, self._includes = program, includes
        self._seen: set[str] = set(program.variables) - program.functions.keys()

    @cached_property
    def _built_in(self) -> set[str]:
        return standard_library.built_in()

    @cached_property
    def _globals(self) -> set[str]:
        return standard_library.defined_by(["globals.mzn"]) - self._built_in

    def overrides(self) -> None:
        functions = self._program.functions
        taken = self._built_in | standard_library.defined_by(self._includes) if functions else set()
        for name, (function, *_) in functions.items():
            if name in taken or name.startswith(("'", "fzn_", "mzn_")) or name.endswith(("_reif", "_imp")):
                cause = f"MiniZinc may call this `{name}` in place of another definition"
                raise RefusalError(cause, function.result.at)

    def declaration(self, declaration: Declaration) -> None:
        self._annotations(declaration.annotations)
        for part in tree.parts(declaration):
            self.expression(part)

    def parameter(self, declaration: Declaration) -> Iterator[Expression]:
        """MiniZinc flattens the variables' expressions in a definition even if nothing uses it."""
        if declaration.name in self._program.variables:
            return
        for part in filter(self._has_variable, tree.parts(declaration)):
            calls = (node.name if isinstance(node, Call) else None for node in tree.walk(part))
            if declaration.type.base == "ann" and part is declaration.value:
                yield from self.search(part, (declaration.name,))
            elif not _TOTAL.issuperset(filter(None, calls)) or any(
                isinstance(n, Let) for n in tree.walk(part)
            ):
                yield part

    def expression(self, node: Expression) -> None:
        if isinstance(node, Call) and node.name == tree.ANNOTATED:
            self._annotations(node.args[1:])
            self.expression(node.args[0])
            return
        if isinstance(node, Name):
            self._follow(node.text)
        elif isinstance(node, Call) and node.name in self._program.functions:
            self._follow(node.name)
        elif isinstance(node, Call) and not self._is_function_of_values(node.name):
            what = "a label" if node.name == tree.NAMED_ARGUMENT else f"`{node.name}`"
            raise RefusalError(f"{what} is beyond the analysis", node.at)
        elif isinstance(node, Let):
            for item in node.items:
                self._annotations(item.annotations if isinstance(item, Declaration) else ())
        for part in tree.parts(node):
            self.expression(part)

    def _is_function_of_values(self, name: str) -> bool:
        return name in _SYNTAX or is_pure(name) or name in self._program.constructors or name in self._globals

    def _follow(self, name: str) -> None:
        """A parameter that no variable enters is data, whatever its definition."""
        if name not in self._seen:
            self._seen.add(name)
            for one in self._program.definitions(name):
                if one is not self._program.declarations.get(name) or self._program.reaches_variable(one):
                    self.declaration(one)

    def _annotations(self, annotations: Iterable[Expression]) -> None:
        for annotation in annotations:
            if not tree.is_call(annotation, tree.STRING):
                self._require_harmless(annotation)
                if any(map(self._may_constrain, tree.parts(annotation))):
                    raise RefusalError("this annotation computes with variables", annotation.at)

    def _require_harmless(self, annotation: Expression) -> None:
        name = _name_of(annotation)
        if name not in _HARMLESS or any(one.value for one in self._program.definitions(name)):
            what = f"the annotation `{name}`" if name and not is_local(name) else "this annotation"
            raise RefusalError(f"{what} may change what is a solution", annotation.at)
        if name in self._program.declarations:
            raise RefusalError(f"the data decides what the annotation `{name}` is", annotation.at)

    def search(self, node: Expression, within: tuple[str, ...]) -> Iterator[Expression]:
        """The arguments that may constrain. `within` are the definitions that led here."""
        name = _name_of(node)
        bodies = [one.value for one in self._program.definitions(name) if one.value]
        if bodies and name not in within and not any(map(self._has_variable, tree.parts(node))):
            for body in bodies:
                yield from self.search(body, (*within, name))
        elif isinstance(node, Call) and name in (tree.LIST, tree.IF, "++"):
            for place, arg in enumerate(node.args):
                if name != tree.IF or place % 2 or place == len(node.args) - 1:
                    yield from self.search(arg, within)
        elif isinstance(node, Comprehension) and not self._runs_over_variables(node):
            # Each argument keeps the loops around it.
            yield from (Comprehension(part, node.generators) for part in self.search(node.body, within))
        else:
            self._require_harmless(node)
            for place, arg in enumerate(tree.parts(node)):
                if _LISTS_OF_SEARCHES.get(name) == place:
                    yield from self.search(arg, within)
                elif self._may_constrain(arg):
                    yield arg

    def _runs_over_variables(self, node: Comprehension) -> bool:
        heads = (part for one in node.generators for part in (one.source, one.where) if part)
        return any(map(self._has_variable, heads))

    def _has_variable(self, node: Expression) -> bool:
        if isinstance(node, Call) and (node.name == "length" or axis_asked(node.name)):
            return not all(isinstance(arg, Name) for arg in node.args)
        if isinstance(node, Name):
            return node.text in self._program.variables
        if isinstance(node, Call) and node.name in self._program.functions:
            return self._program.reaches_variable(node)
        return any(map(self._has_variable, tree.parts(node)))

    def _may_constrain(self, node: Expression) -> bool:
        """Flattening `cost[x]` or `a div x` restricts `x`, even inside an annotation."""
        if not self._has_variable(node) or isinstance(node, Name):
            return False
        if isinstance(node, Comprehension):
            return self._runs_over_variables(node) or self._may_constrain(node.body)
        if isinstance(node, Call) and node.name == tree.ACCESS:
            return self._may_constrain(node.args[0]) or any(map(self._has_variable, node.args[1:]))
        if isinstance(node, Call) and node.name in _REARRANGEMENTS | {tree.IF}:
            return any(map(self._may_constrain, node.args))
        return True


def _name_of(node: Expression) -> str:
    return node.text if isinstance(node, Name) else node.name if isinstance(node, Call) else ""
