"""FlatZinc JSON: another spelling of the items of `formats.flatzinc`."""

from symtool.formats.format import Format

FLATZINC_JSON = Format(
    "fzn-json",
    package=__name__,
    extensions=(".fzn.json",),
    recognises=lambda sample: sample.is_json and '"solve"' in sample.text,
    specificity=4,
    keeps_annotations=True,
)
