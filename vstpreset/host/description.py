"""What a plugin says about itself, in the same terms for every plugin format."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from vstpreset.format.plugin_class import PluginClass

ExportKind = Literal["programs", "program-data", "unit-data"]
PhysicalControl = Literal["x", "y", "pressure"]


class Parameter(NamedTuple):
    """A parameter. VST2 has no ids, so there `id` is the index."""

    id: int
    name: str
    short_name: str = ""
    units: str = ""
    step_count: int = 0
    """0 is continuous; n means n + 1 values."""
    default: float = 0.0
    """Normalized, as declared. A plugin may well start at another value."""
    unit_id: int = 0
    flags: frozenset[str] = frozenset()
    """Of: automatable, read-only, wrap-around, list, hidden, program-change, bypass, midi-proxy."""

    @property
    def replayable(self) -> bool:
        """Whether the value is a setting, which can be copied from one instance to another."""
        return self.flags.isdisjoint(("read-only", "program-change", "midi-proxy"))

    def step(self, normalized: float) -> int:
        """Which of its values a discrete parameter has, counting from 0, by the VST3 rule."""
        return min(self.step_count, int(normalized * (self.step_count + 1)))


class Reading(NamedTuple):
    """One value of a parameter in its three forms. `str()` gives the text with its units."""

    parameter: Parameter
    normalized: float
    plain: float
    text: str

    def __str__(self) -> str:
        units = self.parameter.units
        return f"{self.text} {units}" if units and self.text[-1:].isdigit() else self.text


class Bus(NamedTuple):
    media: Literal["audio", "event"]
    direction: Literal["input", "output"]
    number: int
    """Its place among the buses of the same media and direction."""
    name: str
    channels: int
    aux: bool = False
    default_active: bool = True
    speakers: int | None = None
    """The VST3 speaker mask."""
    unit_id: int | None = None
    routed_to: int | None = None
    """For an input, the number of the audio output that it feeds, if the plugin says."""


def buses_of(buses: Iterable[Bus], media: str, direction: str) -> list[Bus]:
    return [bus for bus in buses if (bus.media, bus.direction) == (media, direction)]


class Unit(NamedTuple):
    id: int
    parent_id: int | None
    name: str
    program_list_id: int | None
    has_data: bool


class Program(NamedTuple):
    name: str
    attributes: Mapping[str, str] = {}
    pitch_names: Mapping[int, str] = {}


class ProgramList(NamedTuple):
    id: int
    """Negative when the plugin has programs but declares no list for them."""
    name: str
    programs: tuple[Program, ...]
    selectable: bool = True
    has_data: bool = False
    parameter_id: int | None = None
    """The program-change parameter."""


class MidiMapping(NamedTuple):
    bus: int
    channel: int
    controller: int
    """0 to 127; 128 is channel pressure and 129 is pitch bend."""
    parameter_id: int


class NoteExpressionType(NamedTuple):
    """A value that each note has for itself, on one channel of an event input."""

    bus: int
    channel: int
    id: int
    name: str
    short_name: str
    units: str
    kind: str
    """volume, pan, tuning, vibrato, expression, brightness, text, phoneme or custom."""
    default: float
    minimum: float
    maximum: float
    default_text: str
    minimum_text: str
    maximum_text: str
    """Empty where the plugin has no text for the value."""
    step_count: int
    unit_id: int | None
    parameter_id: int | None
    """The parameter that does the same for all notes."""
    flags: frozenset[str]
    """Of: bipolar, one-shot, absolute."""
    physical_controls: tuple[PhysicalControl, ...]
    """In MPE, x is pitch bend and y is timbre."""

    @property
    def takes_text(self) -> bool:
        return self.kind in ("text", "phoneme")

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and highest normalized value. Some plugins declare neither."""
        return (self.minimum, self.maximum) if self.minimum < self.maximum else (0.0, 1.0)


class Description(NamedTuple):
    plugin_class: PluginClass
    classes: tuple[PluginClass, ...]
    """Every plugin in the module."""
    flags: frozenset[str]
    """VST3: distributable, simple-mode, separate-controller."""
    buses: tuple[Bus, ...]
    parameters: tuple[Parameter, ...]
    units: tuple[Unit, ...]
    program_lists: tuple[ProgramList, ...]
    midi_mappings: tuple[MidiMapping, ...]
    latency: int
    tail: int | None
    """In frames; None is endless."""
    sample_rate: float
    """The rate at which `latency` and `tail` were reported."""
    sample_sizes: tuple[int, ...]
    """In bits."""


class Exportable(NamedTuple):
    """A factory program, list item or unit that can be saved as a preset."""

    kind: ExportKind
    owner_id: int
    """The program list, or the unit."""
    number: int
    """Its place in the list, or among the units."""
    name: str
    group: str
    """The list's name when several lists are exported, else empty."""
    attributes: Mapping[str, str] = {}
