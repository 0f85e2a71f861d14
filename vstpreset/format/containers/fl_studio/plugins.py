"""Finding the hosted plugins among FL Studio's events, each with its channel or mixer track."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

from vstpreset.format.containers.devices import Findings, keeps_partial, title
from vstpreset.format.containers.fl_studio import patcher, wrapper
from vstpreset.format.containers.fl_studio.events import events
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import Allowance, LimitError
from vstpreset.system.data import open_stream
from vstpreset.system.errors import FormatError
from vstpreset.system.text import decode_name

_NEW_CHANNEL = 64
_OLD_CHANNEL_NAME = 192
_VERSION = 199
_INTERNAL_NAME = 201
_SHOWN_NAME = 203
_MIXER_TRACK_NAME = 204
_PLUGIN_DATA = 213
_NEW_MIXER_TRACK = 236

_WRAPPER = "fruity wrapper"
_PATCHER = "patcher"
_FIRST_WITH_UTF16 = (11, 5)
_LONGEST_TEXT = 1024


@dataclass
class _Slot:
    """A channel, or a place for an effect on a mixer track."""

    mixer_track: str = ""
    kind: str = ""
    shown: str = ""
    data: bytes | None = None


def read(source: Source) -> Findings:
    return read_plugins(open_stream(source.data), len(source.data))


def read_preset(source: Source) -> Findings:
    return read_plugins(open_stream(source.data), len(source.data), source.name)


@keeps_partial
def read_plugins(
    stream: BinaryIO,
    size: int,
    preset_name: str = "",
    *,
    project: str = "",
    allowance: Allowance | None = None,
) -> Findings:
    """The file's plugins. `preset_name` replaces their names, and `project` goes before them."""
    allowance = allowance or Allowance()
    for slot in _slots(stream, size, allowance):
        if slot.data is None:
            continue
        holder = title(project, slot.mixer_track)
        if slot.kind == _PATCHER:
            found = patcher.extract(slot.data, title(holder, slot.shown, "Patcher"))
        else:
            found = wrapper.extract(slot.data, holder, slot.shown, preset_name)
        for each in found:
            allowance.spend_plugin()
            yield each


def _slots(stream: BinaryIO, size: int, allowance: Allowance) -> Iterator[_Slot]:
    """Each slot once it is whole: older versions name a channel after its plugin's data."""
    slot = _Slot()
    is_wide = has_channels = False
    track: str | None = None  # until the mixer begins
    track_count, next_track = 0, ""

    def text(length: int) -> str:
        raw = stream.read(min(length, _LONGEST_TEXT))
        return (
            raw.decode("utf-16-le", "replace").partition("\0")[0] if is_wide else decode_name(raw)
        )

    try:
        for event, length in events(stream, size, allowance):
            if event == _VERSION:
                numbers = re.findall(rb"\d{1,4}", stream.read(min(length, _LONGEST_TEXT)))
                is_wide = tuple(map(int, numbers[:2])) >= _FIRST_WITH_UTF16
            elif event == _NEW_CHANNEL:
                yield slot
                slot, track, has_channels = _Slot(), None, True
            elif event == _MIXER_TRACK_NAME:
                track, next_track = "", text(length)
            elif event == _NEW_MIXER_TRACK:
                usual = f"Insert {track_count}" if track_count else "Master"
                track, next_track = next_track or (usual if has_channels else ""), ""
                track_count += 1
            elif event == _INTERNAL_NAME:
                yield slot
                slot = _Slot(track or "")
                slot.kind = text(length).lower()
            elif event == _SHOWN_NAME or (event == _OLD_CHANNEL_NAME and track is None):
                slot.shown = slot.shown or text(length)
            elif event == _PLUGIN_DATA and slot.kind in (_WRAPPER, _PATCHER):
                if slot.data is not None:  # the name of this one was lost
                    yield slot
                    slot = _Slot(track or "", slot.kind)
                slot.data = stream.read(length)
    except FormatError as error:
        if not isinstance(error, LimitError):
            yield slot
        raise
    yield slot
