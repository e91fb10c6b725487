"""Symmetry breaking for CNF with a proof, in substitution redundancy (SR), that satisfiability is kept.

SR lets a clause C be added to a formula F if, for some substitution σ, unit propagation on F and the negation
of C gives every clause of F and C under σ. Here σ is a symmetry, applied once: so it must also keep all the
clauses that were added before C. That decides which constraints are added, and in what order.
"""

from symtool.proof.planner import Omission, Proof, proved_plan
