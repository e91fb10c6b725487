"""DIMACS CNF. Variable k of the file is `model.variables[k - 1]`, and keeps its number when written."""

import re

from symtool.formats.format import Format, Sample


def _recognises(sample: Sample) -> bool:
    uncommented = re.sub(r"(?m)^[ \t]*c.*", "", sample.start)
    return bool(
        re.match(r"\s*(p\s+\w*cnf\b|-?\d+\s)", uncommented) or re.search(r"(?m)^p +cnf ", sample.start)
    )


DIMACS = Format(
    "cnf",
    package=__name__,
    extensions=(".cnf", ".dimacs"),
    recognises=_recognises,
    specificity=3,
    fixed_target="cnf",
    has_names=False,
    takes_proofs=True,
    prints_literals=True,
)
