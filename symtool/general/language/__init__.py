"""MiniZinc source as a syntax tree. Judging its types is left to MiniZinc."""

from symtool.general.language import tree
from symtool.general.language.absence import may_have_absent_values
from symtool.general.language.parser import PRECEDENCE
from symtool.general.language.program import File, Place, Program, parse, place_of
from symtool.general.language.scanner import KEYWORDS, UnreadableError
from symtool.general.language.scopes import is_local
