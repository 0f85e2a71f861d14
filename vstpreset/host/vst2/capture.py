"""A running VST2 plugin's state and programs, as presets."""

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import TypeVar

from vstpreset.format import Vst2Bank, Vst2Program
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.running import RunningVst2

_Found = TypeVar("_Found")


def capture_current(running: RunningVst2) -> Vst2Program | Vst2Bank:
    """The current program, or the bank where that is the only chunk that the plugin has."""
    chunk, is_bank = running.own_chunk()
    if chunk and is_bank:
        return _bank(running, chunk, ())
    return _program(running, chunk)


def capture_bank(running: RunningVst2) -> Vst2Bank:
    if chunk := running.effect.chunk(bank=True):
        return _bank(running, chunk, ())
    programs = _in_each_program(running, lambda: _program(running, running.effect.chunk(False)))
    return _bank(running, None, tuple(programs))


def program_names(running: RunningVst2) -> list[str]:
    answers = [
        running.effect.ask_text(Op.effGetProgramNameIndexed, number, -1)
        for number in range(running.program_count)
    ]
    if answers and not any(known or name for known, name in answers):
        # The oldest plugins can name only the program that they are on.
        return _in_each_program(running, lambda: _program_name(running))
    return [name for _, name in answers]


def differ_only_in_number(old: bytes, new: bytes, number: int) -> bool:
    """Whether a change to this program left no other trace in the bank chunk than its number."""
    if not old or old == new:
        return bool(old)
    start = _shared_length(old, new)
    end = _shared_length(old[start:][::-1], new[start:][::-1])
    was, now = old[start : len(old) - end], new[start : len(new) - end]
    if len(was) == len(now) == 1 and now[0] == number:
        return True
    first = len(new[:start].rstrip(b"0123456789"))
    is_number = re.compile(rb"(?<![.,])%d(?![\d.])" % number).match(new, first)
    return (was + now).isdigit() and is_number is not None


def _shared_length(one: bytes, other: bytes) -> int:
    lengths = range(1, min(len(one), len(other)) + 1)
    return bisect_left(lengths, True, key=lambda length: one[:length] != other[:length])


def _program(running: RunningVst2, chunk: bytes) -> Vst2Program:
    return Vst2Program(
        plugin_id=running.plugin_id,
        plugin_version=running.effect.struct.version,
        name=_program_name(running),
        chunk=chunk or None,
        values=() if chunk else running.effect.values(),
        parameter_count=running.effect.struct.parameter_count,
    )


def _bank(running: RunningVst2, chunk: bytes | None, programs: tuple[Vst2Program, ...]) -> Vst2Bank:
    return Vst2Bank(
        plugin_id=running.plugin_id,
        plugin_version=running.effect.struct.version,
        chunk=chunk,
        programs=programs,
        current_program=running.program,
        program_count=running.program_count,
    )


def _program_name(running: RunningVst2) -> str:
    return running.effect.text(Op.effGetProgramName) if running.program_count else ""


def _in_each_program(running: RunningVst2, read: Callable[[], _Found]) -> list[_Found]:
    start = running.program_state()
    # The current one first, while it still has its edits.
    found = {start.number: read()}
    for number in range(running.program_count):
        if number != start.number:
            running.select(number)
            found[number] = read()
    running.return_to(start)
    return [found[number] for number in sorted(found)]
