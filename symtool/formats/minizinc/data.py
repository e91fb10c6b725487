"""Which of a model's values are its data, and the data that no assertion could hold fast."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from symtool.errors import NotApplicableError
from symtool.formats.minizinc.compiler import Instance
from symtool.formats.minizinc.outline import Outline, Parameter, unquoted
from symtool.formats.minizinc.tokens import items

_RANDOM = (
    *("bernoulli", "binomial", "cauchy", "chisquared", "discrete_distribution", "exponential"),
    *("fdistribution", "gamma", "lognormal", "normal", "poisson", "tdistribution", "uniform", "weibull"),
)
_BEFORE_A_LIST = frozenset(("in", "then", "else", "union", "diff", "intersect", "symdiff", "default"))


def data_of(found: Outline) -> list[str]:
    """The parameters that solutions may depend on, without those that the model computes from others."""
    needed = found.needed()
    return [name for name, p in found.parameters.items() if name in needed and not _is_formula(p, found)]


def _is_formula(parameter: Parameter, found: Outline) -> bool:
    """`1..n` is one; `array1d(1..n, [n, 5])` holds data of its own."""
    uses_others = any(unquoted(word) in found.parameters for word in parameter.words)
    return uses_others and not _lists_items(parameter.words)


def _lists_items(words: Sequence[str]) -> bool:
    """Whether there is a list or a set that is neither a comprehension nor an index."""
    brackets: list[list[str]] = []  # for each open one, the token before it and then its own tokens
    for before, word in zip(["(", *words], words):
        if word in ("(", "[", "{"):
            brackets.append([before])
        elif word in (")", "]", "}") and brackets:
            before, *inside = brackets.pop()
            follows_a_value = bool(re.fullmatch(r"[\w'].*|[)\]]", before)) and before not in _BEFORE_A_LIST
            generates = "|" in inside and "in" in inside[inside.index("|") :]
            if word != ")" and not follows_a_value and not generates and inside:
                return True
        if brackets and word not in ("(", "[", "{"):
            brackets[-1].append(word)
    return False


def texts_of(instance: Instance) -> list[str]:
    return [*(text for _, text in instance.data), *instance.options.definitions]


def giving(instance: Instance, identifier: str) -> Iterator[str]:
    """The data that has a value for this name, in MiniZinc or in JSON."""
    assigned = re.compile(rf"""(?<!\w){re.escape(unquoted(identifier))}(?:'?\s*=|"\s*:)""")
    return filter(assigned.search, texts_of(instance))


def refuse_unguardable(instance: Instance) -> None:
    """Raises NotApplicableError if the data could change without our assertion noticing."""
    found = instance.outline
    if drawn := found.needed().intersection(_RANDOM, found.called) - found.functions:
        raise NotApplicableError(
            f"{instance.name}: the model draws random numbers with {min(drawn)}, so each run has other data\n"
            "hint: put the numbers into a data file, or use --to fzn, which keeps those of this run"
        )
    for cause in _structured_givens(instance):
        raise NotApplicableError(
            f"{instance.name}: {cause}, so the constraints could not tell when the data changes\n"
            "hint: say that in the model, or use --to fzn, which holds the data itself"
        )


def _structured_givens(instance: Instance) -> Iterator[str]:
    found = instance.outline
    for identifier in found.structured:
        if any(giving(instance, identifier)):
            yield f"the data gives {identifier}, which holds variables in tuples or records"
    variables = {unquoted(decision.identifier) for decision in found.decisions}
    for text in {text for name in variables for text in giving(instance, name)}:
        for first, *value in items(text):
            others = variables.intersection(unquoted(token.text) for token in value)
            if others and unquoted(first.text) in variables:
                yield f"the data defines {first.text} by the variable {min(others)}"
