"""What can go wrong with a plugin. Each error holds only its notes, so it crosses processes."""

from typing import TYPE_CHECKING, Self

from vstpreset.system.errors import Error

if TYPE_CHECKING:
    from vstpreset.format.presets import PluginPreset


class PluginError(Error):
    """A plugin could not do what was asked."""

    cause = "plugin"

    last_state: "PluginPreset | None" = None
    """From `Plugin.edit`: the latest state that the plugin gave while its window was open."""


class WorkerError(PluginError):
    """This machine or this Python cannot host any plugin. The plugin is not at fault."""


class NoDisplayError(WorkerError):
    """There is no screen on which to open a window."""

    @classmethod
    def because(cls, reason: str) -> Self:
        return cls(
            f"There is no display for the plugin's window ({reason}). Run this on a desktop or, "
            "on Linux, under xvfb-run."
        )


class NoEditorError(PluginError):
    """The plugin has no window of its own."""


class PluginLoadError(PluginError):
    """The file is not a plugin that this machine can load, or it lacks the class asked for."""


class PluginDiedError(PluginError):
    """The worker is gone, and the plugin's state with it. The next call starts a new one."""


class PluginCrashError(PluginDiedError):
    """The plugin crashed or ended its process."""

    cause = "crash"


class PluginTimeoutError(PluginDiedError):
    """One call into the plugin outlasted the timeout."""

    cause = "hang"


class StateRefusedError(PluginError):
    """The plugin answered that it cannot load this state."""

    cause = "refused"


class WrongPluginError(PluginError):
    """The preset names another plugin, so it was not offered to this one."""

    cause = "foreign"


class ParameterError(PluginError):
    """There is no such parameter, or it cannot take that value."""

    cause = "mismatch"


class CopyNeededError(Error):
    """Has the parent repeat a request on a copy, because it would disturb this instance."""


class StuckInterrupt(KeyboardInterrupt):
    """Ctrl-C on a window that was frozen or already closed, which is no wish to lose the work."""
