"""The calls of `vstpreset.host` that look among the installed plugins, which the host cannot."""

import os

from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import Preset
from vstpreset.format.reading import Readable, read
from vstpreset.host.plugin import Plugin
from vstpreset.resolver import Resolver
from vstpreset.system.errors import ConversionError, UsageError
from vstpreset.system.files import StrPath
from vstpreset.system.host_settings import DEFAULT_TIMEOUT, HostSettings
from vstpreset.system.keywords import checking_keywords


@checking_keywords
def open_plugin(
    path: StrPath | PluginClass,
    class_name: str | None = None,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    settle: float = 0.0,
    editor: bool = False,
    db: StrPath | None = None,
) -> Plugin:
    """A plugin, loaded in a new worker process. Use it in a `with` block, or close it.

    `path` may also be an installed plugin's name or id, which is looked for with the help of the
    index `db`, or what `find_plugin` gives. `class_name` is the name or id of one plugin, in a
    module that holds several. `timeout` bounds each call into the plugin, in seconds. `settle`
    keeps it running for so many seconds after each change of state, for samplers that load in the
    background. `editor` opens and closes the window of each new instance, for plugins that do not
    work until it has been open.
    """
    if not isinstance(path, str | os.PathLike | PluginClass):
        raise UsageError(f"expected a plugin's path, name or id, not {path!r}")
    if isinstance(path, PluginClass):
        class_name, path = class_name or path.id, path.path
    elif isinstance(path, str) and not os.path.isfile(path):
        path, class_name = Resolver(db, timeout).locate(path, class_name)
    return Plugin(path, class_name, HostSettings(timeout, settle, editor))


@checking_keywords
def find_plugin(
    preset: Preset | Readable, *, timeout: float = DEFAULT_TIMEOUT, db: StrPath | None = None
) -> PluginClass | None:
    """The installed plugin that saved a preset or a file, else its successor, else None.

    It may scan plugins. A preset for the successor, or in another format, needs a `Converter`.
    """
    try:
        resolver = Resolver(db, timeout)
        return resolver.plugin_for(preset if isinstance(preset, Preset) else read(preset))
    except ConversionError as error:
        if error.cause == "no-target":
            return None
        raise
