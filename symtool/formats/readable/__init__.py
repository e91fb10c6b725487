"""A plan as a modeller would put it, before it is spelt in MiniZinc or YAML.

`statements` turns steps into `tree`s over the model's arrays. `loops` rolls what repeats into loops, and
`leaders` states a symmetry by what it does to an array's indices. Each block keeps the orderings that it
must mean, and `meaning` compares them with the text once that has been compiled again.
"""

from symtool.formats.readable.meaning import Reading, samples_for
from symtool.formats.readable.statements import (
    Paragraph,
    by_comment,
    conditions_of,
    paragraph,
    values_of,
    vector_of,
)
from symtool.formats.readable.tree import (
    VALUES,
    Array,
    Layout,
    NamelessError,
    Node,
    Number,
    Op,
    Scale,
    Tree,
    as_slice,
    free_counters,
    nest,
    numbers_in,
    scale_of,
)
