"""Options that were given, but do nothing with this strategy or this format."""

from __future__ import annotations

from collections.abc import Iterator

import click
from click.core import ParameterSource

from symtool.model import Traits

# The strategies on which each choice bears.
_STRATEGIES = {
    "allperm": ("auto", "double-lex"),
    "products": ("auto", "lex", "double-lex"),
    "dominance": ("auto", "precedence"),
    "multiset_dimensions": ("multiset",),
    "multiset_order": ("multiset",),
}
_ENCODINGS = ("precedence", "chain", "multiset")


def is_given(parameter: str) -> bool:
    return click.get_current_context().get_parameter_source(parameter) is ParameterSource.COMMANDLINE


def idle_options(strategy: str, written: Traits | None = None) -> Iterator[str]:
    """A warning for each. `written` is the format that the command writes, if it writes one."""
    context = click.get_current_context()
    for option in context.command.params:
        name = option.name or ""
        if not is_given(name):
            continue
        flag = (option.secondary_opts if context.params[name] is False else option.opts)[-1]
        if strategy not in (useful := _STRATEGIES.get(name, (strategy,))):
            yield f"{flag} has no effect with the strategy {strategy}, only with {' or '.join(useful)}"
        elif written and name in _ENCODINGS and written.readable:
            yield f"{flag} has no effect on {written.name}, where orderings are not encoded; see --to"
        elif written and name == "target" and not written.takes_target:
            yield f"{flag} has no effect on {written.name}; it chooses the predicates of FlatZinc"
