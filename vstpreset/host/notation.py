"""Reads the numbers and units in what a plugin displays, or a user types."""

import math
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

Comma: TypeAlias = Literal["decimal", "thousands", "unknown"]

_DIGITS = r"(?:\d++(?:\.\d++)?|\.\d++)(?:e[-+]?\d{1,3}(?!\d))?"
_NUMBER = re.compile(rf"([-+]?(?:(?<![a-z])inf(?=db|[^a-z]|$)|{_DIGITS}))")
_QUANTITY = re.compile(rf"([-+]?(?:inf|{_DIGITS}))\.?+\s*([^\d\s].*|)")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))|(?<=(?<![\d,])0),(?=\d)")
_ANY_COMMA = re.compile(r"(?<=\d),(?=\d)")
_BRACKETS = re.compile(r"([^(\[]+)[(\[]([^)\]]+)[)\]]")
_SIGNS = str.maketrans({"−": "-", "–": "-", "∞": "inf", "♯": "#", "♭": "b"})
_SPELLINGS = (
    (re.compile(r"^([-+])\s+"), r"\1"),
    (re.compile(r"infinity\b|(?<![a-z])oo\b"), "inf"),
    (re.compile(r"(?<=\d)['\u00a0\u202f](?=\d{3})|(?<=\d)\.(?=\d{3},\d)"), ""),
    # Elsewhere a last dot means something, as in the dotted note `1/8.`
    (re.compile(r"^([-+]?\d++)\.(?!\d)"), r"\1"),
    (re.compile(r"^(\d++)k(\d+)"), r"\1.\2k"),
)
_SHARPS = {"db": "c#", "eb": "d#", "gb": "f#", "ab": "g#", "bb": "a#"}
_SWITCH_WORDS = {"false": "off", "no": "off", "true": "on", "yes": "on"}
# Each spelling, with its size in the unit that stands for its kind.
_UNITS = {
    spelling: (scale, unit)
    for spellings, scale, unit in (
        ("k", 1e3, ""),
        ("khz", 1e3, "hz"),
        ("mhz", 1e-3, "hz"),
        ("μs us usec", 1e-3, "ms"),
        ("msec", 1.0, "ms"),
        ("s sec secs second seconds", 1e3, "ms"),
        ("cm", 1e-2, "m"),
        ("mm", 1e-3, "m"),
        ("semi semis semitone semitones", 1.0, "st"),
        ("cent cents", 1.0, "ct"),
        ("deg degrees", 1.0, "°"),
    )
    for spelling in spellings.split()
}


class Quantity(NamedTuple):
    number: float
    """As written."""
    amount: float
    """In `units`, without a prefix such as "k"."""
    units: str
    precision: float
    """Half a step of the last digit, in `units`."""


class Notation(NamedTuple):
    """A text as its numbers and the words round them. `L 50` and `50L` have the same form."""

    form: tuple[str, ...]
    numbers: tuple[Quantity, ...]

    def equals(self, other: "Notation") -> bool:
        return self.form == other.form and all(
            math.isclose(ours.amount, theirs.amount, rel_tol=1e-12)
            for ours, theirs in zip(self.numbers, other.numbers, strict=True)
        )


def plain(text: str) -> str:
    return text.strip().casefold().translate(_SIGNS)


def comma_in(displays: Iterable[str]) -> Comma:
    """What a comma means to the plugin that shows these. `1,500` alone could be either."""
    numbers = [text for text in displays if re.search(r"\d", text)]
    with_comma = [text for text in numbers if _ANY_COMMA.search(text)]
    if not with_comma:
        return "unknown"
    is_decimal = with_comma == numbers or any(map(_DECIMAL_COMMA.search, with_comma))
    return "decimal" if is_decimal else "thousands"


def read(text: str, comma: Comma = "unknown") -> Notation:
    text = plain(text)
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    text = _DECIMAL_COMMA.sub(".", text)
    if comma != "unknown":
        text = _ANY_COMMA.sub("." if comma == "decimal" else "", text)
    first, *rest = ("".join(piece.split()) for piece in _NUMBER.split(text))
    numbers = tuple(map(_quantity, rest[::2], rest[1::2]))
    if not numbers:
        return Notation((_SWITCH_WORDS.get(first, first),), ())
    units = [number.units for number in numbers]
    first = _SHARPS.get(first, first)
    return Notation(("", first + units[0]) if len(units) == 1 else (first, *units), numbers)


def parts(text: str) -> list[str]:
    """What says as much as the whole: either half of `46% (-6.7 dB)`, and the 4 of `4:1`."""
    if match := _BRACKETS.fullmatch(text.strip()):
        return [match[1], match[2]]
    ratio, _, one = text.rpartition(":")
    return [ratio] if ratio and one.strip() in ("1", "1.0", "1.00") else []


def quantity_in(text: str, default_units: str) -> Quantity | None:
    """The number that a text starts with, if any. All that follows it counts as its units."""
    match = _QUANTITY.fullmatch(_DECIMAL_COMMA.sub(".", plain(text)))
    if not match or match[2].startswith(","):
        return None
    return _quantity(match[1], match[2] or plain(default_units))


def _quantity(digits: str, units: str) -> Quantity:
    scale, units = _UNITS.get(units, (1.0, units))
    mantissa, _, exponent = digits.partition("e")
    last_place = int(exponent or 0) - len(mantissa.partition(".")[2])
    number = float(digits)
    return Quantity(number, number * scale, units, scale * float(f"0.5e{last_place}"))
