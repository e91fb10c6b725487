"""Random orderings over a few variables of every kind, and how to run their encodings."""

from symtool.encoding import Encodings, encode
from symtool.model import Domain, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Rule, Same, Step, Takes, Total
from tests.encoding.oracle import boolean, integer, list_solutions, model_of


def random_variables(rng, booleans_only=False):
    if booleans_only:
        return [boolean(f"b{i}") for i in range(rng.randint(3, 7))]
    low = rng.choice((-2, 0, 1))
    variables = [integer(f"x{i}", rng.sample(range(low, low + 5), rng.randint(1, 4))) for i in range(4)]
    return [*variables, boolean("a"), boolean("b"), Variable("s", "set", Domain.of([1]))]


def _scalar(rng, variables):
    return rng.choice([variable for variable in variables if variable.kind != "set"])


def _mapped(rng, variables):
    sources = sorted(rng.sample(range(-2, 5), rng.randint(1, 6)))
    low, high = rng.choice(((0, 1), (-2, 4), (0, 3)))
    return Mapped(_scalar(rng, variables), tuple((value, rng.randint(low, high)) for value in sources))


def _takes(rng, variables):
    return Takes(rng.choice(variables), rng.choice((0, 0, 1, 1, 2)))


def random_operand(rng, variables):
    match rng.randrange(10):
        case 0:
            return rng.randint(-1, 2)
        case 1 | 2:
            return _takes(rng, variables)
        case 3:
            return Same(_scalar(rng, variables), _scalar(rng, variables))
        case 4 | 5:
            return _mapped(rng, variables)
        case 6:
            terms = [(rng.randint(-3, 3), random_operand(rng, variables)) for _ in range(rng.randint(0, 3))]
            return Total(tuple(terms), rng.randint(-1, 1))
    return _scalar(rng, variables)


def _vectors(rng, variables):
    length, draw = rng.choice((0, 1, 1, 2, 2, 3, 3, 4)), rng.choice((random_operand, random_operand, _scalar))
    return tuple(tuple(draw(rng, variables) for _ in range(length)) for _ in range(rng.choice((2, 2, 3))))


def random_lex(rng, variables):
    return Lex(_vectors(rng, variables), rng.random() < 0.3)


def random_multiset(rng, variables):
    return Multiset(_vectors(rng, variables), rng.random() < 0.3, rng.random() < 0.5)


def random_precedence(rng, variables):
    sequence = tuple(
        rng.choice((_scalar, _scalar, _mapped))(rng, variables) for _ in range(rng.randint(0, 6))
    )
    values = rng.sample(range(-1, 5), rng.randint(2, 6))
    if rng.random() < 0.5:
        values.sort()
    cut = rng.randint(0, len(values))
    return Precedence(sequence, (tuple(values[:cut]), tuple(values[cut:])))


def random_clause(rng, variables):
    return Clause(*(tuple(_takes(rng, variables) for _ in range(rng.randint(0, 2))) for _ in range(2)))


def encoded(model, orderings, target, **choices):
    """The added variables and constraints, with a step for each ordering."""
    steps = [Step(Rule.SWAPS, (ordering,), comment="a reason") for ordering in orderings]
    blocks = encode(model, steps, target, Encodings(**choices))
    return [v for block in blocks for v in block.variables], [
        c for block in blocks for c in block.constraints
    ]


def run(variables, orderings, target, value_choice="indomain_min", **choices):
    added, constraints = encoded(model_of(variables), orderings, target, **choices)
    return list_solutions(variables, added, constraints, value_choice=value_choice)
