"""FlatZinc JSON: another spelling of the items of `formats.flatzinc`."""

from symtool.formats.flatzinc_json.reader import parse
from symtool.formats.flatzinc_json.writer import write

__all__ = ["parse", "write"]
