"""VST2 programs into banks, and banks into programs."""

import dataclasses
from collections.abc import Iterable
from typing import TypeAlias

from vstpreset.format.framings import framing_of
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.system.errors import ConversionError, Error

Programs: TypeAlias = tuple[int, Iterable[Vst2Program | Error]]
"""How many a bank has, and each as it is taken out, which may take a plugin a while."""


def split_programs(bank: Preset) -> list[Vst2Program] | None:
    """The separate programs of a bank, or None if it is none or only its plugin can split it."""
    if not isinstance(bank, Vst2Bank):
        return None
    if bank.chunk is None:
        return [dataclasses.replace(program, info=bank.info) for program in bank.programs]
    numbered = programs_in_chunk(bank)
    return list(numbered.values()) if numbered else None


def into_bank(source: Vst2Preset, plugin_id: int) -> Vst2Bank:
    if isinstance(source, Vst2Bank):
        programs, current = source.programs, source.current_program
        count = source.program_count
    else:
        programs, current, count = (source,) if source.chunk is None else (), 0, 1
    if source.chunk is None and not programs:
        raise ConversionError("the bank holds no programs")
    return Vst2Bank(
        plugin_id=plugin_id,
        plugin_version=source.plugin_version,
        chunk=source.chunk,
        programs=tuple(dataclasses.replace(program, plugin_id=plugin_id) for program in programs),
        current_program=current if 0 <= current < (len(programs) or count) else 0,
        program_count=count,
    )


def only_program(source: Vst2Preset, plugin_id: int) -> Vst2Program:
    """The program that a bank of values stands for, which is its current one."""
    bank = into_bank(source, plugin_id)
    return bank.programs[bank.current_program]


def programs_in_chunk(bank: Vst2Bank) -> dict[int, Vst2Program]:
    framing = framing_of(bank)
    if framing is None or bank.chunk is None:
        return {}
    return {
        number: Vst2Program(
            plugin_id=bank.plugin_id,
            plugin_version=bank.plugin_version,
            name=name,
            chunk=chunk,
            info=bank.info,
        )
        for number, name, chunk in framing.split_bank(bank.chunk) or ()
    }
