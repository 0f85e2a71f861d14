"""A preset as an installed plugin loads it, for whoever wants to hear or edit it."""

from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.resolver.pairs import source_class
from vstpreset.system.errors import ConversionError
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note

_CONVERTED = Note(
    "converted", "converted for this plugin, so it may sound different from the original"
)


def playable(
    preset: Preset,
    plugin: PluginClass,
    db: str | None,
    settings: HostSettings,
    dry_run: bool = False,
) -> tuple[Preset, list[Note]]:
    """The preset itself if it is the plugin's own, else what `convert` makes of it; and notes."""
    saved_by = PluginRef.of(preset)
    if saved_by.format == plugin.format and source_class(saved_by, [plugin]):
        return preset, []
    from vstpreset.migration.converter import Converter

    if isinstance(preset, UnidentifiedState) and plugin.format == "VST3":
        preset = preset.identify(plugin.id)
    to = "vstpreset" if plugin.format == "VST3" else "fxp"
    with Converter(to=to, plugin="auto", db=db, dry_run=dry_run, **settings._asdict()) as converter:
        new, result = converter.convert(preset)
    if new is None:
        raise ConversionError(result.notes, result.cause or "other")
    return new, [_CONVERTED, *(note for note in result.notes if note.code == "current-program")]
