"""Taking the plugin's own bytes out of a preset, in the shape that the target has them."""

import functools

from vstpreset.format.au import STATE_KEYS, AuPreset
from vstpreset.format.framings import UNKNOWN, framing_of, unwrap
from vstpreset.format.framings.banks import programs_in_chunk
from vstpreset.format.framings.base import Framing, OwnState
from vstpreset.format.framings.doubts import guess
from vstpreset.format.framings.state_layout import StateLayout
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note


def own_state(
    preset: Preset, layout: StateLayout, outer: Preset | None = None
) -> tuple[Framing, OwnState, list[Note]]:
    """The framing to use, the plugin's own bytes, and what the user should know."""
    own = framing_of(preset) or (framing_of(outer) if outer and outer is not preset else None)
    framing = layout.framing or own or UNKNOWN
    preset, notes = current_program(preset) if isinstance(preset, Vst2Bank) else (preset, [])
    if isinstance(preset, Vst2Program) and preset.chunk is None:
        state = framing.from_values(preset.values) or unwrap(preset, framing)
    else:
        state = unwrap(preset, framing)
    if framing == UNKNOWN:
        state, how = _fitted(state, preset, layout)
        notes.insert(0, guess(how))
    elif own and not isinstance(framing, type(own)) and not framing.wraps_any_vst3:
        notes.insert(0, conflict(own, framing))
    else:
        notes.insert(0, framed_as(framing.name))
    return framing, state, notes + (au_entry_notes(preset) if isinstance(preset, AuPreset) else [])


@functools.cache
def framed_as(name: str) -> Note:
    return Note("framing", "{name} framing", name=name)


def conflict(own: Framing, target: Framing) -> Note:
    return guess(
        f"the old plugin seems to be built with {own.name}, but the new one with {target.name}"
    )


def au_entry_notes(preset: AuPreset) -> list[Note]:
    """Which entry was taken for the state, where no framework says and there was a choice."""
    key = preset.state_key
    others = [one for one in preset.possible_state_keys if one != key and preset.entries[one]]
    if key is None or key in STATE_KEYS or not others:
        return []
    template = (
        "the AU's entry {key!r} was taken for the state, and {@au_key} names another ({others})"
    )
    return [Note("au-entry", template, key=key, others=", ".join(others))]


def current_program(bank: Vst2Bank) -> tuple[Preset, list[Note]]:
    """The program that a bank plays, or the bank itself if its programs cannot be told apart."""
    number = bank.current_program
    if bank.chunk is None and bank.programs:
        program = bank.programs[number if 0 <= number < len(bank.programs) else 0]
        if len(bank.programs) == 1:
            return program, []
    elif numbered := programs_in_chunk(bank):
        if number not in numbered:
            raise ConversionError(
                Note(
                    "empty-program",
                    "the bank's current program is empty; give {@destination} a folder to get all",
                )
            )
        program = numbered[number]
    else:
        return bank, []
    return program, [
        Note("current-program", "only the current program, {name!r}, was taken", name=program.name)
    ]


def _fitted(state: OwnState, source: Preset, layout: StateLayout) -> tuple[OwnState, str]:
    """Where no framework is known, the example may still show how the formats differ."""
    example, payload = layout.outline, state.payload
    if example and (layout.is_au_text or (isinstance(source, AuPreset) and source.has_text_state)):
        text = example.with_line_ends(bytes(payload))
        if text != payload:
            return state._replace(payload=text), "the text was given the example's line ends"
    elif example and (part := example.part_of(payload)):
        return state._replace(payload=part), (
            f"the preset has extra data that the example lacks, so only {len(part):,} of its "
            f"{len(payload):,} bytes were taken"
        )
    return state, "the data was copied as it is"
