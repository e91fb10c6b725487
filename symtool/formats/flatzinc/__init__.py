"""FlatZinc. Text is parsed into items, and items are built into a model; writing goes the other way."""

from symtool.formats.flatzinc.reader import parse
from symtool.formats.flatzinc.writer import write

__all__ = ["parse", "write"]
