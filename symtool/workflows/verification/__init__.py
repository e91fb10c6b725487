"""Judge added constraints by listing solutions. Nothing here knows how constraints are chosen."""

from symtool.workflows.verification.judge import Side, Verdict, verify
