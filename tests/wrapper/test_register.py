"""Through the real `minizinc`, in a home folder whose name would be syntax to a shell."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")

AWKWARD = 'it\'s "a" $(touch leaked) `touch leaked`; é'
QUEENS = """
include "globals.mzn";
array[1..8] of var 1..8: q;
constraint all_different(q);
constraint all_different(i in 1..8)(q[i] + i) /\\ all_different(i in 1..8)(q[i] - i);
output ["queens \\(q)\\n"];
"""
PIGEONS = """
array[1..3] of var 1..4: hole;
constraint forall(i, j in 1..3 where i < j)(hole[i] != hole[j]);
"""
SEND_MORE = """
include "all_different.mzn";
array[1..8] of var 0..9: x;
function var int: word(array[int] of int: at) = sum(i in index_set(at))(pow(10, length(at) - i) * x[at[i]]);
constraint all_different(x) /\\ x[1] > 0 /\\ x[5] > 0;
constraint word([1, 2, 3, 4]) + word([5, 6, 7, 2]) = word([5, 6, 3, 2, 8]);
"""
# Runs Gecode, after noting how it was called. With the flag --wait it waits for a signal instead.
SPY = f"""#!{sys.executable}
import json, os, signal, sys, time
def note(**facts):
    with open(os.path.join(os.environ["HOME"], "spy.tmp"), "w") as file:
        json.dump(dict(facts, arguments=sys.argv[1:], model=open(sys.argv[-1]).read()), file)
    os.rename(file.name, os.path.join(os.environ["HOME"], "spy.json"))
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda number, _: (note(signal=number), sys.exit()))
note()
if "--wait" in sys.argv:
    time.sleep(30)
