"""The ways in which each kind of ordering can be written."""

from __future__ import annotations

from dataclasses import dataclass

from symtool.errors import InputError

PRECEDENCE_ENCODINGS = (
    "auto",
    "chain",
    "adjacent",
    "all-pairs",
    "if-then",
    "first-occurrence",
    "maximum",
    "joint",
)
CHAIN_ENCODINGS = ("auto", "adjacent", "all-pairs", "native")
MULTISET_ENCODINGS = ("auto", "arithmetic", "counting", "sorting")


@dataclass(frozen=True)
class Encodings:
    """How to write each kind of ordering. The choice changes size and pruning, never the solutions."""

    precedence: str = "auto"
    chain: str = "auto"
    multiset: str = "auto"

    def __post_init__(self) -> None:
        for what, chosen, allowed in (
            ("precedence", self.precedence, PRECEDENCE_ENCODINGS),
            ("chain", self.chain, CHAIN_ENCODINGS),
            ("multiset", self.multiset, MULTISET_ENCODINGS),
        ):
            if chosen not in allowed:
                raise InputError(
                    f"there is no {what} encoding {chosen!r}", hint=f"choose from {', '.join(allowed)}"
                )
