"""From what a user types to a parameter's value.

Plugins' own parsers are not to be trusted: many read any word as 0, or ignore "k". So an answer
counts only if the plugin then shows what was typed; failing that, its display is searched.
"""

import difflib
import math
import re
from collections.abc import Callable, Iterator, Sequence

from vstpreset.host import notation
from vstpreset.host.description import Parameter, Reading
from vstpreset.host.errors import ParameterError
from vstpreset.host.notation import Notation, Quantity, plain
from vstpreset.host.worker.backend import Instance
from vstpreset.host.worker.display_search import Display, Stretch

_ABOUT = "~"
_FINE_GRID = 1024
_MOST_LISTED = 32
# Far more than a plugin can show.
_LONGEST_TEXT = 1024
_SWITCH = {("off",): 0.0, ("on",): 1.0}
# Plugins keep 32-bit floats, and some print all of their error: -18.000002.
_FLOAT_ERROR = 2e-6
# A text that holds for more of the range than this may well be a step, and not a rounded number.
_WIDEST_ROUNDING = 1 / 128
_SLACK = 1 + 1e-9
# Whether bare numbers from `low` to `high` can be in a unit. Those of a knob, to 1 or 127, cannot.
_RANGE_FITS: dict[str, Callable[[float, float], bool]] = {
    "db": lambda low, high: low <= -6,
    "hz": lambda low, high: low >= 0 and high >= 200,
    "ms": lambda low, high: low >= 0 and high >= 200,
    "%": lambda low, high: low <= 0 and high in (100, 200),
    "st": lambda low, high: low == -high and high % 12 == 0,
    "ct": lambda low, high: low == -high and high % 50 == 0,
    "°": lambda low, high: high % 90 == 0,
}


def read_text(instance: Instance, parameter: Parameter, text: str) -> float:
    """The normalized value for which the plugin shows `text`. After a `~`, the nearest will do."""
    if len(text) > _LONGEST_TEXT:
        raise ParameterError(f"cannot set {parameter.name!r} to a text of {len(text):,} characters")
    return _Lookup(instance, parameter, text).value()


def find(text: str, choices: list[str]) -> int | None:
    """The place of the choice spelled just so, or else of the first that differs only in case."""
    if text in choices:
        return choices.index(text)
    return next((at for at, each in enumerate(choices) if plain(each) == plain(text)), None)


