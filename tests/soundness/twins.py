"""The twin of a model differs from it by one edit, which most often takes some of its symmetry away."""

from dataclasses import replace

from symtool.model import Constraint, Domain, Objective
from tests.soundness.gadgets import substituted
from tests.soundness.models import packed


def _replaced(model, old, new):
    def swap(items):
        return tuple(new if item is old else item for item in items)

    return replace(
        model,
        variables=swap(model.variables),
        constraints=tuple(substituted(constraint, {old: new}) for constraint in model.constraints),
        outputs=tuple(replace(output, items=swap(output.items)) for output in model.outputs),
        objective=model.objective and model.objective._replace(value=swap(model.objective[1:])[0]),
        search=tuple(phase._replace(variables=swap(phase.variables)) for phase in model.search),
    )


def _edited_call(rng, model, call):
    """With one variable or number changed, or with another word on what it defines."""
    variables = list(call.variables())
    if variables and rng.random() < 0.6:
        old = rng.choice(variables)
        if rng.random() < 0.5:
            return call._replace(defines=old)
        earlier = model.variables[: model.variables.index(old) + 1]
        return substituted(call, {old: rng.choice([x for x in earlier if x.kind == old.kind])})
    if "regular" in call.name:
        return call
    place = rng.randrange(len(call.args))
    arg = call.args[place]
    if type(arg) is tuple and arg:
        arg = (arg[0] + 1, *arg[1:]) if type(arg[0]) is int else (*arg[1:], arg[0])
    elif type(arg) is int:
        arg += rng.choice((1, -1))
    return call._replace(args=(*call.args[:place], arg, *call.args[place + 1 :]))


def twin(rng, model):
    if model.clauses is not None:
        clauses = list(model.clauses)
        edited = clauses.pop() if clauses and rng.random() < 0.7 else []
        other = rng.randint(1, len(model.variables)) * rng.choice((1, -1))
        return replace(model, clauses=packed(clauses + [[*edited[1:], other]] * (rng.random() < 0.7)))
    constraints, printed = list(model.constraints), list(model.output_names())
    x = rng.choice(printed if rng.random() < 0.7 else model.variables)
    match rng.choice(("drop", "change", "change", "domain", "objective", "hide", "alias")):
        case "drop" if constraints:
            constraints.pop()
        case "change" if constraints:
            constraints[0] = _edited_call(rng, model, constraints[0])
        case "domain" if x.kind == "bool":
            constraints.append(Constraint("bool_eq", (x, rng.random() < 0.5)))
        case "domain" if x.domain:
            return _replaced(model, x, replace(x, domain=x.domain - Domain.of([rng.choice(list(x.domain))])))
        case "objective" if x.kind == "int":
            return replace(model, objective=Objective("minimize", x))
        case "alias":
            y = rng.choice([other for other in model.variables if other.kind == x.kind])
            constraints.append(Constraint(f"{x.kind}_eq", (x, y), y))
        case _:
            hidden = set(rng.sample(printed, rng.choice((1, len(printed) // 2))))
            outputs = [
                replace(o, items=tuple(0 if i in hidden else i for i in o.items)) for o in model.outputs
            ]
            return _replaced(replace(model, outputs=tuple(outputs)), x, replace(x, introduced=True))
    return replace(model, constraints=tuple(constraints))
