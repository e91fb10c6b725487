"""Small models for the solver tests, and their solutions by brute force."""

from itertools import combinations, product

from symtool.constraints.catalogue import CATALOGUE, holds
from symtool.constraints.signatures import misfit
from symtool.model import BOOLEAN, Constraint, Domain, Model, Output, Variable


def integers(count, low, high, name="x"):
    return tuple(Variable(f"{name}{i}", "int", Domain.range(low, high)) for i in range(count))


def model_of(variables, constraints=(), shown=None, **fields):
    outputs = tuple(Output(x.name, (), (x,)) for x in (variables if shown is None else shown))
    return Model("test", tuple(variables), tuple(constraints), outputs, **fields)


def pigeons(count, holes):
    """With more pigeons than holes, and a dozen or so of each, no search ends."""
    xs = tuple(tuple(Variable(f"p{i}_{j}", "bool", BOOLEAN) for j in range(holes)) for i in range(count))
    housed = [Constraint("bool_clause", (row, ())) for row in xs]
    alone = [Constraint("bool_clause", ((), pair)) for hole in zip(*xs) for pair in combinations(hole, 2)]
    return model_of(sum(xs, ()), housed + alone)


def values_of(variable):
    values = list(variable.domain)
    if variable.kind != "set":
        return values
    return [Domain.of(chosen) for size in range(len(values) + 1) for chosen in combinations(values, size)]


def brute_force(model):
    rows = product(*map(values_of, model.variables))
    return {r for r in rows if all(holds(c, dict(zip(model.variables, r))) for c in model.constraints)}


def listed(solver, model):
    """All solutions as tuples, having checked that none is repeated and that the solver knows it is done."""
    run = solver.run(model, all_solutions=True)
    rows = [tuple(solution[x] for x in model.output_names()) for solution in run]
    assert len(rows) == len(set(rows))
    assert run.status == ("complete" if rows else "unsatisfiable")
    return set(rows)


def random_call(rng, name, arity, lowest=-2, lengths=(0, 1, 2, 2, 3, 3, 3)):
    """A model of one call, with holes, constants and repeated variables among its arguments."""
    signature = CATALOGUE[name, arity].signature

    def scalar(letter, variables, low):
        values = range(low, 4)
        kind = {"i": "int", "b": "bool", "s": "set"}.get(letter)
        alike = [x for x in variables if x.kind == kind]
        if kind is None or rng.random() < 0.15:
            subset = Domain.of(rng.sample(values, rng.randint(0, 3)))
            return subset if letter in "sd" else rng.random() < 0.5 if letter == "b" else rng.choice(values)
        if alike and (rng.random() < 0.1 or len(variables) >= 5):
            return rng.choice(alike)
        domain = BOOLEAN if kind == "bool" else Domain.of(rng.sample(values, rng.randint(2, 3)))
        variables.append(Variable(f"v{len(variables)}", kind, domain))
        return variables[-1]

    while True:
        variables, length, low = [], rng.choice(lengths), rng.choice([lowest, max(lowest, 0), 1])
        args = tuple(
            tuple(
                scalar(letter.lower(), variables, low)
                for _ in range(length if rng.random() < 0.7 else rng.choice([*lengths, 4, 6]))
            )
            if letter.isupper()
            else scalar(letter, variables, low)
            for letter in signature
        )
        constraint = Constraint(name, args)
        if misfit(constraint) is None:
            return model_of(variables, [constraint])
