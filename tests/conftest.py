import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

CURRENT_MINIZINC = Path(__file__).parent.parent / ".ci" / "minizinc"


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*programs): skip unless these are on the PATH")


def skip_without(*programs):
    for program in programs:
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not on the PATH")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        skip_without(*marker.args)
    if "nauty" in item.name and find_spec("pynauty") is None:
        pytest.skip("pynauty is not installed")


@pytest.fixture(params=["installed", "current"])
def each_minizinc(request, monkeypatch):
    """Run the test twice: with the `minizinc` on the PATH, and with that of .ci/minizinc before it.

    Both solve with `--solver gecode -G std`.
    """
    if request.param == "installed":
        skip_without("minizinc", "fzn-gecode")
    else:
        skip_without("node")
        if not (CURRENT_MINIZINC / "unpacked").is_dir():
            pytest.skip("the current MiniZinc is missing: run .ci/minizinc/install")
        monkeypatch.setenv("PATH", str(CURRENT_MINIZINC / "bin"), prepend=os.pathsep)
    return request.param


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SYMTOOL_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which SYMTOOL_NO_SKIPS forbids: {report.longrepr}"
    return report