os.execvp("fzn-gecode", ["fzn-gecode", *sys.argv[1:]])
"""


class Home:
    def __init__(self, parent):
        self.path = parent / AWKWARD
        self.solvers = self.path / ".minizinc" / "solvers"
        self.temporary = parent / "temporary"
        self.solvers.mkdir(parents=True)
        self.temporary.mkdir()
        self.environment = {**os.environ, "HOME": str(self.path), "TMPDIR": str(self.temporary)}

    def start(self, *command):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, env=self.environment, cwd=self.path, text=True, **pipes)

    def run(self, *command):
        return subprocess.run(
            command, env=self.environment, cwd=self.path, text=True, capture_output=True, timeout=60
        )

    def register(self, *arguments):
        return self.run(sys.executable, "-m", "symtool", "register", *arguments)

    def write(self, name, text):
        (self.path / name).parent.mkdir(exist_ok=True)
        (self.path / name).write_text(text)
        return name

    def solve(self, solver, model, *flags):
        return self.run("minizinc", "--solver", solver, *flags, self.write("model.mzn", model))

    def add_solver(self, name, script=SPY, **keys):
        program = self.path / self.write(f"fzn-{name}", script)
        program.chmod(0o755)
        configuration = {
            "id": f"org.example.{name}",
            "name": name.title(),
            "version": "1.2",
            "executable": str(program),
            "stdFlags": ["-a", "-f", "-n", "-p", "-r", "-s", "-t"],
            "extraFlags": [["--wait", "Wait for a signal", "bool", "false"]],
            "tags": ["cp", "int", name],
            **keys,
        }
        (self.solvers / f"{name}.msc").write_text(json.dumps(configuration, ensure_ascii=False))

    def configuration(self, solver):
        return json.loads(self.run("minizinc", "--solver-json", solver).stdout)

    def spied(self):
        return json.loads((self.path / "spy.json").read_text())


def eventually(condition):
    for _ in range(3000):
        if condition():
            return True
        time.sleep(0.01)
    return False


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("registered"))
    home.write(
        "library/fzn_all_different_int.mzn",
        "predicate all_different_int(array[int] of var int: x);\n"
        "predicate fzn_all_different_int(array[int] of var int: x) = all_different_int(x);\n",
    )
    home.add_solver("spy", mznlib="../../library")
    for solver in ("gecode", "spy"):
        done = home.register(solver)
        assert done.returncode == 0, done.stderr
    return home


def test_one_queens_solution_of_each_class_is_printed_as_the_model_asks(home):
    done = home.solve("symtool-gecode", QUEENS, "-a")
    assert done.stdout.count("queens [") == 12
    assert "% symtool: symmetric solutions are left out\n" in done.stdout
    assert done.stdout.endswith("==========\n")
    assert done.stderr == ""
    assert not (home.path / "leaked").exists()
    assert eventually(lambda: not any(home.temporary.iterdir()))


def test_statistics_of_both_reach_the_json_stream(home):
    done = home.solve("symtool-gecode", PIGEONS, "-a", "-s", "--json-stream")
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    statistics = {key: value for message in messages for key, value in message.get("statistics", {}).items()}
    assert statistics["symtoolConstraints"] > 0
    assert "failures" in statistics


def test_the_optimum_is_kept(home):
    done = home.solve("symtool-gecode", PIGEONS + "solve maximize sum(hole);", "--output-objective")
    assert "_objective = 9;\n----------\n==========" in done.stdout


def test_library_flags_and_tags_are_kept(home):
    original, wrapper = home.configuration("spy"), home.configuration("symtool-spy")
    assert original["id"] == "org.example.spy"
    assert Path(wrapper["mznlib"]).resolve() == home.path / "library"
    assert (wrapper["stdFlags"], wrapper["version"]) == (original["stdFlags"], "1.2")
    assert original["extraFlags"][0] in wrapper["extraFlags"]
    assert wrapper["tags"] == ["cp", "int", "symtool"]


def test_flags_are_passed_on_and_our_time_comes_off_the_limit(home):
    flags = ("-n", "3", "-f", "-r", "7", "-p", "1", "-t", "50000", "--symtool-order", "antilex")
    assert home.solve("symtool-spy", QUEENS, *flags).stdout.count("queens [") == 3
    arguments = home.spied()["arguments"]
    after = dict(pairwise(arguments))
    assert (after["-n"], after["-r"], after["-p"]) == ("3", "7", "1")
    assert 0 < int(after["-t"]) < 50000
    assert "-f" in arguments
    assert "--symtool-order" not in arguments
    assert "constraint all_different_int(" in home.spied()["model"]


def test_without_symmetry_nothing_is_said_to_be_left_out(home):
    done = home.solve("symtool-gecode", SEND_MORE, "-a")
    assert done.stdout == "x = [9, 5, 6, 7, 1, 0, 8, 2];\n----------\n==========\n"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(("--symtool-strategy", "best"), "'best'"), (("--symtool-time-limit", "soon"), "'soon'")],
)
def test_when_symtool_fails_the_original_is_solved(home, flags, cause):
    done = home.solve("symtool-gecode", PIGEONS, "-a", *flags)
    assert done.stdout.count("----------") == 24
    assert "left out" not in done.stdout
    assert "symtool: warning: solving the original model" in done.stderr
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("body", "flags", "cause"),
    [
        ("import os; os.kill(os.getpid(), 9)", (), "crashed"),
        ("raise ImportError('half installed')", (), "ImportError: half installed"),
        ("import time; time.sleep(60)", ("-t", "3000"), "half of the time limit"),
    ],
)
def test_a_crash_or_a_hang_costs_only_the_breaking(home, monkeypatch, tmp_path, body, flags, cause):
    (tmp_path / "numpy.py").write_text(body)
    monkeypatch.setitem(home.environment, "PYTHONPATH", os.pathsep.join((str(tmp_path), *sys.path)))
    done = home.solve("symtool-gecode", PIGEONS, "-a", *flags)
    assert done.stdout.count("----------") == 24
    assert cause in done.stderr


def test_a_python_file_beside_the_model_is_not_run(home):
    home.write("select.py", "raise SystemExit('imported')")
    try:
        assert home.solve("symtool-gecode", PIGEONS, "-a").stdout.count("----------") == 1
    finally:
        (home.path / "select.py").unlink()


def test_the_solver_still_runs_once_symtool_is_uninstalled(home):
    script = (home.solvers / "symtool-gecode").read_text().replace("__main__.py", "gone.py")
    model = home.write("flat.fzn", "var 1..2: x :: output_var;\nsolve satisfy;\n")
    done = home.run("sh", home.write("launcher", script), "-a", model)
    assert done.stdout.count("----------") == 2
    assert "no longer installed" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("flags", [(), ("-a",)], ids=["in the head start", "after the handover"])
def test_a_signal_reaches_the_solver(home, number, flags):
    (home.path / "spy.json").unlink(missing_ok=True)
    with home.start(
        "minizinc", "--solver", "symtool-spy", "--wait", *flags, home.write("model.mzn", PIGEONS)
    ) as run:
        assert eventually((home.path / "spy.json").exists)
        run.send_signal(number)
        run.communicate(timeout=30)
    assert home.spied()["signal"] == number
    assert eventually(lambda: not any(home.temporary.glob("symtool-*")))


def test_a_signal_during_breaking_ends_everything_quietly(home, monkeypatch, tmp_path):
    mark = tmp_path / "child"
    body = f"import os, time\nos.symlink(str(os.getpid()), {str(mark)!r})\ntime.sleep(60)"
    (tmp_path / "numpy.py").write_text(body)
    monkeypatch.setitem(home.environment, "PYTHONPATH", os.pathsep.join((str(tmp_path), *sys.path)))
    with home.start(home.solvers / "symtool-gecode", "-a", home.write("flat.fzn", "solve satisfy;\n")) as run:
        assert eventually(mark.is_symlink)
        run.terminate()
        assert run.communicate(timeout=30) == ("", "")
    assert run.returncode == -signal.SIGTERM
    with pytest.raises(ProcessLookupError):
        os.kill(int(os.readlink(mark)), 0)


def test_a_broken_library_is_replaced_and_removing_undoes_all(tmp_path):
    home = Home(tmp_path)
    home.write("library/redefinitions.mzn", "this is not MiniZinc")
    home.add_solver("spy", mznlib="../../library")
    assert "uses the standard library" in home.register("spy").stderr
    assert home.solve("symtool-spy", QUEENS, "-a").stdout.count("queens [") == 12
    (home.solvers / "spy.msc").unlink()
    assert home.register("spy", "--remove").returncode == 0
    assert not any(home.solvers.iterdir())
    again = home.register("spy", "--remove")
    assert (again.returncode, again.stderr.splitlines()[0]) == (2, "symtool-spy is not registered")


def test_a_solver_that_fails_is_not_registered(tmp_path):
    home = Home(tmp_path)
    home.add_solver("faulty", "#!/bin/sh\necho 'Error: no licence' >&2\nexit 1\n")
    done = home.register("faulty")
    assert done.returncode == 4
    assert "no licence" in done.stderr
    assert [path.name for path in home.solvers.iterdir()] == ["faulty.msc"]


def test_a_file_of_the_users_is_neither_replaced_nor_removed(tmp_path):
    home = Home(tmp_path)
    home.add_solver("spy")
    shutil.copy(home.solvers / "spy.msc", home.solvers / "symtool-spy.msc")
    assert home.register("spy").returncode == 2
    assert home.register("spy", "--remove").returncode == 2
    assert (home.solvers / "symtool-spy.msc").read_text() == (home.solvers / "spy.msc").read_text()


@pytest.mark.parametrize(
    ("solver", "status", "message"),
    [
        ("gecod", 4, "did you mean gecode?"),
        ("symtool-gecode", 2, "already a wrapper"),
        ("org.minizinc.mzn-fzn", 4, "no FlatZinc executable"),
    ],
)
def test_what_cannot_be_wrapped_is_explained(home, solver, status, message):
    done = home.register(solver)
    assert done.returncode == status
    assert message in done.stderr
