"""What became of each preset."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias

from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset
from vstpreset.system.errors import ConversionError, Error
from vstpreset.system.notes import Note, with_flags

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Status: TypeAlias = Literal["written", "skipped", "failed"]
Route: TypeAlias = Literal["copy", "reframe", "parameters", "capture"]
Proof: TypeAlias = Literal["none", "state", "parameters", "audio"]
Sound: TypeAlias = Literal["same", "alike", "different", "unknown"]

NULL_DB = -60.0
"""Two sounds null if their residual is below this."""

INCONCLUSIVE = "inconclusive"
SOUNDS_DIFFERENT = "sounds-different"
LOST = "lost"
MISSING_FILES = "missing-files"
BYPASSED = Note("bypassed", "the plugin is bypassed once it has loaded this")


def inconclusive(reason: str) -> Note:
    return Note(INCONCLUSIVE, "the audio test is inconclusive: {reason}", reason=reason)


class Renders(NamedTuple):
    """The test signal through both plugins, each as (channels, frames)."""

    old: "NDArray[np.float32]"
    new: "NDArray[np.float32]"
    sample_rate: float


class Heard(NamedTuple):
    """What listening to a preset in the old and the new plugin showed."""

    sound: Sound
    note: Note
    residual_db: float | None = None
    renders: Renders | None = None
    is_partial: bool = False
    """Whether an input had to be left silent."""
    is_blind: bool = False
    """Whether the test brought out nothing of the preset."""


class HeardError(ConversionError):
    """A preset that failed after it was listened to."""

    def __init__(
        self, notes: Sequence[Note], cause: str, heard: Heard | None, pair_notes: Sequence[Note]
    ) -> None:
        super().__init__(notes, cause)
        self.heard, self.pair_notes = heard, pair_notes


class Converted(NamedTuple):
    """A preset for its new plugin, before it is written."""

    preset: Preset
    route: Route
    notes: tuple[Note, ...] = ()
    proof: Proof = "none"
    heard: Heard | None = None
    pair_notes: tuple[Note, ...] = ()
    """What holds for every preset of the two plugins, and so is said once."""


class Outcome(NamedTuple):
    """What became of one preset. Callers of the library get it as a `Result`."""

    source: str
    name: str
    output: str | None
    status: Status
    route: Route | None = None
    proof: Proof = "none"
    notes: tuple[Note, ...] = ()
    cause: str | None = None
    plugin: PluginRef | None = None
    sound: Sound | None = None
    residual_db: float | None = None
    subject: str = ""
    """What the message of a failure starts with: its file, and the preset if that adds anything."""
    renders: Renders | None = None
    """Of a preset that was heard and did not null, if a report is to play them."""

    @classmethod
    def of_error(
        cls,
        source: str,
        name: str,
        error: Error,
        plugin: PluginRef | None = None,
        subject: str = "",
    ) -> "Outcome":
        notes = error.notes if error.path in (None, source) else (error.message,)
        failed = cls(source, name, None, "failed", None, "none", notes, error.cause, plugin)
        heard = error.heard if isinstance(error, HeardError) else None
        return failed._replace(subject=subject or source).with_heard(heard)

    def with_heard(self, heard: Heard | None) -> "Outcome":
        if heard is None:
            return self
        return self._replace(
            sound=heard.sound, residual_db=heard.residual_db, renders=heard.renders
        )

    def message(self, *, has_flags: bool = True) -> str:
        reason = "; ".join(map(with_flags, self.notes) if has_flags else self.notes)
        return f"{self.subject}: {reason}" if self.subject else reason

    def record(self) -> dict[str, Any]:
        """Its fields in JSON and CSV."""
        plugin = self.plugin
        values = (
            *(*self[:6], self.message(), self.cause, self.sound, self.residual_db),
            [note.code for note in self.notes],
            *((plugin.name or None, plugin.id or None) if plugin else (None, None)),
        )
        return dict(zip(FIELDS, values, strict=True))

    def result(self) -> "Result":
        fields = (*self[:6], self.message(has_flags=False), self.cause)
        result = tuple.__new__(Result, fields)
        result.notes, result.plugin = self.notes, self.plugin
        result.sound, result.residual_db = self.sound, self.residual_db
        return result


class _ResultTuple(NamedTuple):
    source: str
    name: str
    output: str | None
    status: Status
    route: Route | None = None
    proof: Proof = "none"
    """Only what was observed: `none` where no plugin was asked."""
    message: str = ""
    """The notes in one sentence. That of a failure starts with its file."""
    cause: str | None = None
    """For a failure, one word that is the same for all that have the same remedy."""


class Result(_ResultTuple):
    """One preset's outcome. In a dry run, `written` means that it would be.

    As a tuple it has eight items for good, so that programs can unpack it. Later fields are
    attributes only, as in `os.stat_result`, and so are in neither `_fields` nor `_asdict`.
    """

    sound: Sound | None = None
    """What listening showed. None if the preset was not heard."""
    residual_db: float | None = None
    """The null test's figure."""
    notes: tuple[Note, ...] = ()
    plugin: PluginRef | None = None
    """The plugin that it is now for, else the one that saved it. None if no preset was read."""

    def __new__(cls, *fields: Any, **named: Any) -> Self:
        later = {name: named.pop(name) for name in _ATTRIBUTES if name in named}
        self = super().__new__(cls, *fields, **named)
        vars(self).update(later)
        return self

    def _replace(self, **changes: Any) -> Self:
        if unknown := changes.keys() - {*self._fields, *_ATTRIBUTES}:
            raise ValueError(f"Got unexpected field names: {sorted(unknown)}")
        return type(self)(**self._asdict() | vars(self) | changes)

    __replace__ = _replace


_ATTRIBUTES = ("sound", "residual_db", "notes", "plugin")
FIELDS = (*Result._fields, *_ATTRIBUTES, "plugin_id")
"""Of a result in JSON and CSV."""
