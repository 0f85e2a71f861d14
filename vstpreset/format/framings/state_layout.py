"""How a target packs its state, as far as an example or its class id shows."""

from typing import Literal, NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.framings import bare_payload, framing_of, framing_of_id
from vstpreset.format.framings.base import Framing
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.framings.outline import Outline
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Preset
from vstpreset.format.vst3 import Vst3Preset


class StateLayout(NamedTuple):
    """What is known of how the target packs its state."""

    framing: Framing | None = None
    form: Literal["bare", "values", "wrapped chunk", "wrapped values"] | None = None
    """`wrapped` is a VST2 bank inside a VST3 state. None where no state of the target was seen."""
    vst2_id: int | None = None
    au_key: str | None = None
    is_au_text: bool = False
    """Whether the AU's entry is text, not bytes."""
    outline: Outline | None = None
    """Of the plugin's own bytes in the state that was seen."""


def layout_of(example: Preset | None, class_id: ClassId | None = None) -> StateLayout:
    """From a state that the target saved, and failing that from its class id."""
    by_id = framing_of_id(class_id)
    if example is None or (isinstance(example, Vst3Preset) and not example.find("Comp")):
        return StateLayout(by_id)
    wrapped = open_envelope(example)
    inner = wrapped or example
    framing = framing_of(inner) or by_id
    if isinstance(inner, Vst2Preset) and inner.chunk is None:
        return StateLayout(framing, "wrapped values" if wrapped else "values", inner.plugin_id)
    payload = bare_payload(example)
    layout = StateLayout(framing, "bare", outline=Outline.of(payload) if payload else None)
    if isinstance(inner, Vst2Preset):
        return layout._replace(form="wrapped chunk" if wrapped else "bare", vst2_id=inner.plugin_id)
    if isinstance(inner, AuPreset):
        return layout._replace(au_key=inner.state_key, is_au_text=inner.has_text_state)
    return layout
