"""What a summary advises: for each kind of failure, and for each note that is a warning."""

from typing import NamedTuple

from vstpreset.format.framings.doubts import GUESS, PROGRAM_AS_STATE, RELABELLED, UNLIKE_EXAMPLE
from vstpreset.resolver.targets import OTHER_PLUGIN
from vstpreset.results import BYPASSED, INCONCLUSIVE, LOST, MISSING_FILES, SOUNDS_DIFFERENT
from vstpreset.system.notes import Command, Note, with_flags
from vstpreset.system.saving import NOT_REPLACED


class Advice(NamedTuple):
    what: str
    """What happened, after a count that may be 1."""
    remedy: str = ""
    """The template of a note that says what to do."""
    is_in_messages: bool = False
    """Whether the remedy only points to each preset's own message."""

    @property
    def note(self) -> Note:
        scan = Command("`vstpreset plugins --scan`", "A scan")
        return Note("advice", self.remedy, scan=scan)

    def __str__(self) -> str:
        return f"{self.what}. {with_flags(self.note)}"


UNEXPLAINED = Advice("failed", "The messages say why", True)
REMEDIES = {
    "not-a-preset": Advice(
        "could not be read as a preset", "Each message says what the file is", True
    ),
    "damaged": Advice("had damaged data", "Restore them from a backup, or download them again"),
    "empty": Advice("held no settings", "Save them again from the plugin"),
    "file": Advice(
        "could not be read or written", "Check the path, the permissions and the free space"
    ),
    "no-target": Advice(
        "could not be matched to a new plugin",
        "Once it is installed, {@plugin=auto} looks for it. If that finds nothing, convert its "
        'presets on their own with `{@plugin} "ITS NAME"`',
    ),
    "no-names": Advice(
        "could not be installed, as the plugin's name or vendor is not known",
        "Use {@plugin=auto}, or write them to a folder with {@destination} instead",
    ),
    "ambiguous": Advice(
        "matched more than one new plugin", "Choose one with {@plugin}, {@class_id} or {@map}"
    ),
    "foreign": Advice(
        "belonged to a different plugin", "Convert them on their own, or use {@plugin=auto}"
    ),
    "needs-plugin": Advice(
        "could not be converted without loading the plugin",
        "Use {@plugin=auto} for the new plugin, or {@from_plugin=auto} for the old one",
    ),
    "unsuitable": Advice(
        "did not suit the new plugin or the file format", "Each message says why", True
    ),
    "refused": Advice(
        "would not load in the plugin",
        "With {@from_plugin=auto}, the old plugin can read the settings for it",
    ),
    "ignored": Advice(
        "had no effect on the plugin",
        "Try {@from_plugin=auto}, which also loads the old plugin, or {@settle=2}, or "
        "{@editor=True}",
    ),
    "unpaired": Advice(
        "used parameters that were not found in the new plugin",
        "Say in a {@map} file which new parameter replaces each",
    ),
    "mismatch": Advice(
        "came out with different values or a different sound",
        "If both plugins were played, `{@report=report.html}` lets you hear them. "
        "If parameters were mixed up, match them in a {@map} file",
    ),
    "crash": Advice("crashed the plugin", "Try them in your DAW, and tell the plugin's vendor"),
    "hang": Advice(
        "made the plugin stop answering", "If it is only slow, allow more time with {@timeout}"
    ),
    "plugin": Advice(
        "needed a plugin that was not found or would not load",
        "{scan} lists your plugins, and says why any would not load",
    ),
}
"""By cause. Programs rely on the causes, so a finer remedy goes by the code of a note."""

_TRY_ONE = "Try one in your DAW, or check them all with {@plugin=auto}"
WARNINGS = {
    GUESS: Advice("may not load, as the way the new plugin stores settings was guessed", _TRY_ONE),
    UNLIKE_EXAMPLE: Advice("may not load, as the data looks unlike the example preset's", _TRY_ONE),
    PROGRAM_AS_STATE: Advice("may not load, as some plugins take only a whole bank", _TRY_ONE),
    RELABELLED: Advice("may not load, as a program was saved as a bank, or the reverse", _TRY_ONE),
    OTHER_PLUGIN: Advice(
        "may have been made with a different plugin", "Check that you named the right one"
    ),
    INCONCLUSIVE: Advice("could not be compared by sound", "Listen to a few in your DAW"),
    SOUNDS_DIFFERENT: Advice(
        "sounded different in the new plugin",
        "To hear old and new side by side, add `{@report=report.html}`",
    ),
    LOST: Advice("lost a setting on the way", "The messages say which. Listen to them in your DAW"),
    MISSING_FILES: Advice(
        "used samples or other files that are not there",
        "Put the files back, or find them from the plugin's window",
    ),
    BYPASSED.code: Advice("switched the plugin's bypass on", "Check that you want that"),
    NOT_REPLACED.code: Advice(
        "had the name of a different file, which was kept", "To replace it, add {@force=True}"
    ),
}
"""By the code of a note."""
