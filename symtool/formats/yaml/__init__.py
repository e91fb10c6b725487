"""The YAML modelling language.

`reader` drives the way in: `nodes` reads the YAML, `syntax` the expressions in it, and `evaluator`
unrolls those, lowering what depends on variables (`linear`, `logic`, `arithmetic`, `sets`, `indexing`,
`predicates`) into a `flattener`. `writer` drives the way out: `phrasing` words the orderings, `read_back`
checks what they mean, and `editing` puts them into the user's file, after a `guard` on the parameters.
"""

import re

from symtool.formats.format import Format, Sample
from symtool.model import Semantics

_SECTION = r"""(?m)^[ \t]*\{?\s?["']?(parameters|variables|constraints)["']?[ \t]*:"""
_ANY_KEY = r"(?m)^\w+:(\s*$| [{\[])"


def _recognises(sample: Sample) -> bool:
    code = sample.code
    return sample.is_json or bool(
        re.search(_SECTION, code) or (";" not in code and re.search(_ANY_KEY, code))
    )


YAML = Format(
    "yaml",
    package=__name__,
    extensions=(".yaml", ".yml"),
    recognises=_recognises,
    specificity=2,
    readable=True,
    has_parameters=True,
    semantics=Semantics.OURS,
    solver_ready=False,
)
