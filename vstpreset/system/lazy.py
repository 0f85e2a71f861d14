"""Public names whose modules load on first use, so that a command pays only for what it needs."""

from collections.abc import Callable, Mapping
from importlib import import_module


def lazy_names(
    namespace: Mapping[str, object], modules: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. `modules` has the names in each, with spaces."""
    package = str(namespace["__name__"])
    homes = {name: module for module, names in modules.items() for name in names.split()}

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes[name], package), name)

    return find, lambda: sorted({*namespace, *homes})
