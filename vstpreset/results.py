"""What became of each preset."""

from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias

from vstpreset.format.presets import Preset
from vstpreset.system.errors import ConversionError, Error

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Status: TypeAlias = Literal["written", "skipped", "failed"]
Route: TypeAlias = Literal["copy", "reframe", "parameters", "capture"]
Proof: TypeAlias = Literal["none", "state", "parameters", "audio"]
Sound: TypeAlias = Literal["same", "alike", "different", "unknown"]

INCONCLUSIVE = "the audio test is inconclusive"
SOUNDS_DIFFERENT = "it sounds different"
BYPASSED = "the plugin is bypassed once it has loaded this"


class Renders(NamedTuple):
    """The test signal through both plugins, each as (channels, frames)."""

    old: "NDArray[np.float32]"
    new: "NDArray[np.float32]"
    sample_rate: float


class Heard(NamedTuple):
    """What listening to a preset in the old and the new plugin showed."""

    sound: Sound
    message: str
    residual_db: float | None = None
    renders: Renders | None = None
    is_partial: bool = False
    """Whether an input had to be left silent."""


class HeardError(ConversionError):
    """A preset that failed after it was listened to."""

    def __init__(self, message: str, cause: str, heard: Heard | None, pair_note: str) -> None:
        super().__init__(message, cause)
        self.heard, self.pair_note = heard, pair_note


class Details(NamedTuple):
    """What only the HTML report and a terminal show of a result."""

    plugin: str = ""
    """The target's name, else the name or id of the preset's own plugin."""
    renders: Renders | None = None
    """Of a preset that was heard and did not null."""
    own_plugin: str = ""
    """Of a preset that failed: its plugin, in the words that messages use."""


class Converted(NamedTuple):
    preset: Preset
    route: Route
    notes: tuple[str, ...] = ()
    proof: Proof = "none"
    plugin_tags: dict[str, str] | None = None
    """The target's name and vendor, for a preset that keeps its own Info."""
    heard: Heard | None = None
    pair_note: str = ""
    """What holds for every preset of the two plugins, and so is said once."""


class _ResultTuple(NamedTuple):
    source: str
    name: str
    output: str | None
    status: Status
    route: Route | None = None
    proof: Proof = "none"
    """Only what was observed: `none` where no plugin was asked."""
    message: str = ""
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
    details = Details()

    def __new__(
        cls,
        source: str,
        name: str,
        output: str | None,
        status: Status,
        route: Route | None = None,
        proof: Proof = "none",
        message: str = "",
        cause: str | None = None,
        *,
        sound: Sound | None = None,
        residual_db: float | None = None,
        details: Details | None = None,
    ) -> Self:
        self = tuple.__new__(cls, (source, name, output, status, route, proof, message, cause))
        if sound is not None or residual_db is not None:
            self.sound, self.residual_db = sound, residual_db
        if details is not None:
            self.details = details
        return self

    def _replace(self, **changes: Any) -> Self:
        if unknown := changes.keys() - {*FIELDS, "details"}:
            raise ValueError(f"Got unexpected field names: {sorted(unknown)}")
        return type(self)(**self._asdict() | vars(self) | changes)

    __replace__ = _replace

    def __reduce__(self) -> tuple[object, ...]:
        # Past `__new__`, since workers send a result for every file.
        return tuple.__new__, (type(self), tuple(self)), vars(self) or None


FIELDS = (*Result._fields, "sound", "residual_db")
"""Of a result in JSON and CSV."""


def record_of(result: Result) -> dict[str, Any]:
    return {field: getattr(result, field) for field in FIELDS}


def failure(source: str, name: str, error: Error) -> Result:
    message = str(error)
    if not message.startswith(f"{source}:"):
        message = f"{source}: {message}"
    return Result(source, name, None, "failed", message=message, cause=error.cause)
