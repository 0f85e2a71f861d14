"""How two presets differ: ids, tags, chunks, and text inside the states."""

import collections
import contextlib
import difflib
import itertools
import json
import operator
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vstpreset.format.au import AuPreset
from vstpreset.format.explanation import details_of, ids_in_words, kind_of
from vstpreset.format.framings import FRAMINGS, bare_payload, states_of
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.system.data import Data, blocks
from vstpreset.system.errors import ConversionError, FormatError
from vstpreset.system.text import decode_text, wide_encoding

MAX_TEXT_SIZE = 8 << 20
# difflib's time grows with the square of this.
MAX_ALIGNED_LINES = 4000
_MAX_ALIGNING_STEPS = 20_000_000
# lxml's time grows with the square of this.
_MAX_ATTRIBUTES = 4000
_MAX_JSON_GROWTH = 16
_LONGEST_LABEL = 100


class Difference(NamedTuple):
    what: str
    old: str | None
    """None where that side lacks it."""
    new: str | None
    lines: tuple[str, ...] = ()
    """Lines starting with -, + or a space, or a remark on where bytes differ."""
    is_value: bool = False
    """Whether it is in a VST2 preset's list of parameter values."""


class _BoundedMatcher(difflib.SequenceMatcher[str]):
    """Finds out whether aligning is quick. Lines that repeat can make it take cubic time."""

    def is_quick(self, old: list[str], new: list[str]) -> bool:
        self.set_seqs(old, new)
        counts = collections.Counter(new)
        common = len(new) // 100 + 1  # difflib passes over lines that are more common
        costs = (1 + (counts[line] if counts[line] <= common else 0) for line in old)
        self._steps_before = [0, *itertools.accumulate(costs)]
        self._steps = 0
        self.get_matching_blocks()
        return self._steps <= _MAX_ALIGNING_STEPS

    def find_longest_match(
        self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None
    ) -> difflib.Match:
        self._steps += self._steps_before[ahi or 0] - self._steps_before[alo]
        if self._steps > _MAX_ALIGNING_STEPS:
            return difflib.Match(alo, blo, 0)
        return super().find_longest_match(alo, ahi, blo, bhi)


def differences(old: Preset, new: Preset) -> list[Difference]:
    found = list(_changed(_facts(old), _facts(new)))
    found += _changed(_tags(old), _tags(new))
    old_parts, new_parts = _parts(old), _parts(new)
    if kind_of(old) != kind_of(new) or old.payload != new.payload:
        # The main state is compared without framing, so that formats can be compared too.
        main = "Comp" if kind_of(old) == kind_of(new) == "vst3" else "state"
        states = bare_payload(old), bare_payload(new)
        old_values, new_values = _values(old), _values(new)
        if old_values is not None and new_values is not None:
            found += [one._replace(is_value=True) for one in _changed(old_values, new_values)]
        elif states[0] != states[1]:
            sizes = _size(old.payload), _size(new.payload)
            found.append(Difference(main, *sizes, _compare(main, *states).lines))
        elif kind_of(old) == kind_of(new):
            found.append(_compare(f"{main}, in its framing only", old.payload, new.payload))
    for key in {**old_parts, **new_parts}:
        if old_parts.get(key) != new_parts.get(key):
            found.append(_compare(key, old_parts.get(key), new_parts.get(key)))
    return found


