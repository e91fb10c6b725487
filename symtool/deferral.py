"""Lets a package offer names without importing their modules, which would slow every start."""

from __future__ import annotations

import importlib
import importlib.util
from collections.abc import Callable


def deferred(package: str, *modules: str) -> Callable[[str], object]:
    """A `__getattr__` for the package's `__init__`. It imports the modules in turn until one has the name."""

    def attribute(name: str) -> object:
        # `from package import module` asks here first.
        if name.isidentifier() and name[0] != "_" and importlib.util.find_spec(f"{package}.{name}") is None:
            for module in modules:
                if name in (names := vars(importlib.import_module(f"{package}.{module}"))):
                    setattr(importlib.import_module(package), name, names[name])
                    return names[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
