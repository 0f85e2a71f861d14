"""What two presets must share to be duplicates. This runs in worker processes."""

import contextlib
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from vstpreset.format.au import STATE_KEYS, AuPreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.framings import bare_payload, framing_of, states_of, unwrap
from vstpreset.format.framings.envelope import is_bypassed, open_envelope
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import Damaged, Preset, UnidentifiedState
from vstpreset.format.reading import separate_presets
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Blob, sha256
from vstpreset.system.errors import ConversionError, Error

# A file's path, and the id, position and plugin of each preset wanted from it.
Wanted: TypeAlias = tuple[str, Sequence[tuple[int, int, str]]]
# The preset's id, then digests of its state and of what else it holds, and its plugin's maker.
StateDigest: TypeAlias = tuple[int, bytes, bytes | None, int | None]


class PluginGroups:
    """Tells which ids stand for one plugin."""

    def __init__(self, installed: Iterable[PluginClass], class_ids: Iterable[str]) -> None:
        self._by_hash = {known.reaper_hash: known for known in map(ClassId, class_ids)}
        self._predecessors = {
            plugin.id: next(iter(codes))
            for plugin in installed
            if len(codes := {ClassId(old).vst2_id for old in plugin.replaces} - {None}) == 1
        }

    def of(self, preset: Preset) -> tuple[object, int | None]:
        """The group, and the manufacturer's code where the id has one."""
        if isinstance(preset, UnidentifiedState):
            if preset.class_hash not in self._by_hash:
                return (preset.class_hash, preset.info.get("PlugInName")), None
            preset = preset.identify(self._by_hash[preset.class_hash])
        if isinstance(preset, AuPreset):
            return preset.au_id.subtype, preset.au_id.manufacturer
        if not isinstance(preset, Vst3Preset):
            return preset.plugin_id & 0xFFFFFFFF, None
        class_id = preset.class_id
        if code := self._predecessors.get(class_id):
            return code, None
        if origin := class_id.origin:
            return origin.vst2_id, origin.manufacturer
        return min(class_id, class_id.swapped())[:], None


def read_digests(batch: tuple[PluginGroups, Sequence[Wanted]]) -> list[StateDigest]:
    groups, files = batch
    found: list[StateDigest] = []
    for path, presets in files:
        wanted = {(position, plugin_id): number for number, position, plugin_id in presets}
        with contextlib.suppress(Error):
            for position, preset in enumerate(separate_presets(path, lazy=True)):
                if not isinstance(preset, Damaged) and (position, preset.identity) in wanted:
                    group, maker = groups.of(preset)
                    number = wanted[position, preset.identity]
                    found.append((number, _state(preset, group), _rest(preset), maker))
    return found


def _state(preset: Preset, group: object) -> bytes:
    parts: list[object] = [group, bare_payload(preset), *_settings(preset)]
    if isinstance(preset, Vst3Preset):
        others = [chunk for chunk in preset.chunks if chunk.id not in ("Comp", "Cont", "Info")]
        parts += [part for chunk in sorted(others, key=lambda chunk: chunk.id) for part in chunk]
    elif isinstance(preset, AuPreset) and preset.state_key not in STATE_KEYS:
        # Without a framework's key, any entry may be part of the sound.
        parts += [part for key in sorted(preset.entries) for part in (key, preset.entries[key])]
    return _digest(parts)


def _settings(preset: Preset) -> tuple[bool, int | None]:
    """What the framing says of the sound: bypass and, for lists of values, which one plays."""
    inner, bypassed = preset, is_bypassed(preset)
    with contextlib.suppress(ConversionError):
        inner = open_envelope(preset) or preset
        framing = framing_of(inner)
        if framing and not framing.parses_whole:
            bypassed |= unwrap(inner, framing).bypassed
    if isinstance(inner, Vst2Preset) and inner.chunk is None:
        return bypassed, inner.current_program if isinstance(inner, Vst2Bank) else 0
    return bypassed, None


def _rest(preset: Preset) -> bytes | None:
    """The controller's state. None where the format cannot hold one."""
    if isinstance(preset, Vst3Preset | UnidentifiedState):
        controller = states_of(preset)[1]
    elif isinstance(preset, AuPreset) and "Controller State" in preset.entries:
        controller = preset.find("Controller State")
    else:
        return None
    return sha256(controller) if controller else b""


def _digest(parts: Iterable[object]) -> bytes:
    spelled = (part if isinstance(part, bytes | Blob) else ascii(part).encode() for part in parts)
    return sha256(b"".join(map(sha256, spelled)))
