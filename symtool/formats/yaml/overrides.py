"""Values for parameters from outside the model: data files, then -D."""

from __future__ import annotations

from symtool.errors import InputError
from symtool.formats.files import read_text
from symtool.formats.format import ReadOptions
from symtool.formats.yaml.nodes import File, YamlNode, compose


def read_overrides(options: ReadOptions) -> tuple[dict[str, YamlNode], dict[str, YamlNode]]:
    """By parameter, its value and the place that names it. The last one given wins."""
    values: dict[str, YamlNode] = {}
    places: dict[str, YamlNode] = {}
    for path in options.data:
        if path.lower().endswith(".dzn"):
            raise InputError("a YAML model takes its data as YAML or JSON", path=path)
        data = compose(File(path, read_text(path, options)), options.limits)
        if list(data.mapping("a data file")) == ["parameters"]:
            data = data.entries["parameters"]
        values |= data.mapping("parameters")
        places |= data.keys
    for definition in options.definitions:
        name, _, text = (part.strip() for part in definition.partition("="))
        if not name or not text:
            raise InputError(f"-D {definition}: a name or a value is missing", hint="write -D name=value")
        values[name] = compose(File(f"-D {name}", text), options.limits)
        places[name] = YamlNode("scalar", File("-D", definition), 0, len(definition), name)
    return values, places
