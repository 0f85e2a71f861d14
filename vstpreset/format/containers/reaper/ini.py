"""REAPER's user presets: presets/vst-NAME.ini, vst3-NAME.ini and au-NAME.ini."""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator

from vstpreset.format.containers.devices import Findings, integer
from vstpreset.format.containers.reaper.fx import SavedPreset, read_saved_presets
from vstpreset.format.containers.reaper.plugin_cache import ListedPlugin
from vstpreset.format.source import Source
from vstpreset.format.streams.encoded import Hex
from vstpreset.format.streams.text_stream import decode_lines
from vstpreset.system.data import blocks
from vstpreset.system.errors import FormatError

_MARKS = re.compile(
    r"\[General\][^\[]*?\b(?:NbPresets|LastDefImpTime) *="
    r"|\[Preset\d+\]\s+(?:Name *=[^\r\n]*\s+)?(?:Data(?:_\d+)? *= *[0-9A-F]{8}|Len *= *\d)"
    # NAME-builtin.ini lists the names of a plugin's own presets, and holds no state.
    r"|\[(?:factory|vstpreset)\]\s+(?:preset_cnt|\d{5})=",
    re.I,
)
# A shell's file is named after the shell, with the member's number.
_FILE_NAME = re.compile(r"(vst3?)-(?:.*-\d{6,}|(.*))", re.I)
# `Vendor: Name`, with `_` for the colon where the disk does not allow one.
_AU_FILE_NAME = re.compile(r"au-(?:(.+?)[:_] )?(.+)", re.I)
_OTHER_PLUGINS = ("js-", "clap-", "lv2-", "dx-")


def recognises(source: Source) -> bool:
    text = source.head_text
    return text.startswith(("[", ";")) and _MARKS.search(text) is not None


def read(source: Source) -> Findings:
    return read_saved_presets(_presets(source), source.path)


def _presets(source: Source) -> Iterator[SavedPreset]:
    plugin = ListedPlugin()
    if named := _FILE_NAME.fullmatch(source.name):
        plugin = ListedPlugin(named[2] or "", kind="VST3" if named[1].endswith("3") else "VST")
    elif named := _AU_FILE_NAME.fullmatch(source.name):
        plugin = ListedPlugin(named[2], named[1] or "")
    promised = found = 0
    for heading, entries in _sections(decode_lines(blocks(source.data))):
        if heading.lower() == "general":
            count = entries.get("nbpresets", "")
            promised = int(count) if re.fullmatch("[0-9]{1,9}", count) else 0
        elif re.fullmatch(r"Preset\d+", heading, re.I) and entries.keys() & {"data", "len"}:
            found += 1
            name = entries.get("name") or heading
            yield SavedPreset(name, plugin, functools.partial(_data, entries))
    if found < promised and not source.name.lower().startswith(_OTHER_PLUGINS):
        raise FormatError(
            f"it should hold {promised} presets, but has {found}; the file was cut short or edited"
        )


def _sections(lines: Iterable[str]) -> Iterator[tuple[str, dict[str, str]]]:
    heading = ""
    entries: dict[str, str] = {}
    for line in lines:
        if line[0] == "[":
            yield heading, entries
            heading, entries = line.strip("[]"), {}
        else:
            key, _, value = line.partition("=")
            value = value.strip()
            # Windows, and so REAPER everywhere, drops a pair of quotation marks round a value.
            is_quoted = len(value) > 1 and value[0] == value[-1] in "\"'"
            entries.setdefault(key.strip().lower(), value[1:-1] if is_quoted else value)
    yield heading, entries


def _data(entries: dict[str, str]) -> bytes:
    """`Data`, `Data_1` and so on, each of which ends in the sum of its bytes.

    Overwriting a preset with a shorter one can leave pieces behind, so `Len` decides.
    """
    size = integer(entries["len"], "its length") if "len" in entries else None
    data = bytearray()
    for key in itertools.chain(["data"], (f"data_{number}" for number in itertools.count(1))):
        if key not in entries or (size is not None and len(data) >= size):
            break
        digits = Hex()
        digits.add(entries.pop(key))
        piece = digits.result()
        if piece and sum(piece[:-1]) % 256 != piece[-1]:
            raise FormatError("its checksum is wrong; the file was edited or is damaged")
        data += piece[:-1]
    if size is not None and len(data) != size:
        raise FormatError(f"it should have {size} bytes, but has {len(data)}; the file is damaged")
    return bytes(data)
