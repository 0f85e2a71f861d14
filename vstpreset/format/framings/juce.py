"""JUCE: the same bytes everywhere, and in VST3 an optional trailer of the wrapper's own."""

from vstpreset.format.au import AuPreset
from vstpreset.format.framings.base import Framing, OwnState
from vstpreset.system.data import Data, cut

XML_MAGIC = b"VC2!"

_AU_KEY = "jucePluginState"
_TRAILER_TAG = b"JUCEPrivateData"
_BYPASS_IS_TRUE = b"Bypass\0\1\1\2"


class Juce(Framing):
    name = "JUCE"
    id_scheme = "JUCE"
    has_vst3_trailer = True
    program_may_be_partial = True

    def recognises_vst3(self, component: Data) -> bool:
        return self.recognises_vst2(component, False)

    def recognises_vst2(self, chunk: Data, is_bank: bool) -> bool:
        return chunk[:4] == XML_MAGIC or _trailer_size(chunk) > 0

    def recognises_au(self, preset: AuPreset) -> bool:
        return preset.find(_AU_KEY) is not None

    def from_vst3(self, component: Data, controller: Data | None) -> OwnState:
        end = len(component) - _trailer_size(component)
        if end == len(component):
            return OwnState(component, controller)
        return OwnState(cut(component, 0, end), controller, _BYPASS_IS_TRUE in component[end:])

    def from_vst2(self, chunk: Data, is_bank: bool) -> OwnState:
        # A bank taken out of a VST3 state still has the trailer inside.
        return self.from_vst3(chunk, None)

    def as_text(self, payload: bytes) -> str | None:
        is_xml = payload.startswith(XML_MAGIC)
        return payload[8:].partition(b"\0")[0].decode(errors="replace") if is_xml else None

    def to_au(self, state: OwnState) -> dict[str, object]:
        return {_AU_KEY: state.payload}


def _trailer_size(state: Data) -> int:
    """Eight zeros, a value tree, the tree's size and the tag; 0 if there is none."""
    if state[-len(_TRAILER_TAG) :] != _TRAILER_TAG:
        return 0
    end = len(state) - len(_TRAILER_TAG)
    size = 8 + int.from_bytes(state[max(0, end - 8) : end], "little") + 8 + len(_TRAILER_TAG)
    start = len(state) - size
    return size if start >= 0 and state[start : start + 8] == bytes(8) else 0
