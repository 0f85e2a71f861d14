"""The file formats that hold presets. Each is a line in `CONTAINERS`, which names its functions.

Modules load on first use, so reading an .fxp does not pay for an XML parser.
"""

import dataclasses
import functools
import importlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, Protocol, TypeAlias, cast

from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.system.data import Data

Kind: TypeAlias = Literal["vst3", "vst2-program", "vst2-bank", "au", "plugin-format", "any"]
Holds: TypeAlias = Literal["preset", "presets", "project"]
Recogniser: TypeAlias = Callable[[Source], bool]
Reader: TypeAlias = Callable[[Source], Iterable[Preset | Damaged | Omitted]]


class Writer(Protocol):
    def write(self, presets: Sequence[Preset]) -> Data:
        """A file of one preset, or of several where the container `holds` more than one."""


@dataclasses.dataclass(frozen=True)
class Container:
    name: str
    title: str
    suffixes: tuple[str, ...]
    """Lower-case. A file that has one is expected to be of this format."""
    holds: Holds
    recogniser_name: str
    """As `module.function`, below this package."""
    reader_name: str
    takes: Kind | None = None
    """What the `write` beside its reader takes. `plugin-format` is VST2 or VST3, as it comes."""

    @functools.cached_property
    def recognises(self) -> Recogniser:
        """Whether the content, never the name, is of this format. Cheap, and does not raise."""
        return cast(Recogniser, _function(self.recogniser_name))

    @functools.cached_property
    def read(self) -> Reader:
        """Every preset in the file. Raises FormatError where the file as a whole is unreadable."""
        return cast(Reader, _function(self.reader_name))

    @functools.cached_property
    def writer(self) -> Writer:
        return cast(Writer, importlib.import_module(self.read.__module__))

    @functools.cached_property
    def is_one_preset(self) -> bool:
        """Whether such a file is a single preset, which hosts call by the file's name."""
        return self.holds == "preset" and self.takes != "vst2-bank"

    def __reduce__(self) -> tuple[object, ...]:
        return Container, dataclasses.astuple(self)  # without the module, which cannot be pickled


