"""A proof in words: how long it is, and what was left out for want of one."""

from __future__ import annotations

from typing import Any

from symtool.explain.numbers import counted
from symtool.proof import Omission, Proof

_OMISSIONS = {
    Omission.CROSSING: "the parts of the orders of swaps that would disturb earlier clauses",
    Omission.OTHER_GENERATORS: "most lex constraints of the symmetries that are not swaps",
    Omission.SIZE: "the ends of long comparisons, to keep the proof short",
}


def proof_fields(proof: Proof) -> dict[str, Any]:
    return {"proof": {"lines": len(proof.lines), "left_out": [_OMISSIONS[one] for one in proof.left_out]}}


def proof_lines(proof: Proof) -> list[str]:
    lines = [f"Proof: {counted(len(proof.lines), 'line')} of SR"]
    if proof.left_out:
        lines.append(f"Left out for the proof: {'; '.join(_OMISSIONS[one] for one in proof.left_out)}")
    return lines
