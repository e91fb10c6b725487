"""What the tests of the flat formats share."""

import dataclasses
import subprocess
from pathlib import Path

from symtool.model import BOOLEAN, Constraint, Variable
from symtool.model.orderings import Block

EVERY_ITEM = Path(__file__).with_name("every_item.fzn").read_text()


def described(model):
    """All that a model says, but for its line numbers, in a form that compares by value."""
    variables = [dataclasses.astuple(variable) for variable in model.variables]
    constraints = [
        (*constraint[:3], [a[:2] for a in constraint.annotations]) for constraint in model.all_constraints()
    ]
    return repr((variables, constraints, model.outputs, model.objective, model.search))


def ordering_block(x, y, name="less", comment="x and y are interchangeable"):
    """x < y, through a new variable."""
    less = Variable(name, "bool", BOOLEAN, introduced=True)
    constraints = Constraint("int_lt_reif", (x, y, less), less), Constraint("bool_clause", ((less,), ()))
    return Block(comment, (less,), constraints)


def gecode_solutions(text):
    """Each solution as its set of lines."""
    run = subprocess.run(["fzn-gecode", "-a", "-"], input=text, capture_output=True, text=True, timeout=20)
    assert run.returncode == 0 and not run.stderr, run.stderr
    *solutions, status = run.stdout.split("----------\n")
    assert status.strip() == ("==========" if solutions else "=====UNSATISFIABLE=====")
    return [set(solution.splitlines()) for solution in solutions]
