"""Turning what a DAW keeps of one plugin into a named preset."""

import functools
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, ParamSpec, TypeAlias

from vstpreset.format import vst2, vst3_layout
from vstpreset.format.au import IDENTITY_KEYS, AuId, AuPreset
from vstpreset.format.class_id import ClassId, parse_code
from vstpreset.format.presets import Damaged, Omitted, Preset, UnidentifiedState
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import LimitError
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.format.vst2_layout import read_record
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data
from vstpreset.system.errors import FileError, FormatError, UsageError
from vstpreset.system.files import local_path, read_file

Findings: TypeAlias = Iterator[Preset | Damaged | Omitted]
_Arguments = ParamSpec("_Arguments")

EMBEDDED_SUFFIXES = (".vstpreset", ".fxb", ".fxp", ".aupreset")
# A track's name is repeated in that of each device on it.
_MAX_TITLE_PARTS = 16
_MAX_PART_LENGTH = 256

ONLY_VALUES = (
    "the file keeps only this VST3 plugin's parameter values, not its state; "
    "open it in the DAW and save a preset from there"
)


class Device(NamedTuple):
    """What a file says about a plugin, apart from its state."""

    name: str
    plugin: str = ""
    vendor: str = ""
    category: str = ""

    def extract(self, read_state: Callable[[], Preset | None]) -> Findings:
        """The preset, named and tagged; or that there is no state; or why it is unreadable."""
        try:
            preset = read_state()
        except LimitError:
            raise
        except (FormatError, UsageError) as error:
            yield Damaged(self.name or "a plugin", str(error))
        else:
            yield Omitted.NO_STATE if preset is None else self.label(preset)

    def label(self, preset: Preset) -> Preset:
        if isinstance(preset, Vst2Bank) and len(preset.programs) == 1:
            preset = preset.programs[0]
        preset.name = self.name or preset.name
        if not (isinstance(preset, Vst3Preset) and preset.find("Info") is not None):
            keys = ("PlugInName", "PlugInVendor", "PlugInCategory")
            values = (self.plugin, self.vendor, self.category)
            preset.info.update({key: text for key, text in zip(keys, values, strict=True) if text})
        return preset


def title(*parts: str) -> str:
    """`Track - Plugin - Preset`, without the parts that are empty or repeat another."""
    unique: dict[str, str] = {}
    named = list(filter(None, parts))
    del named[_MAX_TITLE_PARTS // 2 : -_MAX_TITLE_PARTS // 2]
    for part in named:
        if part := " ".join(part[:_MAX_PART_LENGTH].split()):
            unique.setdefault(part.casefold(), part)
    return " - ".join(unique.values())


def keeps_partial(read: Callable[_Arguments, Findings]) -> Callable[_Arguments, Findings]:
    """Decorates a reader so that, where a file breaks off, the presets before the break count."""

    @functools.wraps(read)
    def read_partial(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Findings:
        has_any = False
        try:
            for found in read(*arguments, **keywords):
                has_any = has_any or not isinstance(found, Omitted)
                yield found
        except FormatError as error:
            if not has_any or isinstance(error, LimitError):
                raise
            yield Damaged("the rest of the file", str(error))

    return read_partial


def integer(text: str, what: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise FormatError(f"{what} is {text[:40]!r}, not a number") from None


def vst2_id(text: str) -> int:
    """The id that a signed or unsigned decimal stands for."""
    if not text.strip():
        raise FormatError(
            "the file does not say which VST2 plugin this state is for; "
            "open it in a newer version of the DAW and save it again"
        )
    return parse_code(integer(text, "the plugin's id"))


def class_id(text: str) -> ClassId | None:
    try:
        return ClassId(text)
    except UsageError:
        return None


def value_program(plugin_id: str, pairs: Iterable[tuple[str, str]]) -> Vst2Program | None:
    """The program of these indexes and values. It needs one for every parameter, with no gap."""
    values: dict[int, float] = {}
    for index, text in pairs:
        try:
            value = float(text.replace(",", "."))  # some hosts wrote numbers in the user's locale
        except ValueError:
            value = math.inf
        if abs(value) > 3e38:
            raise FormatError(f"the value of parameter {index[:40]} is {text[:40]!r}, not a number")
        values[integer(index, "a parameter's index")] = value
    for number in range(len(values)):
        if number not in values:
            raise FormatError(
                f"the file has no value for parameter {number}; "
                "open it in the DAW and save a preset from there"
            )
    in_order = tuple(values[number] for number in range(len(values)))
    return Vst2Program(plugin_id=vst2_id(plugin_id), values=in_order) if values else None


def vst3_state(
    component: Data,
    controller: Data,
    known_id: ClassId | None = None,
    class_hash: int | None = None,
) -> Preset | None:
    """The preset of these two states, or None if both are empty."""
    if not (component or controller):
        return None
    state = UnidentifiedState(
        component=component, controller=controller or None, class_hash=class_hash
    )
    return state.identify(known_id) if known_id else state


def chunk_bank(plugin_id: int, chunk: Data, program: int = 0, programs: int = 1) -> Vst2Bank:
    program = program if 0 <= program < 1 << 16 else 0
    count = max(programs, program + 1)
    return Vst2Bank(plugin_id=plugin_id, chunk=chunk, current_program=program, program_count=count)


def current_program(preset: Preset | None) -> Preset | None:
    """The program that the track played, if this is a bank of separate ones; else the preset."""
    if isinstance(preset, Vst2Bank) and preset.chunk is None:
        if 0 <= preset.current_program < len(preset.programs):
            return preset.programs[preset.current_program]
        return preset if preset.programs else None
    return preset


def audio_unit(plist: Data, known_id: Mapping[str, str] | None = None) -> AuPreset:
    """The preset in a property list. `known_id` has its codes, as decimals, if it lacks them."""
    from vstpreset.format.streams.plist import read_plist

    entries = read_plist(plist)
    codes = []
    for key in IDENTITY_KEYS:
        code = entries.pop(key, None)
        if not isinstance(code, int):
            code = integer((known_id or {}).get(key, ""), f"the Audio Unit's `{key}` code")
        codes.append(parse_code(code))
    name = entries.pop("name", "")
    return AuPreset(au_id=AuId(*codes), entries=entries, name=name if isinstance(name, str) else "")


def embedded_file(data: Data) -> Preset | None:
    """A whole preset file that a DAW keeps inside its own."""
    if not len(data):
        return None
    if vst3_layout.has_header(data):
        return Vst3Preset.from_bytes(data)
    if data[:4] == vst2.MAGIC:
        return read_record(data)
    if data[:6] == b"bplist" or "<plist" in Source(data).head_text:
        return audio_unit(data)
    raise FormatError(f"its state starts {data[:12]!r}, unlike a preset file")


def file_beside(source: Source, relative: str) -> Data:
    """A file that a project refers to. It must lie in the project's folder or below."""
    if source.path is None:
        raise FormatError(f"its state is in {relative!r}, beside the project; read it by its path")
    folder = os.path.realpath(os.path.dirname(os.path.abspath(source.path)))
    parts = local_path(relative).replace("\\", "/").split("/")
    is_relative = parts[0] and not any(mark in relative for mark in ":\0")
    path = os.path.realpath(os.path.join(folder, *parts)) if is_relative else ""
    if not path.startswith(os.path.join(folder, "")):
        raise FormatError(
            f"its state is in {relative!r}, outside the project's folder; convert that file itself"
        )
    try:
        return read_file(path, lazy=True)
    except FileError as error:
        raise FormatError(f"its state is not in the file, nor beside it: {error}") from error
