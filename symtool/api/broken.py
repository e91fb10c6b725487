"""A model together with the constraints that break its symmetry."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symtool import explain, formats, pipeline
from symtool.api.group import SymmetryGroup, preformatted
from symtool.api.libraries import adopt
from symtool.api.words import checked, checked_choices, checked_detection
from symtool.breaking import Choices, Plan
from symtool.detection import Symmetry
from symtool.encoding import TARGETS, Encodings, infer_target
from symtool.errors import InputError
from symtool.explain import Method, advice, claims, text
from symtool.limits import DEFAULT_SECONDS, scaled
from symtool.model import Model

if TYPE_CHECKING:
    from symtool.explain import Tuned
    from symtool.model import Block
    from symtool.proof import Proof

COMPLETE_TIME_LIMIT = 120.0
TUNE_TIME_LIMIT = 30.0


class BrokenModel:
    """A model with its symmetry broken, for one output format. Get one from `symtool.break_symmetry`."""

    def __init__(
        self,
        symmetry: Symmetry,
        plan: Plan,
        time_limit: float | None,
        format: str,
        target: str,
        encodings: Encodings,
        tuned: Tuned | None = None,
        proof: Proof | None = None,
    ) -> None:
        self._tuned = tuned
        self._proof = proof
        self._symmetry = symmetry
        self.plan = plan  # the orderings themselves; its type is not part of the stable API
        self._time_limit = scaled(time_limit, symmetry.model.size)
        self._encodings = encodings
        self.model = symmetry.model
        self.group = SymmetryGroup(symmetry, time_limit)
        self.format = format
        self._traits = formats.named(format)
        self.target = target if self._traits.takes_target else None
        self.complete = plan.complete  # whether exactly one solution of each class of `group` is left
        self.verdict = claims.verdict(plan, symmetry)  # why, or why that is not known
        self.keeps_every_class = plan.keeps_every_class  # if not, it keeps an optimum
        self.library: str | None = None  # one that was given the orderings as they are
        self._warnings: list[str] = []

    @cached_property
    def _flat(self) -> tuple[Model, tuple[Block, ...]]:
        if self._proof:
            return self.model, self._proof.blocks
        target = self._traits.fixed_target or self.target or "auto"
        flat, blocks = pipeline.flatten(self.model, self.plan.steps, target, self._encodings)
        if flat.is_hinted and self.format == flat.format:
            from symtool.backends.cpsat.hints import with_moved_hint

            flat = with_moved_hint(
                flat, self.plan.steps, blocks, self.keeps_every_class, self._warnings.append
            )
        return flat, blocks

    @property
    def warnings(self) -> list[str]:
        """The group's, and those of what has been written so far."""
        return [*self.group.warnings, *self._warnings]

    @property
    def methods(self) -> list[Method]:
        """What was applied to which symmetry, and what that added."""
        blocks = None if self._traits.readable or self.library else self._flat[1]
        return explain.methods(self.plan.steps, self.model, blocks) if self.plan.steps else []

    @property
    def proof(self) -> str | None:
        """The SR proof that the added clauses keep satisfiability; None unless one was asked for."""
        return "".join(self._proof.lines) if self._proof else None

    def text(self, only_new: bool = False) -> str:
        """The model with the added constraints, or only those."""
        flattened = None if self._traits.readable else self._flat
        return pipeline.write(self.model, self.plan.steps, self.format, flattened, only_new)

    def content(self, path: str = "-", only_new: bool = False) -> str | bytes:
        """What belongs in this file: `text`, or bytes if its name or the input asks for a binary form."""
        if formats.is_binary(path, self.format, self.model):
            return formats.write_binary(self._flat[0], self.format, self._flat[1], only_new)
        return self.text(only_new)

    def save(self, path: str | os.PathLike[str], only_new: bool = False) -> None:
        """Write `content` to a file, atomically."""
        path = os.fspath(path)
        if (named := formats.format_of(path)) not in (None, self.format):
            hint = f"call break_symmetry with to={named!r}"
            raise InputError(f"this model was broken for the format {self.format}", path=path, hint=hint)
        formats.save(path, self.content(path, only_new))

    def report(self) -> dict[str, Any]:
        """What `symtool break --report` writes."""
        from symtool.explain.document import plan_fields

        output = {"output": {"format": self.format, "target": self.target}}
        tuning = {"tuning": self._tuned.fields()} if self._tuned else {}
        if self._proof:
            from symtool.explain.proofs import proof_fields

            output |= proof_fields(self._proof)
        return self.group.report() | output | plan_fields(self.plan, self._symmetry, self.methods) | tuning

    def to_html(self) -> str:
        """A page that needs no network: the arrays by orbit, the generators, and the constraints."""
        from symtool.explain.description import renewed
        from symtool.explain.html import render

        return render(renewed(self._symmetry, self._time_limit), self.plan)

    def describe(self, everything: bool = False) -> str:
        """The summary that `symtool break` prints; with `everything`, what it prints with `-v`."""
        form = f"{self.format} for {self.target}" if self.target else self.library or self.format
        if everything:
            head = [self.group.describe(everything)]
        else:
            head = [
                text.heading(self.model),
                text.order_words(self._symmetry),
                *claims.caveat(self._symmetry),
            ]
        head += self._tuned.lines() if self._tuned else ()
        lines = [*head, *text.plan_lines(self.plan, self._symmetry, self.methods, form, everything)]
        if self._proof:
            from symtool.explain.proofs import proof_lines

            lines += proof_lines(self._proof)
        return "\n".join(lines)

    def advice(self) -> str:
        """The last line of `symtool detect`."""
        return text.advice_line(self.plan, self._symmetry)

    def __str__(self) -> str:
        return self.describe()

    def __repr__(self) -> str:
        used = ", ".join(advice(self.plan.steps)) or "nothing added"
        standing = f"complete{claims.scope(self._symmetry)}" if self.complete else "partial"
        return f"<BrokenModel {self.model.name}: {used}; {standing}>"

    def _repr_html_(self) -> str:
        return preformatted(str(self))


