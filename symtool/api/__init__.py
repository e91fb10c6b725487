"""The Python API. Import its names from `symtool`; the command line is built on the same ones."""

ON_DEMAND = ("broken", "general", "group", "models", "solutions", "words")  # the commands need different ones
