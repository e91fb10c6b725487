"""Data may give a variable a value, which our guard sees. It may not define one variable by others.

MiniZinc offers no test for that, so it can be caught only in the data that we are shown.
"""

from __future__ import annotations

from collections.abc import Sequence

from symtool.formats.minizinc.outline import unquoted
from symtool.formats.minizinc.tokens import items
from symtool.general.language import File, Program, tree
from symtool.general.proving import RefusalError


def screen_data(program: Program, model: Sequence[File], data: Sequence[File]) -> None:
    """Raises `RefusalError`, with a place in the model's files and then the data's."""
    start = sum(len(file.text) + 1 for file in model)
    variables = {unquoted(name) for name in program.variables}
    for file in data:
        for item in () if file.text.lstrip().startswith("{") else items(file.text):
            if item and unquoted(item[0].text) in variables:
                words = {token.text for token in item[1:]}
                if any(
                    unquoted(one) in variables or program.reaches_variable(tree.Name(one)) for one in words
                ):
                    cause = (
                        f"the data defines `{item[0].text}` by other variables, so it is part of the model"
                    )
                    raise RefusalError(cause, start + item[0].start)
        start += len(file.text) + 1
