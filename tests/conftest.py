import os
import shutil

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*programs): skip unless these are on the PATH")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for program in marker.args:
            if shutil.which(program) is None:
                pytest.skip(f"{program} is not on the PATH")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SYMTOOL_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which SYMTOOL_NO_SKIPS forbids: {report.longrepr}"
    return report
