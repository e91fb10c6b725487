"""Symmetric models as people write them for CP-SAT, each with the breaking that a textbook gives it.

Each takes a size, a source of random data, and whether to add that breaking.
"""

from cpsat_models import assignments, designs, integers

INSTANCES = [
    (assignments.bins, 22),
    (assignments.loads, 17),
    (assignments.colouring, 45),
    (assignments.nurses, 12),
    (assignments.shop, 16),
    (assignments.fleet, 11),
    (assignments.knapsacks, 16),
    (assignments.speeds, 15),
    (assignments.teams, 15),
    (assignments.seating, 19),
    (integers.registers, 45),
    (integers.lots, 7),
    (integers.rolls, 10),
    (integers.strip, 4),
    (designs.golfers, 0),
    (designs.design, 0),
    (designs.girth, 8),
    (designs.code, 0),
    (designs.armies, 6),
]