# Tried in this order, so the common and cheap come first.
# fmt: off
CONTAINERS = (
    Container("vstpreset", "VST3 preset", (".vstpreset",), "preset",
              "steinberg.is_vstpreset", "steinberg.read_vstpreset", takes="vst3"),
    Container("fxp", "VST2 program", (".fxp",), "preset",
              "steinberg.is_fxp", "steinberg.read_vst2", takes="vst2-program"),
    Container("fxb", "VST2 bank", (".fxb",), "preset",
              "steinberg.is_fxb", "steinberg.read_vst2", takes="vst2-bank"),
    Container("aupreset", "Audio Unit preset", (".aupreset",), "preset",
              "aupreset.recognises", "aupreset.read", takes="au"),
    Container("json", "JSON preset", (".json",), "preset",
              "json_preset.recognises", "json_preset.read", takes="any"),
    Container("nks", "Native Instruments NKS preset", (".nksf", ".nksfx"), "preset",
              "nks.recognises", "nks.read"),
    Container("fl-preset", "FL Studio preset", (".fst",), "preset",
              "fl_studio.is_preset", "fl_studio.plugins.read_preset"),
    Container("fl-chain", "FL Studio mixer or Patcher preset", (".fst",), "presets",
              "fl_studio.is_chain", "fl_studio.plugins.read"),
    Container("fl-project", "FL Studio project", (".flp",), "project",
              "fl_studio.is_project", "fl_studio.plugins.read"),
    Container("cubase-project", "Cubase or Nuendo project", (".cpr", ".npr"), "project",
              "cubase.is_project", "cubase.project.read"),
    Container("reaper-ini", "REAPER user preset file", (".ini",), "presets",
              "reaper.ini.recognises", "reaper.ini.read"),
    Container("rpl", "REAPER preset library", (".rpl",), "presets",
              "reaper.library.recognises", "reaper.library.read", takes="plugin-format"),
    Container("reaper-chain", "REAPER chain or track template", (".rfxchain", ".rtracktemplate"),
              "presets", "reaper.fx.is_chain", "reaper.fx.read"),
    Container("reaper-project", "REAPER project", (".rpp",), "project",
              "reaper.fx.is_project", "reaper.fx.read"),
    Container("live-set", "Ableton Live set", (".als", ".alc"), "project",
              "ableton.is_set", "ableton.read"),
    Container("live-preset", "Ableton Live rack or device", (".adg", ".adv"), "presets",
              "ableton.is_preset", "ableton.read"),
    Container("cubase", "Cubase track or chain preset", (".trackpreset", ".fxchainpreset"),
              "presets", "cubase.track_preset.recognises", "cubase.track_preset.read"),
    Container("bitwig-preset", "Bitwig preset", (".bwpreset",), "presets",
              "bitwig.is_preset", "bitwig.read"),
    Container("bitwig-project", "Bitwig project", (".bwproject",), "project",
              "bitwig.is_project", "bitwig.read"),
    Container("dawproject", "DAWproject", (".dawproject",), "project",
              "dawproject.recognises", "dawproject.read"),
    Container("ardour-presets", "Ardour user preset file", (), "presets",
              "ardour.is_preset_file", "ardour.read_preset_file"),
    Container("ardour-session", "Ardour session", (".ardour",), "project",
              "ardour.is_session", "ardour.read_session"),
    Container("carla-preset", "Carla preset", (".carxs",), "presets",
              "carla.is_preset", "carla.read"),
    Container("carla-project", "Carla project", (".carxp",), "project",
              "carla.is_project", "carla.read"),
    Container("juce-state", "JUCE host state", (".jucestate",), "preset",
              "juce_state.recognises", "juce_state.read", takes="vst3"),
    Container("studio-one-song", "Studio One song", (".song", ".songtemplate"), "project",
              "studio_one.is_song", "studio_one.read"),
    Container("studio-one-preset", "Studio One preset", (".preset",), "preset",
              "studio_one.is_preset", "studio_one.read"),
    Container("studio-one-multi", "Studio One instrument or chain", (".instrument", ".multipreset"),
              "presets", "studio_one.is_multi_preset", "studio_one.read"),
    Container("renoise-song", "Renoise song", (".xrns",), "project",
              "renoise.is_song", "renoise.read_song"),
    Container("renoise-instrument", "Renoise instrument", (".xrni",), "presets",
              "renoise.is_instrument", "renoise.read_instrument"),
    Container("renoise-chain", "Renoise effect chain", (".xrnt", ".xrdp"), "presets",
              "renoise.is_chain", "renoise.read_chain"),
    Container("fl-zip", "zipped FL Studio project", (".zip",), "project",
              "fl_studio.zipped_project.recognises", "fl_studio.zipped_project.read"),
)
# fmt: on
BY_NAME = {container.name: container for container in CONTAINERS}
_FIRST_OF_TEXT = BY_NAME["aupreset"]

# Too common to promise a preset: such a file that is something else is simply passed over.
GENERIC_SUFFIXES = frozenset({".json", ".ini", ".xml", ".bin", ".zip", ".preset", ".instrument"})


def _function(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(importlib.import_module(f"{__name__}.{module}"), function)


class _Examined(Source):
    """Its start is read and decoded once, however many formats ask for it."""

    @functools.cached_property
    def head(self) -> bytes:
        return super().head

    @functools.cached_property
    def head_text(self) -> str:
        return super().head_text


def identify(source: Source) -> Container:
    """The format of a file, told by its content."""
    for container in CONTAINERS:
        if container is _FIRST_OF_TEXT:
            source = _Examined(*source)
        if container.recognises(source):
            return container
    from vstpreset.format.foreign import not_a_preset

    raise not_a_preset(source)
