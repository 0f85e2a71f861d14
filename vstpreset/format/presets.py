"""The few values in which all readers and writers meet."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from vstpreset.format.au import AuPreset
from vstpreset.format.base import BasePreset
from vstpreset.format.info import Info
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data
from vstpreset.system.errors import FormatError


@dataclass(slots=True, kw_only=True)
class UnidentifiedState(BasePreset):
    """A VST3 state whose file names no class. `info` may name the plugin."""

    component: Data = field(repr=False)
    controller: Data | None = field(default=None, repr=False)
    name: str = ""
    class_hash: int | None = None
    """REAPER's 31-bit hash of the class id, where the file has it."""
    info: Info = field(default_factory=Info, compare=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def identity(self) -> str:
        return ""

    @property
    def payload(self) -> Data:
        return self.component

    def identify(self, class_id: str) -> Vst3Preset:
        preset = Vst3Preset(class_id, self.component, self.controller, None, self.info, self.name)
        preset._name_as_read = name_as_read(self)
        return preset

    def to_data(self) -> Data:
        raise FormatError("this state names no plugin; call identify(class_id) first")


Preset: TypeAlias = Vst3Preset | Vst2Program | Vst2Bank | AuPreset | UnidentifiedState
PluginPreset: TypeAlias = Vst3Preset | Vst2Program | Vst2Bank
"""What a hosted plugin saves and loads."""

NO_VST2_ID = 0


def name_as_read(preset: Preset) -> str:
    """The name that its file gave it, or "" if it was not read from one."""
    return getattr(preset, "_name_as_read", "")


def lacks_vst2_id(preset: Preset) -> bool:
    """Whether it is of a VST2 plugin that its DAW's file knows only by name, as Renoise's do."""
    is_unknown = isinstance(preset, Vst2Preset) and preset.plugin_id == NO_VST2_ID
    return is_unknown and "PlugInName" in preset.info


class Damaged(NamedTuple):
    """Stands for one preset that cannot be read, in a file whose others can."""

    name: str
    reason: str


class Omitted(enum.Enum):
    """Stands for one plugin that gives no preset, though nothing is wrong with the file."""

    NO_STATE = "{count} plugin{s} had no saved settings to take out"
    OTHER_FORMAT = "left out {count} plugin{s} of another format than VST or AU"
    CHANNEL_PART = "left out {count} of Cubase's own panners, EQs and input filters"
