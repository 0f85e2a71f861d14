"""The values under which one tag files a preset."""

import itertools
import re

TAG_FIELDS = {
    "instrument": "MusicalInstrument",
    "style": "MusicalStyle",
    "character": "MusicalCharacter",
}

_PATHS = ("musicalinstrument", "musicalstyle")


def tag_values(lower_case_id: str, text: str) -> list[str]:
    """The values, or [""]. `Bass|Synth Bass` is also `Bass`, but `Warm|Dark` is two characters."""
    if lower_case_id == "musicalcharacter":
        return _parts(text, "[|;]") or [""]
    if lower_case_id in _PATHS:
        paths = (_parts(path, "[|]") for path in text.split(";"))
        return [value for path in paths for value in itertools.accumulate(path, _join)] or [""]
    return [text.strip()]


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def _join(parent: str, child: str) -> str:
    return f"{parent}|{child}"
