"""Steinberg's own files: .vstpreset, and VST2's program, .fxp, and bank, .fxb."""

from collections.abc import Sequence

from vstpreset.format.presets import Preset
from vstpreset.format.source import Source
from vstpreset.format.vst2 import MAGIC, Vst2Bank
from vstpreset.format.vst2_layout import BANK_KINDS, read_record
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.format.vst3_layout import has_header
from vstpreset.system.data import Data


def is_vstpreset(source: Source) -> bool:
    return has_header(source.data)


def is_fxp(source: Source) -> bool:
    start = source.data[:12]
    return start[:4] == MAGIC and start[8:] not in BANK_KINDS


def is_fxb(source: Source) -> bool:
    return source.data[:4] == MAGIC and not is_fxp(source)


def read_vstpreset(source: Source) -> list[Preset]:
    return [Vst3Preset.from_bytes(source.data, source.name)]


def read_vst2(source: Source) -> list[Preset]:
    preset = read_record(source.data)
    if isinstance(preset, Vst2Bank):
        preset.name = source.name
    preset.remember_file(source.data)
    return [preset]


def write(presets: Sequence[Preset]) -> Data:
    return presets[0].to_data()
