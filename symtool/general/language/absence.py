"""Whether arithmetic in a model may meet an absent value, where the usual identities fail."""

from __future__ import annotations

from symtool.general.language import tree
from symtool.general.language.program import Program
from symtool.general.language.tree import Call, Comprehension, Declaration, Expression, Let

_NEVER_ABSENT = ("forall", "exists", "sum", "count", "all_different", "alldifferent")


def may_have_absent_values(program: Program) -> bool:
    """Besides `opt` and `<>`, a list has them where a variable decides which elements are in it."""
    if program.has_optionals:
        return True
    functions = [one for overloads in program.functions.values() for one in overloads]
    varying = {one.name for function in functions for one in function.parameters if _may_vary(one)}
    declarations = (*program.declarations.values(), *(function.result for function in functions))
    roots = [*program.constraints, *program.search, *filter(None, [program.objective])]
    roots += (part for one in declarations for part in tree.parts(one))

    def varies(node: Expression) -> bool:
        return not varying.isdisjoint(tree.names_in(node)) or program.reaches_variable(node)

    consumed: set[int] = set()
    for node in (node for root in roots for node in tree.walk(root)):  # a name is bound before it is used
        if isinstance(node, Call) and node.name in _NEVER_ABSENT and node.name not in program.functions:
            consumed.update(map(id, node.args))
        elif isinstance(node, Let):
            varying.update(one.name for one in node.items if isinstance(one, Declaration) and _may_vary(one))
        elif isinstance(node, Comprehension):
            for generator in node.generators:
                varying.update([generator.name] * varies(generator.source))
            heads = (part for one in node.generators for part in (one.source, one.where) if part)
            if id(node) not in consumed and any(map(varies, heads)):
                return True
    return False


def _may_vary(declaration: Declaration) -> bool:
    return declaration.type.is_var or declaration.type.base == "any"