def _check_provable(model: Model, to: str, *, is_automatic: bool) -> None:
    if not model.traits.takes_proofs:
        message = f"a proof is about a DIMACS file, and this model is in the format {model.format}"
        raise InputError(message, path=model.name, hint="give a CNF formula, or leave out the proof")
    if to != model.format:
        raise InputError(
            f"a proof cannot go with the format {to}", hint="write DIMACS, or leave out the proof"
        )
    if not is_automatic:
        hint = "leave out complete, tune, general and the strategy"
        raise InputError("a proof chooses its own methods", hint=hint)


def break_symmetry(
    model: Model | Any,
    strategy: str = "auto",
    *,
    to: str | None = None,
    target: str = "auto",
    order: str = "auto",
    general: bool = False,
    complete: bool = False,
    solver: str | None = None,
    complete_time_limit: float | None = COMPLETE_TIME_LIMIT,
    symmetry: str = "all",
    engine: str = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
    allperm: bool | None = None,
    products: bool | None = None,
    dominance: bool = True,
    multiset_dimensions: str = "first",
    multiset_order: str = "lex",
    encodings: Encodings | None = None,
    tune: bool = False,
    tune_time_limit: float | None = TUNE_TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
    proof: bool | str | os.PathLike[str] | None = None,
) -> BrokenModel:
    """Detect a model's symmetry and break it, for the format `to` (by default the model's own).

    Each argument is the option of `symtool break` with that name. With `complete`, `solver` searches
    until one solution of each class is left, or raises `LimitError` after `complete_time_limit` seconds.
    With `tune`, it tries several plans and no breaking, and `progress` is called with a phrase for each try.
    With `general`, the constraints hold for all data, or `NotApplicableError` says why none is proved.
    With `proof`, only clauses that can be proved are added; if it is a path, the proof is saved there.
    """
    model = adopt(model).model
    to = checked("format", to or model.format, formats.FORMATS)
    if proof is not None and proof is not False:
        _check_provable(model, to, is_automatic=strategy == "auto" and not (complete or tune or general))
    if general:
        from symtool.api.general import GeneralBreak

        if complete or tune or (strategy, symmetry, to) != ("auto", "all", model.format):
            raise InputError("a general break writes MiniZinc, and chooses its own symmetries and methods")
        return GeneralBreak(model, checked_choices(Choices(order=order)).order, dominance, time_limit)
    if checked("target", target, ("auto", *TARGETS)) == "auto":
        target = infer_target(model)
    readable = formats.named(to).readable
    how = checked_detection(pipeline.Detection(symmetry, engine, time_limit, outputs_only=readable))
    variants = allperm, products, multiset_dimensions, multiset_order, dominance
    written = None if readable else formats.named(to).fixed_target or target
    choices = checked_choices(Choices(strategy, order, *variants, tidy=readable))
    choices = pipeline.suited(choices, written or "std")
    encodings, tuned = encodings or Encodings(), None
    if proof is not None and proof is not False:
        found, plan, proved = pipeline.prove(model, how, choices)
        if proof is not True:
            formats.save(os.fspath(proof), "".join(proved.lines))
        return BrokenModel(found, plan, time_limit, to, target, encodings, proof=proved)
    if tune:
        from symtool.backends import solver_for
        from symtool.workflows import tuned_plan

        if complete or (strategy, order) != ("auto", "auto"):
            raise InputError(
                "tuning chooses its own plan", hint="leave out complete, the strategy and the order"
            )
        if tune_time_limit is not None and not tune_time_limit >= 0:
            raise InputError(f"the time limit {tune_time_limit} is not a number of seconds")
        judge = solver_for(written or target, solver)
        found, plan, tuned = tuned_plan(
            model, how, choices, judge, written, encodings, tune_time_limit, progress
        )
    elif not complete:
        found, plan = pipeline.plan(model, how, choices)
    elif strategy == "auto":
        from symtool.workflows import complete_plan

        found, plan = complete_plan(model, how, choices, solver, complete_time_limit)
    else:
        raise InputError("a complete break chooses its own methods", hint="leave out the strategy")
    return BrokenModel(found, plan, time_limit, to, target, encodings, tuned)
