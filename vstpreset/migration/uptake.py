"""Seeing whether a plugin took one of its own presets. That it reports no error says nothing."""

from typing import Literal, TypeAlias

from vstpreset.format import Preset, Vst2Bank
from vstpreset.host import Plugin, Snapshot

Uptake: TypeAlias = Literal["taken", "same", "unknown", "ignored"]
"""`same`: no effect could be shown, but the plugin now saves the preset's very bytes."""


def load_and_watch(plugin: Plugin, preset: Preset) -> Uptake:
    """Leaves the preset loaded, with no trace of the test."""
    bank = isinstance(preset, Vst2Bank)
    before, after = plugin.apply(bank=bank), plugin.apply(preset, bank=bank)
    # A state may hold a clock, so a change counts only if it then stays.
    is_steady = plugin.capture(bank=bank).payload == after.preset.payload
    if _settings(plugin, after) != _settings(plugin, before) or (
        is_steady and after.preset.payload != before.preset.payload
    ):
        return "taken"

    # The preset may just equal the state it met, so load it over another.
    contrast = plugin.apply(_contrast(plugin, after), bank=bank)
    again = plugin.apply(preset, bank=bank)
    could_show = _settings(plugin, contrast) != _settings(plugin, after)
    has_shown = _settings(plugin, again) != _settings(plugin, contrast)
    is_saved = is_steady and contrast.preset.payload != after.preset.payload
    plugin.reset()
    plugin.restore(preset)
    if could_show and has_shown:
        return "taken"
    if after.preset.payload == preset.payload:
        return "same"
    return "ignored" if could_show and is_saved else "unknown"


def _settings(plugin: Plugin, snapshot: Snapshot) -> dict[int, str]:
    """As text, so that NaN equals itself."""
    settable = (each.id for each in plugin.parameters if each.replayable)
    return {key: f"{snapshot.values[key]:.5f}" for key in settable if key in snapshot.values}


def _contrast(plugin: Plugin, snapshot: Snapshot) -> dict[int, float]:
    values = {}
    for parameter in plugin.parameters:
        # Hosts keep the bypass themselves, so a preset need not bring it back.
        if parameter.replayable and "bypass" not in parameter.flags:
            steps, is_high = parameter.step_count, snapshot.values.get(parameter.id, 0) >= 0.5
            low = (steps // 4) / steps if steps else 0.25
            values[parameter.id] = low if is_high else 1 - low
    return values
