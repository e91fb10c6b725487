"""Random calls of any predicate in the catalogue, on variables few enough for brute force."""

import math

from symtool.constraints.catalogue import CATALOGUE
from symtool.constraints.signatures import misfit
from symtool.model import Constraint, Domain, Variable
from tests.encoding.oracle import boolean, integer, values_of

_ASSIGNMENTS = 600


def _some(rng, low, high):
    return Domain.of(value for value in range(low, high + 1) if rng.random() < 0.75)


class _Arguments:
    def __init__(self, rng, low, mixed):
        self.rng, self.low, self.mixed = rng, low, mixed
        self.variables = []

    def scalar(self, letter):
        rng, low = self.rng, self.low
        if self.mixed and letter == "i" and rng.random() < 0.1:
            letter = "b"
        kind = {"i": "int", "b": "bool", "s": "set"}.get(letter)
        earlier = [variable for variable in self.variables if variable.kind == kind]
        full = math.prod(len(values_of(variable)) for variable in self.variables) > _ASSIGNMENTS / 3
        if earlier and rng.random() < (0.5 if full else 0.1):
            return rng.choice(earlier)
        if kind is None or full or rng.random() < 0.15:
            if letter in "sd":
                return _some(rng, low, low + 2)
            return rng.random() < 0.5 if letter == "b" else rng.randint(low, low + 3)
        name = f"v{len(self.variables)}"
        if kind == "set":
            self.variables.append(Variable(name, "set", _some(rng, low, low + 2)))
        else:
            values = _some(rng, low, low + 3) or [low]
            self.variables.append(boolean(name) if kind == "bool" else integer(name, values))
        return self.variables[-1]

    def array(self, letter, length):
        return tuple(self.scalar(letter) for _ in range(length))


def random_call(rng, name, arity, *, mixed=True, shortest=0):
    """The variables and the constraint. With `mixed`, Booleans may stand for integers."""
    entry = CATALOGUE[name, arity]
    while True:
        source = _Arguments(rng, rng.choice((-2, 0, 1, 1)), mixed)
        length = rng.choice((shortest, 1, 2, 2, 3, 3, 3, 4))
        control = (source.scalar("b"),) if entry.mode != "holds" else ()
        args = [
            source.array(letter.lower(), length if rng.random() < 0.9 else rng.randint(shortest, 3))
            if letter.isupper()
            else source.scalar(letter)
            for letter in entry.signature[: arity - len(control)]
        ]
        if entry.kind == "table":
            truths = entry.signature[1] == "B"
            cells = range(len(args[0]) * rng.randint(shortest, 8))
            args[1] = tuple(rng.random() < 0.5 if truths else source.scalar("n") for _ in cells)
        elif entry.kind == "regular":
            states, symbols = rng.randint(1, 3), rng.randint(1, 3)
            moves = tuple(rng.randint(0, states) for _ in range(states * symbols))
            args[1:] = states, symbols, moves, rng.randint(1, states), _some(rng, 1, states)
        constraint = Constraint(name, (*args, *control))
        if misfit(constraint) is None:
            return list(dict.fromkeys(constraint.variables())), constraint
