"""A model and its blocks as FlatZinc: the original text with lines put in, or else the whole model."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from symtool.formats.flatzinc.export import Names, block_items, model_items, name_additions, output_item
from symtool.formats.flatzinc.items import ConstraintItem, DeclarationItem, Item, SolveItem, Source
from symtool.formats.flatzinc.naming import identifiers
from symtool.formats.flatzinc.printer import Printer, comment, declarable, predicate_lines
from symtool.formats.flatzinc.reader import TextSource
from symtool.formats.optionals import after_stand_ins
from symtool.model import Block, Model, Output

_PIECE = 1 << 22  # characters


@dataclass
class _Sections:
    """Lines, sorted into the order that FlatZinc demands."""

    declarations: list[str] = field(default_factory=list)
    constraints: list[str] = field(default_factory=list)
    solve: list[str] = field(default_factory=list)
    calls: list[ConstraintItem] = field(default_factory=list)

    def add(self, items: Iterable[Item], names: Names, heading: str | None = None) -> None:
        printer, declarations, calls = Printer(names), [], []
        for item in items:
            if isinstance(item, ConstraintItem):
                calls.append(item)
            elif isinstance(item, DeclarationItem):
                declaration, rest = declarable(item)
                declarations.append(printer.declaration(declaration))
                calls.extend(rest)
            elif isinstance(item, SolveItem):
                self.solve.append(printer.solve(item))
        for section, lines in (
            (self.declarations, declarations),
            (self.constraints, [*map(printer.constraint, calls)]),
        ):
            if heading and lines:
                section.append(comment(heading))
            section += lines
        self.calls += calls

    def texts(self, declared: Iterable[str] = ()) -> list[str]:
        sections = predicate_lines(self.calls, declared), self.declarations, self.constraints, self.solve
        return ["\n".join(lines) + "\n" if lines else "" for lines in sections]


def write_printing(model: Model, blocks: Sequence[Block], outputs: Sequence[Output]) -> str:
    """With these arrays among the outputs. An original text is kept, as its annotations steer the solver."""
    if isinstance(model.source, TextSource):
        return write(model, blocks, extra=[output_item(output, output.name) for output in outputs])
    return write(replace(model, outputs=tuple(outputs), source=None), blocks)


def write(
    model: Model, blocks: Sequence[Block] = (), only_new: bool = False, extra: Sequence[Item] = ()
) -> str:
    source, sections = model.source, _Sections()
    names: Names = {}
    taken: Collection[str]
    if isinstance(source, TextSource):
        taken = source.names
    else:
        items, names = _converted(model, source) if isinstance(source, Source) else model_items(model)
        taken = {names.get(item.name, item.name) for item in items if isinstance(item, DeclarationItem)}
        if not only_new:
            sections.add(items, names)
    if isinstance(source, Source) and (blocks or extra):
        blocks = after_stand_ins(model, blocks)
    names |= name_additions(blocks, taken)
    for block in blocks:
        sections.add(block_items(block, names), names, block.comment)
    sections.add(extra, names)
    if not isinstance(source, TextSource):
        return "".join(sections.texts())
    texts = sections.texts(source.predicates)
    return "".join(texts) if only_new else _spliced(source, texts)


def _converted(model: Model, source: Source) -> tuple[list[Item], Names]:
    """The items of a JSON file, whose names may be any strings."""
    items = list(source.items())
    declared = [item.name for item in items if isinstance(item, DeclarationItem)]
    names: Names = dict(zip(declared, identifiers(declared)))
    return items, names | {
        variable: names[variable.name] for variable in model.variables if variable.name in names
    }


def _spliced(source: TextSource, additions: Sequence[str]) -> str:
    result = ""
    for piece in _pieces(source, additions):
        result += piece  # it grows in place, where `join` would hold a large text once more
    return result


def _pieces(source: TextSource, additions: Sequence[str]) -> Iterator[str]:
    text, done = source.text, 0

    def up_to(end: int) -> Iterator[str]:
        return (text[start : min(end, start + _PIECE)] for start in range(done, end, _PIECE))

    for place, addition in zip(source.places, additions):
        if addition:
            line_start = text.rfind("\n", 0, place) + 1
            shares_line = bool(text[line_start:place].strip())
            place = place if shares_line else line_start
            yield from up_to(place)
            yield "\n" * (shares_line and place > done) + addition
            done = place
    yield from up_to(len(text))
