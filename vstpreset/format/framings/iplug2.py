"""iPlug2: a version tag before the bytes in VST2, a bypass flag after them in VST3."""

import itertools
import re

from vstpreset.format.au import AuPreset
from vstpreset.format.framings.base import Framing, OwnState
from vstpreset.system.data import Data, cut, join
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note
from vstpreset.system.text import decode_name

_MAGIC = b"tffp"
_TAG = _MAGIC + b"\0\0\1\0"
_BYPASS_FLAGS = (b"\0\0\0\0", b"\1\0\0\0")
# A bank entry: the name's length, the name, and whether a payload follows.
_ENTRY = re.compile(rb"(?=([\x01-\xff])\0\0\0([^\x00-\x1f]{1,255})([\0\1]))", re.S)
_MAX_BANK_SIZE = 64 << 20
_MAX_PROGRAMS = 1 << 14


class IPlug2(Framing):
    name = "iPlug2"
    id_scheme = "iPlug2"
    tells_bank_from_program = True
    keeps_bypass = True

    def recognises_vst2(self, chunk: Data, is_bank: bool) -> bool:
        return chunk[:4] == _MAGIC and not (is_bank and _entry(chunk[:300], len(_TAG)) is None)

    def from_vst3(self, component: Data, controller: Data | None) -> OwnState:
        flag = component[-4:]
        if flag not in _BYPASS_FLAGS:
            raise ConversionError("the state does not end in iPlug2's bypass flag")
        return OwnState(cut(component, 0, len(component) - 4), controller, flag[0] == 1)

    def from_vst2(self, chunk: Data, is_bank: bool) -> OwnState:
        if chunk[:4] != _MAGIC:  # the plugin reads an untagged chunk as one program
            return OwnState(chunk)
        if is_bank:
            template = (
                "the iPlug2 bank does not say where one program ends and the next begins; "
                "{@from_plugin} lets the old plugin split it"
            )
            raise ConversionError(Note("unsplit-bank", template), "needs-plugin")
        return OwnState(cut(chunk, len(_TAG)))

    def from_au(self, preset: AuPreset) -> OwnState:
        payload = preset.find("data")
        return super().from_au(preset) if payload is None else OwnState(payload)

    def to_vst3(self, state: OwnState) -> tuple[Data, Data | None]:
        return join(state.payload, _BYPASS_FLAGS[state.bypassed]), state.controller

    def to_vst2(self, state: OwnState, is_bank: bool) -> Data:
        # A tagged bank would have to list every program the plugin has.
        return state.payload if is_bank else join(_TAG, state.payload)

    def split_bank(self, chunk: Data) -> list[tuple[int, str, Data]] | None:
        """Payloads carry no length, so this works where all have the same one."""
        if chunk[:4] != _MAGIC or len(chunk) > _MAX_BANK_SIZE:
            return None
        bank = bytes(chunk)
        position = len(_TAG)
        while (entry := _entry(bank, position)) and not entry[2]:
            position = entry[1]
        if entry is None:
            return None
        start = entry[1]
        following = (match.start() for match in _ENTRY.finditer(bank, start))
        ends = list(itertools.islice((end for end in following if _entry(bank, end)), 64))
        # Taking all the rest as one payload always fits, so it counts only if nothing else could.
        for end in ends or [len(bank)]:
            if programs := _programs(bank, end - start):
                return programs
        return None


def _entry(bank: bytes, position: int) -> tuple[str, int, bool] | None:
    """The name, where the entry's header ends, and whether a payload follows."""
    match = _ENTRY.match(bank, position)
    if match is None or len(match[2]) != match[1][0]:
        return None
    return decode_name(match[2]), match.end(3), match[3] == b"\1"


def _programs(bank: bytes, payload_size: int) -> list[tuple[int, str, Data]] | None:
    programs: list[tuple[int, str, Data]] = []
    position, number = len(_TAG), 0
    while position < len(bank):
        entry = _entry(bank, position)
        if entry is None or number == _MAX_PROGRAMS:
            return None
        name, position, has_payload = entry
        if has_payload:
            programs.append((number, name, _TAG + bank[position : position + payload_size]))
            position += payload_size
        number += 1
    return programs if position == len(bank) and payload_size else None
