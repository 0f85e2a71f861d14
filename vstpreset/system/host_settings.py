"""How plugins are run. It lies here so that a command can name it without loading the host."""

from typing import NamedTuple

DEFAULT_TIMEOUT = 60.0


class HostSettings(NamedTuple):
    timeout: float = DEFAULT_TIMEOUT
    """Seconds that one call into a plugin may take."""
    settle: float = 0.0
    """Seconds to keep the plugin running after each change of state."""
    editor: bool = False
    """Whether each new instance first has its editor opened and closed."""