def _changed(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[Difference]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield Difference(key, old.get(key), new.get(key))


def _facts(preset: Preset) -> dict[str, str]:
    facts = {"kind": kind_of(preset), **ids_in_words(preset), **details_of(preset)}
    facts.pop("class_id_origin")
    if isinstance(preset, Vst2Program | AuPreset):
        facts["name"] = preset.name
    if isinstance(preset, AuPreset):
        others = preset.entries.items()
        facts |= {f"entry {key}": value for key, value in others if preset.find(key) is None}
    return {key.replace("_", " "): str(value) for key, value in facts.items() if value is not None}


def _tags(preset: Preset) -> dict[str, str]:
    return {f"tag {key}": value for key, value in preset.info.items()}


def _values(preset: Preset) -> dict[str, str] | None:
    with contextlib.suppress(ConversionError):
        preset = open_envelope(preset) or preset
    if not isinstance(preset, Vst2Preset) or preset.chunk is not None:
        return None
    is_bank = isinstance(preset, Vst2Bank)
    programs = preset.programs if isinstance(preset, Vst2Bank) else (preset,)
    return {
        f"{f'program {number} ' if is_bank else ''}value {index}": f"{value:.9g}"
        for number, program in enumerate(programs)
        for index, value in enumerate(program.values)
    }


def _parts(preset: Preset) -> dict[str, Data]:
    """Every stretch of bytes but the main state and the tags."""
    parts: dict[str, Data | None] = {}
    if isinstance(preset, Vst3Preset):
        seen: dict[str, int] = {}
        for chunk in preset.chunks:
            seen[chunk.id] = number = seen.get(chunk.id, 0) + 1
            parts[chunk.id if number == 1 else f"{chunk.id} ({number})"] = chunk.payload
        parts.pop("Prog" if kind_of(preset) == "vst3-program" else "Comp", None)
        if not preset.info.broken:
            parts.pop("Info", None)
    elif isinstance(preset, UnidentifiedState):
        parts["Cont"] = states_of(preset)[1]
    elif isinstance(preset, AuPreset):
        parts = {key: preset.find(key) for key in preset.entries if key != preset.state_key}
    return {key: part for key, part in parts.items() if part is not None}


def _compare(what: str, old: Data | None, new: Data | None) -> Difference:
    if old is None or new is None:
        return Difference(what, _size(old), _size(new))
    old_lines, new_lines = _lines(old), _lines(new)
    if old_lines is None or new_lines is None or old_lines == new_lines:
        lines: tuple[str, ...] = (f"the first difference is at byte {_first_difference(old, new)}",)
    else:
        lines = tuple(_line_changes(old_lines, new_lines))
    return Difference(what, _size(old), _size(new), lines)


def _size(data: Data | None) -> str | None:
    return None if data is None else f"{len(data):,} bytes"


def _line_changes(old: list[str], new: list[str]) -> Iterator[str]:
    if max(len(old), len(new)) <= MAX_ALIGNED_LINES and _BoundedMatcher().is_quick(old, new):
        yield from itertools.islice(difflib.unified_diff(old, new, lineterm="", n=1), 2, None)
        return
    for number, (before, after) in enumerate(itertools.zip_longest(old, new), 1):
        if before != after:
            yield f"@@ line {number} @@"
            yield from (sign + line for sign, line in (("-", before), ("+", after)) if line)


def _first_difference(old: Data, new: Data) -> int:
    position = 0
    for ours, theirs in zip(blocks(old), blocks(new), strict=False):
        if ours != theirs:
            unequal = itertools.compress(itertools.count(), map(operator.ne, ours, theirs))
            return position + next(unequal, min(len(ours), len(theirs)))
        position += len(ours)
    return position


def _lines(data: Data) -> list[str] | None:
    """A state as lines of text, with XML and JSON laid out one value to a line."""
    if len(data) > MAX_TEXT_SIZE:
        return None
    payload = bytes(data)
    text = next(filter(None, (framing.as_text(payload) for framing in FRAMINGS)), None)
    if text is None:
        text = decode_text(payload).rstrip("\0")
        if re.search("[\0-\x08\x0e-\x1f]", text) or (wide_encoding(payload) and not text.isascii()):
            return None
    try:
        if text.lstrip().startswith("<"):
            return list(_xml_lines(text))
        if text.lstrip().startswith(("{", "[")):
            text = _indented(text)
    except (FormatError, ValueError, RecursionError):
        pass
    return text.splitlines()


def _indented(text: str) -> str:
    """JSON with a value to a line, unless deep nesting would make that mostly blanks."""
    parts, room = [], _MAX_JSON_GROWTH * len(text)
    for part in json.JSONEncoder(indent=1, ensure_ascii=False).iterencode(json.loads(text)):
        parts.append(part)
        if (room := room - len(part)) < 0:
            return text
    return "".join(parts)


def _xml_lines(text: str) -> Iterator[str]:
    from vstpreset.format.streams.xml_tree import parse_xml

    for element in parse_xml(text).iter("*"):
        if len(element.attrib) > _MAX_ATTRIBUTES:
            raise FormatError("too many attributes to lay out")
        # Siblings often differ only in an id, which a changed line needs in order to make sense.
        key = next((key for key in ("id", "name") if key in element.attrib), None)
        label = f"{element.tag!s}[{element.get(key)}]" if key else str(element.tag)
        yield f"<{label}>"
        label = label[:_LONGEST_LABEL]
        yield from (f'  {label} {name}="{value}"' for name, value in element.items() if name != key)
        for content in (element.text, element.tail):
            yield from (
                f"  {line.strip()}" for line in (content or "").splitlines() if line.strip()
            )
