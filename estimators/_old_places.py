"""Where each module of a release is now, so that programs written against that release keep working.

An old name imports the very module that took its place. The table is here because every package imports this one.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED: dict[str, str] = {}


class _Finder:
    """Asked last, so it costs nothing when a module is found where it is named."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def forwarding(package: str) -> Callable[[str], Any]:
    """A ``__getattr__`` for a package that has taken the name of a released module."""

    def find(name: str) -> Any:
        from importlib.util import find_spec

        if name.startswith("_") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(MOVED[package]), name)

    return find


sys.meta_path.append(_Finder())