class _Lookup:
    def __init__(self, instance: Instance, parameter: Parameter, text: str) -> None:
        self._instance, self._parameter, self._text = instance, parameter, text.strip()
        self._display = Display(
            lambda value: instance.text(parameter.id, value), parameter.units, parameter.step_count
        )
        self._is_approximate = self._text.startswith(_ABOUT)
        self._typed = self._text.removeprefix(_ABOUT)

    def value(self) -> float:
        display, steps = self._display, self._parameter.step_count
        if 0 < steps < _FINE_GRID:
            choices = [display.text(step / steps) for step in range(steps + 1)]
            if (step := find(self._text, choices)) is not None:
                return step / steps
            word = notation.read(self._typed).form
            forms = {display.views(choice)[0].form for choice in choices}
            if steps == 1 and word in _SWITCH and forms.isdisjoint(_SWITCH):
                return _SWITCH[word]
        self._answer = self._parse(self._typed)
        value = self._look_up()
        if value is None and not any(map(display.is_one_scale, self._written())):
            display.sample(_FINE_GRID)
            value = self._look_up()
        if value is None:
            raise self._refusal(self._advice())
        return value

    def _look_up(self) -> float | None:
        for meanings in self._meanings():
            found = [(each, value) for each in meanings if (value := self._find(each)) is not None]
            values = {value for _, value in found}
            if len({self._display.text(value) for value in values}) == 1:
                return found[0][1]
            if self._answer in values:
                return self._answer
            if values:
                raise self._ambiguity([self._display.text(value) for value in sorted(values)])
        return None

    def _meanings(self) -> Iterator[list[Notation]]:
        """What the text may stand for, the likeliest first. Those in one list are as likely."""
        display, units = self._display, self._parameter.units
        yield from ([each] for each in self._written())
        typed = notation.read(self._typed, display.comma)
        if len(typed.numbers) != 1:
            return
        if not any(typed.form):
            yield self._with_shown_words(typed.numbers[0])
        elif self._is_approximate and not units:
            yield [typed._replace(form=("", ""))]
        elif not units and (bare := self._without_units(typed)):
            yield [bare]

    def _without_units(self, typed: Notation) -> Notation | None:
        """The bare number, for a plugin that shows such, if its name or range fits the units."""
        (number,), display = typed.numbers, self._display
        bare = typed._replace(form=("", ""))
        if typed.form != ("", number.units):
            return None
        for word in re.findall(r"[^\W\d_]{2,}|%|(?<=[(\[])s(?=[)\]])", self._parameter.name):
            (named,) = notation.read(f"1 {word}").numbers
            if named.units == number.units:
                amount = number.amount / named.amount
                return bare._replace(numbers=(number._replace(amount=amount),))
        seen = [each for one in display.stretches() for each in display.numbers(one.text, bare)]
        fits, amounts = _RANGE_FITS.get(number.units), [each.amount for each in seen]
        return bare if fits and amounts and fits(min(amounts), max(amounts)) else None

    def _written(self) -> list[Notation]:
        """The text as it stands, with the parameter's units, and without a ratio's `:1`."""
        display, typed = self._display, self._typed
        ratio = notation.parts(typed) if typed.endswith("1") else []
        spellings = (self._text, typed, f"{typed} {self._parameter.units}", *ratio)
        written = dict.fromkeys(notation.read(each, display.comma) for each in spellings)
        # A form that the plugin is known to show comes first, which spares a search.
        forms = {view.form for one in display.stretches() for view in display.views(one.text)}
        return sorted(written, key=lambda each: each.form not in forms)

    def _with_shown_words(self, typed: Quantity) -> list[Notation]:
        """A bare number, as `Channel 3` or `3 kHz`. The 45 in one name of a list is no such."""
        display = self._display
        meanings: dict[tuple[tuple[str, ...], float], Notation] = {}
        seen = set()
        for text in dict.fromkeys(one.text for one in display.stretches()):
            whole, _, *parts = display.views(text)
            shown = parts[0] if parts else whole
            if len(shown.numbers) != 1 or not 0 < abs(shown.numbers[0].number) < math.inf:
                continue
            scale = float(f"{shown.numbers[0].amount / shown.numbers[0].number:.3g}")
            if scale == 1 or not (self._parameter.units or typed.amount != typed.number):
                meant = Notation(shown.form, (typed._replace(amount=typed.amount * scale),))
                kind = shown.form, scale
                if kind in seen or plain(text).lstrip("+-")[:1].isdigit():
                    meanings[kind] = meant
                seen.add(kind)
        return list(meanings.values())

    def _find(self, wanted: Notation) -> float | None:
        display = self._display
        if self._answer is not None:
            shown = display.text(self._answer)
            if display.shows(shown, wanted, whole=True) and not self._differs_in_case(shown):
                return self._answer
        if found := display.search(wanted):
            return self._place(self._choose(found, wanted), wanted)
        return self._between_digits(wanted)

    def _differs_in_case(self, shown: str) -> bool:
        """A list may have both `Cm7` and `CM7`."""
        return shown != self._text and shown.casefold() == self._text.casefold()

    def _choose(self, found: list[Stretch], wanted: Notation) -> Stretch:
        display = self._display
        if display.shows(found[0].text, wanted, whole=True):
            return next((one for one in found if one.text == self._text), found[0])
        _, (last, _) = display.edges(found[0].start, lambda text: display.shows(text, wanted))
        is_one_value = wanted.numbers and last >= found[-1].stop
        texts = list(dict.fromkeys(one.text for one in found))
        if len(texts) > 1 and not is_one_value:
            raise self._ambiguity(texts)
        return found[0]

    def _place(self, stretch: Stretch, wanted: Notation) -> float:
        """A display rounds, so this works out where in its stretch the very number lies."""
        display, text = self._display, stretch.text
        numbers = display.numbers(text, wanted)
        shown = Notation(wanted.form, numbers)

        def is_same(other: str) -> bool:
            differs_in_case = other != text and other.casefold() == text.casefold()
            return other == text or (display.shows(other, shown) and not differs_in_case)

        def has_first_number(other: str) -> bool:
            return display.distance(other, shown) == 0

        # Of `46% (-6.7 dB)`, the first number is the one to hit.
        for belongs in (has_first_number, is_same)[len(numbers) < 2 :]:
            (start, before), (stop, after) = display.edges(stretch.start, belongs)
            low, high = (self._amount_at_edge(text, other, wanted) for other in (before, after))
            share = (
                (wanted.numbers[0].amount - low) / (high - low) if numbers and low != high else -1
            )
            if not 0 <= share <= 1:
                share = 0 if before is None else 1 if after is None else 0.5
            position = display.snap(min(start + share * (stop - start), stop))
            if is_same(display.text(position)):
                return self._as_typed(position, is_same)
        return stretch.start

    def _as_typed(self, position: float, is_same: Callable[[str], bool]) -> float:
        """The nearest position spelled as typed: `1000 ms` adjoins `1.00 s`, and `-0.0` `0.0`."""
        display = self._display
        spelled = (self._text, self._text.removesuffix(self._parameter.units).rstrip())
        if display.text(position) in spelled:
            return position
        for one in display.stretches():
            if one.text in spelled and is_same(one.text):
                (start, _), (stop, _) = display.edges(one.start, one.text.__eq__)
                return min(max(position, start), stop)
        return position

    def _amount_at_edge(self, text: str, beyond: str | None, wanted: Notation) -> float:
        inner = self._display.numbers(text, wanted)
        outer = inner if beyond is None else self._display.numbers(beyond, wanted)
        if not (inner and outer):
            return math.nan
        if inner[0].precision == outer[0].precision:
            return (inner[0].amount + outer[0].amount) / 2
        # Between `999 Hz` and `1.0 kHz` lies 999.5.
        fine, coarse = sorted((inner[0], outer[0]), key=lambda number: number.precision)
        return fine.amount + math.copysign(fine.precision, coarse.amount - fine.amount)

    def _between_digits(self, wanted: Notation) -> float | None:
        """The value for a number that is never shown just so, if the plugin can hold it."""
        display, nearest = self._display, self._nearest(wanted)
        if not nearest or (len(wanted.numbers) > 1 and not self._is_approximate):
            return None
        best, is_enclosed = nearest[0], len(nearest) > 1
        error = display.distance(best.text, wanted)
        precision = min(display.numbers(one.text, wanted)[0].precision for one in nearest)
        answer = self._answer
        if answer is not None and display.distance(display.text(answer), wanted) > error * _SLACK:
            answer = None
        rounds_to_it = error <= precision * _SLACK
        if self._is_approximate:
            is_held = is_enclosed or rounds_to_it
        else:
            is_held = is_enclosed and rounds_to_it and self._holds_more_digits(best, answer)
        if is_held or error <= _FLOAT_ERROR * self._magnitude(best, wanted):
            return self._place(best, wanted) if answer is None else answer
        return None

    def _nearest(self, wanted: Notation) -> list[Stretch]:
        """The two on either side, the nearer first; or the one, if it is beyond an end."""
        display, stretches = self._display, self._display.stretches()

        def distance(stretch: Stretch) -> float:
            return display.distance(stretch.text, wanted)

        at, best = min(enumerate(stretches), key=lambda each: distance(each[1]))
        if distance(best) == math.inf:
            return []
        first = Notation(wanted.form, wanted.numbers[:1])
        beside = stretches[max(at - 1, 0) : at] + stretches[at + 1 : at + 2]
        return [best, *[one for one in beside if display.encloses(best.text, one.text, first)][:1]]

    def _holds_more_digits(self, stretch: Stretch, answer: float | None) -> bool:
        """A parser shows it by telling the number from the rounded one."""
        if self._parameter.step_count:
            return False
        if answer is None:
            return stretch.width < _WIDEST_ROUNDING
        return answer != self._parse(self._display.text(answer))

    def _magnitude(self, stretch: Stretch, wanted: Notation) -> float:
        """What a float's error is a share of. Near 0 dB that is the range, not the number."""
        display, size = self._display, abs(wanted.numbers[0].amount)
        if stretch.width > _FLOAT_ERROR or self._parameter.step_count:
            return size
        ends = (display.distance(display.text(end), wanted) for end in (0.0, 1.0))
        return max(size, *(each if each < math.inf else 0 for each in ends))

    def _parse(self, text: str) -> float | None:
        answer = self._instance.parse(self._parameter.id, text)
        return self._display.snap(answer) if answer is not None and 0 <= answer <= 1 else None

    def _advice(self) -> str:
        display = self._display
        display.sample(4 * _MOST_LISTED)
        texts = list(dict.fromkeys(one.text for one in display.stretches()))
        if len(texts) <= _MOST_LISTED:
            takes = "one of " + ", ".join(map(self._with_units, texts))
        else:
            takes = f"{display.text(0.0)} to {self._with_units(display.text(1.0))}"
        meanings = [each for group in self._meanings() for each in group]
        nearest = max(map(self._nearest, meanings), key=len)
        names = [one.text for one in sorted(nearest)]
        if not names and len(texts) > _MOST_LISTED and not any(map(str.isdigit, self._typed[:2])):
            names = difflib.get_close_matches(self._typed[:128], texts, 2)
        if not names:
            return f"It takes {takes}."
        listed = " and ".join(map(self._with_units, names))
        return f"The nearest {'are' if names[1:] else 'is'} {listed}. It takes {takes}."

    def _ambiguity(self, texts: Sequence[str]) -> ParameterError:
        listed = " or ".join(map(self._with_units, texts[:_MOST_LISTED]))
        return self._refusal(f"That could mean {listed}.")

    def _refusal(self, advice: str) -> ParameterError:
        return ParameterError(f"cannot set {self._parameter.name!r} to {self._typed!r}. {advice}")

    def _with_units(self, text: str) -> str:
        return str(Reading(self._parameter, 0, 0, text))
