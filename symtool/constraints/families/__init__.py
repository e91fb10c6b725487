"""The definition of every kind of constraint, one module for a family. `kind.Kind` says what one holds."""

from symtool.constraints.families import (
    arithmetic,
    automata,
    comparisons,
    counting,
    extensional,
    floats,
    logic,
    orders,
    packing,
    routing,
    scheduling,
    sets,
    solver_globals,
    solver_sets,
)
