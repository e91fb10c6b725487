"""The YAML modelling language.

`document` reads the YAML and `syntax` the expressions in it. `evaluator` unrolls those, and lowers what
depends on variables through `arithmetic`, `logic`, `sets`, `indexing` and `predicates` into a `builder`.
`reader` drives all that; `writer` goes the other way.
"""

from symtool.formats.yaml.reader import parse

__all__ = ["parse"]
