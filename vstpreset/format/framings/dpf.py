"""DPF: text pairs of states and parameters, with different separators in each format.

The VST2 spelling stands for the plugin's own bytes.
"""

import re
from typing import TypeAlias

from vstpreset.format.au import AuPreset
from vstpreset.format.framings.base import Framing, OwnState, needs_plugin
from vstpreset.system.data import BLOCK_SIZE, Data
from vstpreset.system.errors import ConversionError

Pairs: TypeAlias = list[tuple[bytes, bytes]]

_PROGRAM = b"__dpf_program__"
_STATES = (b"__dpf_state_begin__", b"__dpf_state_end__")
_PARAMETERS = (b"__dpf_parameters_begin__", b"__dpf_parameters_end__")
_END = b"\xfe"
_NUMBER = rb"-?(?:[0-9][0-9.,]*(?:e[-+]?[0-9]+)?|inf|nan)"
_LAST_PARAMETER = re.compile(rb"\0[A-Za-z_]\w*\0" + _NUMBER + rb"\0\0\Z")


class Dpf(Framing):
    name = "DPF"
    id_scheme = "DPF"
    bank_is_program = True
    scales_vst2_in_float32 = True
    parses_whole = True

    def recognises_vst3(self, component: Data) -> bool:
        return component[:6] == b"__dpf_"

    def recognises_vst2(self, chunk: Data, is_bank: bool) -> bool:
        # States alone are just strings, too weak a sign without a parameter after them.
        if chunk[-2:] != b"\0\0" or not _LAST_PARAMETER.search(chunk[-300:]):
            return False
        return len(chunk) > BLOCK_SIZE or _read_vst2(chunk) is not None

    def recognises_au(self, preset: AuPreset) -> bool:
        data = preset.entries.get("data")
        return isinstance(data, dict) and bool(data.keys() & {"states", "params"})

    def from_vst3(self, component: Data, controller: Data | None) -> OwnState:
        tokens = bytes(component).split(b"\0")
        position = 2 if tokens[0] == _PROGRAM else 0
        sections = []
        for begin, end in (_STATES, _PARAMETERS):
            pairs: Pairs = []
            if tokens[position : position + 1] == [begin]:
                pairs, position = _read_pairs(tokens, position + 1, end)
            sections.append(pairs)
        if tokens[position : position + 1] != [_END] and component != b"\0":
            raise ConversionError("the state is not a whole DPF state")
        return OwnState(_spell_vst2(*sections), controller)

    def from_vst2(self, chunk: Data, is_bank: bool) -> OwnState:
        return OwnState(_spell_vst2(*_sections(chunk)))

    def from_au(self, preset: AuPreset) -> OwnState:
        data = preset.entries.get("data")
        if not isinstance(data, dict):
            raise ConversionError(
                "the new plugin is built with DPF, but the AU preset is not from a DPF plugin"
            )
        return OwnState(_spell_vst2(_au_pairs(data.get("states")), _au_pairs(data.get("params"))))

    def to_vst3(self, state: OwnState) -> tuple[Data, Data | None]:
        tokens = []
        for (begin, end), pairs in zip(
            (_STATES, _PARAMETERS), _sections(state.payload), strict=True
        ):
            if pairs:
                tokens += [begin, *_flat(pairs), end]
        return b"\0".join([*tokens, _END, b""]), state.controller

    def to_vst2(self, state: OwnState, is_bank: bool) -> Data:
        if not _sections(state.payload)[0]:
            raise needs_plugin(
                "this plugin's VST2 takes only knob positions from 0 to 1, and the preset does "
                "not give the knobs' ranges"
            )
        return state.payload

    def keys_in(self, payload: Data) -> set[str] | None:
        sections = _read_vst2(payload)
        return sections and {key.decode(errors="replace") for pairs in sections for key, _ in pairs}

    def as_text(self, payload: bytes) -> str | None:
        pairs = [pair for section in _read_vst2(payload) or () for pair in section]
        return b"\n".join(map(b" = ".join, pairs)).decode(errors="replace") or None

    def to_au(self, state: OwnState) -> dict[str, object]:
        states, parameters = _sections(state.payload)
        try:
            data = {
                "states": [{key.decode(): value.decode()} for key, value in states],
                "params": [{key.decode(): float(value)} for key, value in parameters],
            }
        except ValueError as error:
            raise ConversionError(f"the DPF state does not fit a property list: {error}") from error
        return {"data": data}


def _sections(chunk: Data) -> tuple[Pairs, Pairs]:
    sections = _read_vst2(chunk)
    if sections is None:
        raise ConversionError("the chunk is not DPF's list of states and parameters")
    return sections


def _read_vst2(chunk: Data) -> tuple[Pairs, Pairs] | None:
    tokens = bytes(chunk).split(b"\0")
    states, position = _read_pairs(tokens, 0, b"")
    parameters, position = _read_pairs(tokens, position, b"")
    is_whole = position <= len(tokens) and not any(tokens[position:])
    if is_whole and all(re.fullmatch(_NUMBER, value) for _, value in parameters):
        return states, parameters
    return None


def _read_pairs(tokens: list[bytes], position: int, end: bytes) -> tuple[Pairs, int]:
    """The pairs up to the `end` token and the position after it: too far, if it is missing."""
    pairs = []
    while position < len(tokens) and tokens[position] != end:
        pairs.append((tokens[position], b"".join(tokens[position + 1 : position + 2])))
        position += 2
    return pairs, position + 1


def _spell_vst2(states: Pairs, parameters: Pairs) -> bytes:
    tokens = _flat(states) + ([b"", *_flat(parameters)] if parameters else [])
    return b"\0".join([*tokens, b"", b""])


def _flat(pairs: Pairs) -> list[bytes]:
    return [token for pair in pairs for token in pair]


def _au_pairs(entries: object) -> Pairs:
    pairs = []
    for entry in entries if isinstance(entries, list) else []:
        if not isinstance(entry, dict):
            raise ConversionError("the AU preset's states are not laid out as DPF's are")
        for key, value in entry.items():
            text = f"{value:.12g}" if isinstance(value, float) else str(value)
            pairs.append((key.encode(errors="replace"), text.encode(errors="replace")))
    return pairs
