"""The file formats that hold presets. Each is one module here, plus one line in `CONTAINERS`.

A module offers `recognises` and `read` (see `Reader`), and `write` if its line says what it takes.
Modules load on first use, so reading an .fxp does not pay for an XML parser.
"""

import functools
import importlib
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from vstpreset.format.presets import Damaged, Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.system.data import Data

Kind: TypeAlias = Literal["vst3", "vst2-program", "vst2-bank", "au", "plugin-format", "any"]


class Reader(Protocol):
    def recognises(self, source: Source) -> bool:
        """Whether the content, never the name, is of this format. Cheap, and does not raise."""

    def read(self, source: Source) -> Iterable[Preset | Damaged | Omitted]:
        """Every preset in the file. Raises FormatError where the file as a whole is unreadable."""


class Writer(Protocol):
    def write(self, presets: Sequence[Preset]) -> Data:
        """A file of one preset, or of several where the container `holds` more than one."""


class Container(NamedTuple):
    name: str
    title: str
    module: str
    suffixes: tuple[str, ...]
    """Lower-case. A file that has one is expected to be of this format."""
    holds: Literal["preset", "presets", "project"] = "preset"
    takes: Kind | None = None
    """What it can be written from. `plugin-format` is VST2 or VST3, as the source is."""

    @property
    def reader(self) -> Reader:
        reader: Reader = _load(self.module)
        return reader

    @property
    def writer(self) -> Writer:
        writer: Writer = _load(self.module)
        return writer


# Tried in this order, so the common and cheap come first.
CONTAINERS = (
    Container("vstpreset", "VST3 preset", "vstpreset_file", (".vstpreset",), takes="vst3"),
    Container("fxp", "VST2 program", "fxp", (".fxp",), takes="vst2-program"),
    Container("fxb", "VST2 bank", "fxb", (".fxb",), takes="vst2-bank"),
    Container("aupreset", "Audio Unit preset", "aupreset", (".aupreset",), takes="au"),
    Container("json", "JSON preset", "json_preset", (".json",), takes="any"),
    Container("nks", "Native Instruments NKS preset", "nks", (".nksf", ".nksfx")),
    Container("fl-preset", "FL Studio preset", "fl_studio.preset", (".fst",)),
    Container(
        "fl-chain", "FL Studio mixer or Patcher preset", "fl_studio.chain", (".fst",), "presets"
    ),
    Container("fl-project", "FL Studio project", "fl_studio.project", (".flp",), "project"),
    Container(
        "cubase-project", "Cubase or Nuendo project", "cubase.project", (".cpr", ".npr"), "project"
    ),
    Container("reaper-ini", "REAPER user preset file", "reaper.ini", (".ini",), "presets"),
    Container(
        "rpl", "REAPER preset library", "reaper.library", (".rpl",), "presets", "plugin-format"
    ),
    Container(
        "reaper-chain",
        "REAPER chain or track template",
        "reaper.chain",
        (".rfxchain", ".rtracktemplate"),
        "presets",
    ),
    Container("reaper-project", "REAPER project", "reaper.project", (".rpp",), "project"),
    Container("live-set", "Ableton Live set", "ableton.live_set", (".als", ".alc"), "project"),
    Container(
        "live-preset",
        "Ableton Live rack or device",
        "ableton.live_preset",
        (".adg", ".adv"),
        "presets",
    ),
    Container(
        "cubase",
        "Cubase track or chain preset",
        "cubase.track_preset",
        (".trackpreset", ".fxchainpreset"),
        "presets",
    ),
    Container("bitwig-preset", "Bitwig preset", "bitwig.preset", (".bwpreset",), "presets"),
    Container("bitwig-project", "Bitwig project", "bitwig.project", (".bwproject",), "project"),
    Container("dawproject", "DAWproject", "dawproject", (".dawproject",), "project"),
    Container("ardour-presets", "Ardour user preset file", "ardour.presets", (), "presets"),
    Container("ardour-session", "Ardour session", "ardour.session", (".ardour",), "project"),
    Container("carla-preset", "Carla preset", "carla.preset", (".carxs",), "presets"),
    Container("carla-project", "Carla project", "carla.project", (".carxp",), "project"),
    Container("juce-state", "JUCE host state", "juce_state", (".jucestate",), takes="vst3"),
    Container(
        "studio-one-song",
        "Studio One song",
        "studio_one.song",
        (".song", ".songtemplate"),
        "project",
    ),
    Container("studio-one-preset", "Studio One preset", "studio_one.preset", (".preset",)),
    Container(
        "studio-one-multi",
        "Studio One instrument or chain",
        "studio_one.multi_preset",
        (".instrument", ".multipreset"),
        "presets",
    ),
    Container("renoise-song", "Renoise song", "renoise.song", (".xrns",), "project"),
    Container(
        "renoise-instrument", "Renoise instrument", "renoise.instrument", (".xrni",), "presets"
    ),
    Container(
        "renoise-chain", "Renoise effect chain", "renoise.chain", (".xrnt", ".xrdp"), "presets"
    ),
    Container(
        "fl-zip", "zipped FL Studio project", "fl_studio.zipped_project", (".zip",), "project"
    ),
)
_FIRST_OF_TEXT = next(one for one in CONTAINERS if one.name == "aupreset")

# Too common to promise a preset: such a file that is something else is simply passed over.
GENERIC_SUFFIXES = frozenset({".json", ".ini", ".xml", ".bin", ".zip", ".preset", ".instrument"})


@functools.cache
def _load(module: str) -> Any:
    return importlib.import_module(f"{__name__}.{module}")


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
        if container.reader.recognises(source):
            return container
    from vstpreset.format.foreign import not_a_preset

    raise not_a_preset(source)
