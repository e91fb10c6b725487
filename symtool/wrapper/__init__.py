"""symtool as a MiniZinc solver: it adds its constraints to the FlatZinc, then hands over to a real solver.

`registration` installs the solver; `__main__` is what MiniZinc then runs.
"""

ON_DEMAND = ("registration",)
