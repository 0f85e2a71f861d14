"""What is known of an installed plugin. The host finds it out and the library keeps it."""

from typing import Literal, NamedTuple


class PluginClass(NamedTuple):
    """One plugin in a module; a module may hold many."""

    name: str
    vendor: str
    format: Literal["VST3", "VST2"]
    id: str
    """A class id, or a VST2 id as 8 upper-case hex digits."""
    path: str
    category: str = ""
    """Such as `Fx|Dynamics`."""
    version: str = ""
    replaces: tuple[str, ...] = ()
    """The class ids whose states it declares that it takes."""
