"""What a conversion from files alone cannot be sure of."""

from vstpreset.format.framings import bare_payload
from vstpreset.format.framings.state_layout import StateLayout
from vstpreset.format.presets import Preset
from vstpreset.system.notes import Note

GUESS = "guessed-framing"
RELABELLED = "relabelled"
PROGRAM_AS_STATE = "program-as-bank"
UNLIKE_EXAMPLE = "unlike-example"
DOUBTS = (GUESS, RELABELLED, PROGRAM_AS_STATE, UNLIKE_EXAMPLE)
"""The codes of the notes that only a plugin can settle."""


def guess(how: str) -> Note:
    template = "the way that the new plugin stores its settings was guessed: {how}"
    return Note(GUESS, template, how=how)


def compare_with_example(result: Preset, layout: StateLayout) -> tuple[Note, ...]:
    example = layout.outline
    payload = example and bare_payload(result)
    if not example or not payload or example.resembles(payload):
        return ()
    if layout.framing and layout.framing.keys_in(payload) is not None:
        return ()  # it parses, and any of its settings may come first
    template = (
        "the data starts differently from that of the example preset ({ours} against {theirs}), "
        "so the plugin may not read it"
    )
    return (
        Note(UNLIKE_EXAMPLE, template, ours=_shown(payload[:12]), theirs=_shown(example.head[:12])),
    )


def _shown(head: bytes) -> str:
    return '"' + "".join(chr(byte) if 32 <= byte < 127 else "." for byte in head) + '"'
