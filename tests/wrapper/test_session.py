"""The wrapper's entry on FlatZinc, with Gecode behind it: several runs must read as one."""

import json
import re
import signal
import subprocess
import sys

import pytest

from symtool.wrapper.goal import Goal, find_goal
from tests.workflows.searches import distinct

pytestmark = pytest.mark.needs("fzn-gecode")

# The entry, with a head start that does not hold up the tests.
ENTRY = """
import sys
from symtool.wrapper import __main__, session
object.__setattr__(session.TUNING, "head_start_seconds", float(sys.argv[1]))
object.__setattr__(session.TUNING, "probing_effort", 0.1)
__main__.main(sys.argv[2:])
"""


@pytest.fixture
def start(tmp_path):
    def start(text, *flags, head_start=0.1, target="gecode", solver="fzn-gecode"):
        (path := tmp_path / "model.fzn").write_text(text)
        command = [sys.executable, "-c", ENTRY, str(head_start), target, solver, *flags, path]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    return start


def printed(process):
    out, errors = process.communicate(timeout=120)
    assert (process.returncode, errors) == (0, "")
    return out


def tops(out):
    return [int(top) for top in re.findall(r"top = (\d+);", out)]


def rising(n):
    """As `distinct`, but the search meets the worst solutions first."""
    return distinct(n, n + 2, "minimize").replace("indomain_min", "indomain_max")


def asymmetric(text):
    """With weights on the variables, which spoil all symmetry and rule out nothing."""
    weights = list(range(1, text.count("var 1..") + 1))
    names = re.findall(r"var 1\.\.\d+: (\w+)", text)
    return text.replace("constraint", "var 0..9999: sum :: output_var;\nconstraint", 1).replace(
        "solve", f"constraint int_lin_eq({[*weights, -1]},[{','.join(names)},sum],0);\nsolve"
    )


@pytest.mark.parametrize(
    ("text", "flags"), [(distinct(5, 5), ()), (rising(4), ()), (rising(4), ("-a",))], ids=range(3)
)
def test_an_easy_model_prints_just_what_the_solver_does(start, text, flags):
    plain = subprocess.check_output(["fzn-gecode", *flags, "-"], input=text, text=True)
    assert printed(start(text, *flags, head_start=60)) == plain


@pytest.mark.parametrize("target", ["gecode", "std"], ids=["by failures", "by time"])
@pytest.mark.parametrize(("sense", "best"), [("minimize", 14), ("maximize", 3)])
def test_refuting_the_bound_proves_the_earlier_solution_optimal(start, sense, best, target):
    out = printed(start(distinct(14, 16, sense), target=target))
    assert tops(out) == [best]
    assert out.endswith("----------\n==========\n")
    assert "symtool" not in out
    assert "mzn-stat" not in out


def test_intermediate_solutions_improve_across_runs(start):
    out = printed(start(rising(14), "-a", "-s"))
    assert tops(out) == [16, 15, 14]
    assert re.findall(r"=====.*", out) == ["=========="]
    assert out.count("mzn-stat: failures=") == 1
    assert re.search(r"symtoolProbes=[1-9]", out)


def test_a_hard_model_without_solutions_is_refuted(start):
    assert printed(start(distinct(15, 14))) == "=====UNSATISFIABLE=====\n"


def test_at_the_time_limit_the_best_of_all_runs_stands(start):
    out, _ = start(asymmetric(distinct(16, 18, "minimize")), "-t", "2000").communicate(timeout=60)
    assert tops(out) == [16]
    assert "=====" not in out


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_last_run_and_claims_nothing(start, number):
    process = start(asymmetric(distinct(16, 18, "minimize")), "-a", "-s")
    before = "".join(iter(process.stdout.readline, "%%%mzn-stat-end\n"))  # the last run is next
    if not tops(before):
        before += "".join(iter(process.stdout.readline, "----------\n"))
    process.send_signal(number)
    after, errors = process.communicate(timeout=60)
    assert (tops(before + after), errors) == ([16], "")
    assert "=====" not in before + after


@pytest.mark.parametrize(
    "flags", [("--symtool-tune", "off"), ("--symtool-order", "lex"), ("-a",), ("-n", "2")]
)
def test_a_listing_or_a_named_plan_is_not_tuned(start, flags):
    out = printed(start(distinct(4, 4), "-s", *flags, head_start=60))
    assert "symtoolProbes=0" in out
    assert "symtoolConstraints=0" not in out


@pytest.mark.parametrize("flag", ["--symtool-tune", "--symtool-time-limit"])
def test_a_wrong_value_is_reported_though_the_model_is_easy(start, flag):
    out, errors = start(distinct(4, 4), flag, "soon", head_start=60).communicate(timeout=60)
    assert out.endswith("----------\n")
    assert f"{flag} takes" in errors


def test_a_goal_that_cannot_be_bounded_still_has_a_head_start(start):
    def with_floats(text):
        text = text.replace(
            "constraint", "var 0.0..99.0: real;\nconstraint int2float(top,real);\nconstraint", 1
        )
        return text.replace("minimize top", "minimize real")

    easy = printed(start(with_floats(rising(4)), "-a", "-s", head_start=60))
    assert "symtoolConstraints=0" in easy
    assert tops(easy)[-1] == 4
    hard = printed(start(with_floats(rising(14)), "-a"))
    assert tops(hard) == sorted(tops(hard), reverse=True)
    assert (tops(hard)[-1], hard.count("==========")) == (14, 1)


def test_a_solver_that_fails_is_heard(start, tmp_path):
    (solver := tmp_path / "faulty").write_text("#!/bin/sh\necho 'no licence' >&2\nexit 3\n")
    solver.chmod(0o755)
    process = start(distinct(4, 4), solver=solver, head_start=60)
    assert (*process.communicate(timeout=60), process.returncode) == ("", "no licence\n", 3)


@pytest.mark.parametrize(
    "text",
    [
        "var 0.0..1.0: x;\nsolve minimize x;\n",
        "var 1..3: x;\nsolve :: relax_and_reconstruct([x],50) minimize x;\n",
        "var 1..3: x;\nsolve :: goal_hierarchy([int_min_goal(x)]) satisfy;\n",
        "var 1..3: x; constraint int_le(2,x);\nsolve minimize x;\n",
        "var 1..3: x;\nsolve minimize 2;\n",
        "",
    ],
)
def test_any_other_goal_is_left_alone(text):
    assert find_goal(text, False) is None


def test_json_is_bounded_and_its_objective_hidden_again():
    model = {
        "variables": {"x": {"type": "int", "domain": [[1, 9]]}, "y": {"type": "bool"}},
        "output": ["y"],
        "solve": {"method": "maximize", "objective": "x"},
    }
    goal = find_goal(json.dumps(model), True)
    assert goal == Goal(True, "x", -1)
    assert goal.split("y = true;\nx = 4;\n----------\n") == ("y = true;\n----------\n", -4)
    edited = json.loads(goal.edited(json.dumps(model), -4))
    assert (edited["output"], edited["constraints"]) == (["y", "x"], [{"id": "int_lt", "args": [4, "x"]}])
