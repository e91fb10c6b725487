"""Results as people and scripts read them: words, JSON and a web page, all in the model's own names."""

from typing import TYPE_CHECKING

from symtool.deferral import deferred
from symtool.explain import claims, text
from symtool.explain.numbers import counted, exact, rounded
from symtool.explain.plans import Method, advice

if TYPE_CHECKING:
    from symtool.explain.findings import Finding, arrays_of
    from symtool.explain.probes import Tried, Tuned
    from symtool.explain.solutions import as_text, shaped
    from symtool.explain.steps import commented, methods
else:
    __getattr__ = deferred(__name__, "findings", "steps", "probes", "solutions")

ON_DEMAND = ("description", "document", "generators", "html", "proofs", "why")
