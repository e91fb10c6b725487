"""The README's example, run as it stands."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "README.md").read_text(encoding="utf-8")
MODEL, ADDED = re.findall(r"```minizinc\n(.*?)```", TEXT, re.DOTALL)
STEPS = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", TEXT, re.MULTILINE)


@pytest.mark.needs("minizinc", "fzn-gecode")
def test_the_example(tmp_path):
    assert (ROOT / "examples" / "vans.mzn").read_text() == MODEL
    shutil.copy(ROOT / "examples" / "vans.mzn", tmp_path)
    failures = []
    for command, shown in STEPS:
        python = [sys.executable, "-m"] if command.startswith("symtool") else []
        done = subprocess.run(
            [*python, *shlex.split(command)], cwd=tmp_path, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        for line in set(shown.splitlines()) - {"..."}:
            if count := re.search(r"failures=(\d+)", line):
                # Other versions of MiniZinc decompose the model a little differently.
                failures.append(int(re.search(r"failures=(\d+)", done.stdout)[1]))
                assert 0.5 < failures[-1] / int(count[1]) < 2
            else:
                assert line in done.stdout + done.stderr
    assert len(failures) == 2
    assert (tmp_path / "fast.mzn").read_text() == f"{MODEL}\n{ADDED}"


def test_the_python_example(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", TEXT, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == "1\n"
