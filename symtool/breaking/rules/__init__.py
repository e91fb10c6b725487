"""symtool's own rules, one module each."""

ON_DEMAND = ("complete", "fixing", "flips")
