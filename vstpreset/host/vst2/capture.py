"""A running VST2 plugin's state and programs, as presets."""

from collections.abc import Callable
from typing import TypeVar

from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.live import LivePlugin

_Found = TypeVar("_Found")


def capture_current(live: LivePlugin, plugin_id: int) -> Vst2Program | Vst2Bank:
    """The current program, or the bank where that is the only chunk that the plugin has."""
    chunk, is_bank = live.own_chunk()
    if chunk and is_bank:
        return _bank(live, plugin_id, chunk, ())
    return _program(live, plugin_id, chunk)


def capture_bank(live: LivePlugin, plugin_id: int) -> Vst2Bank:
    if chunk := live.effect.chunk(bank=True):
        return _bank(live, plugin_id, chunk, ())
    programs = _in_each_program(live, lambda: _program(live, plugin_id, live.effect.chunk(False)))
    return _bank(live, plugin_id, None, tuple(programs))


def program_names(live: LivePlugin) -> list[str]:
    answers = [
        live.effect.ask_text(Op.effGetProgramNameIndexed, number, -1)
        for number in range(live.program_count)
    ]
    if answers and not any(known or name for known, name in answers):
        # The oldest plugins can name only the program that they are on.
        return _in_each_program(live, lambda: _program_name(live))
    return [name for _, name in answers]


def _program(live: LivePlugin, plugin_id: int, chunk: bytes) -> Vst2Program:
    return Vst2Program(
        plugin_id=plugin_id,
        plugin_version=live.effect.struct.version,
        name=_program_name(live),
        chunk=chunk or None,
        values=() if chunk else live.effect.values(),
        parameter_count=live.effect.struct.parameter_count,
    )


def _bank(
    live: LivePlugin, plugin_id: int, chunk: bytes | None, programs: tuple[Vst2Program, ...]
) -> Vst2Bank:
    return Vst2Bank(
        plugin_id=plugin_id,
        plugin_version=live.effect.struct.version,
        chunk=chunk,
        programs=programs,
        current_program=live.program,
        program_count=live.program_count,
    )


def _program_name(live: LivePlugin) -> str:
    return live.effect.text(Op.effGetProgramName) if live.program_count else ""


def _in_each_program(live: LivePlugin, read: Callable[[], _Found]) -> list[_Found]:
    start = live.sound()
    # The current one first, while it still has its edits.
    found = {start.number: read()}
    for number in range(live.program_count):
        if number != start.number:
            live.select(number)
            found[number] = read()
    live.return_to(start)
    return [found[number] for number in sorted(found)]
