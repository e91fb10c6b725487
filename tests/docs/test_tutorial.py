"""Runs the tutorial's commands in order. Each must print what the page shows, where `...` is any lines."""

import itertools
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEPS = [
    tuple(step.split("\n", 1))
    for block in re.findall(r"```console\n(.*?)```", TEXT, re.DOTALL)
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]
]
pytestmark = pytest.mark.needs("minizinc", "fzn-gecode")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("tutorial") / "examples")


@pytest.fixture(scope="module")
def printed(folder):
    outputs = {}
    for command, _ in STEPS:
        program, *arguments = shlex.split(command)
        done = subprocess.run(
            [*([sys.executable, "-m"] if program == "symtool" else []), program, *arguments],
            cwd=folder,
            env={**os.environ, "HOME": str(folder.parent)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        outputs[command] = "".join(line.rstrip() + "\n" for line in done.stdout.splitlines())
    return outputs


def output_with(printed, words):
    [output] = [output for command, output in printed.items() if words in command]
    return output


@pytest.mark.parametrize(("command", "shown"), STEPS, ids=[command for command, _ in STEPS])
def test_a_command_prints_what_is_shown(printed, command, shown):
    pattern = "".join(r"(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
    assert re.fullmatch(pattern, printed[command]), printed[command]


def test_the_model_is_quoted_as_it_is():
    [quoted] = re.findall(r"```minizinc\n(.*?)```", TEXT, re.DOTALL)
    assert quoted in (ROOT / "examples" / "dinner.mzn").read_text()


def test_the_proof_takes_a_thousand_times_fewer_failures(printed):
    spent_in_vain = int(re.search(r"-fail (\d+)", STEPS[0][0])[1])
    failures = int(re.search(r"failures=(\d+)", output_with(printed, "--statistics"))[1])
    assert 1000 * failures < spent_in_vain


def test_the_plan_for_four_evenings_is_one(printed):
    rows = [re.findall(r"\d+", line) for line in output_with(printed, "evenings = 4").splitlines()]
    evenings = [row for row in rows if row]
    assert [sorted(evening) for evening in evenings] == [sorted("1234" * 3)] * 4
    for a, b in itertools.combinations(range(12), 2):
        assert sum(evening[a] == evening[b] for evening in evenings) <= 1


@pytest.mark.usefixtures("printed")
def test_the_page_is_written(folder):
    assert "place[1,·] ↔ place[2,·]" in (folder / "dinner.html").read_text(encoding="utf-8")
