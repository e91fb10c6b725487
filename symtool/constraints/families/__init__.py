"""The definition of every kind of constraint, one module for a family. `kind.Kind` says what one holds."""

from symtool.constraints.families import (  # noqa: F401 (importing a family defines its kinds)
    arithmetic,
    automata,
    comparisons,
    counting,
    extensional,
    logic,
    orders,
    packing,
    routing,
    scheduling,
    sets,
)
