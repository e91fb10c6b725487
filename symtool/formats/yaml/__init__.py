"""The YAML modelling language.

`reader` drives the way in: `document` reads the YAML, `syntax` the expressions in it, and `evaluator`
unrolls those, lowering what depends on variables (`linear`, `logic`, `arithmetic`, `sets`, `indexing`,
`predicates`) into a `builder`. `writer` drives the way out: `phrasing` words the orderings, and `editing`
puts them into the user's file, after a `guard` on the parameters.
"""

from symtool.formats.yaml.reader import parse
from symtool.formats.yaml.writer import write

__all__ = ["parse", "write"]
