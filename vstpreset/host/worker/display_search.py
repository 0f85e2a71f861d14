"""Searches a parameter's range for the positions at which the plugin shows a text.

A display may turn back, jump, or change its words and units on the way. So the range is sampled,
and every gap between two samples that could hide the text is halved until none is left.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from vstpreset.host import notation
from vstpreset.host.notation import Notation, Quantity

_FIRST_GRID = 16
_NARROWEST_GAP = 2.0**-36
# For a display that never repeats itself, such as one that shows a running value.
_MOST_SAMPLES = 12_000


class Stretch(NamedTuple):
    """Neighbouring samples that show the same."""

    start: float
    stop: float
    text: str

    @property
    def width(self) -> float:
        return self.stop - self.start


class Display:
    """What one parameter shows along its range. The plugin is asked once for each position."""

    def __init__(self, ask: Callable[[float], str], units: str, steps: int) -> None:
        self._ask, self._units, self._steps = ask, units, max(steps, 0)
        self._texts: dict[float, str] = {}
        self._views: dict[str, list[Notation]] = {}
        self.sample(_FIRST_GRID)
        self.comma = notation.comma_in(self._texts.values())

    def snap(self, position: float) -> float:
        return round(position * self._steps) / self._steps if self._steps else position

    def text(self, position: float) -> str:
        position = self.snap(position)
        if position not in self._texts:
            self._texts[position] = self._ask(position)
        return self._texts[position]

    def sample(self, intervals: int) -> None:
        for step in range(intervals + 1):
            self.text(step / intervals)

    def stretches(self) -> list[Stretch]:
        return self._grouped(sorted(self._texts))

    def views(self, text: str) -> list[Notation]:
        """The ways to write a displayed text: whole, with its units, then its parts."""
        if text not in self._views:
            whole = notation.read(text, self.comma)
            with_units = (
                notation.read(f"{text} {self._units}", self.comma) if self._units else whole
            )
            parts = [notation.read(each, self.comma) for each in notation.parts(text)]
            self._views[text] = [whole, with_units, *parts]
        return self._views[text]

    def shows(self, text: str, wanted: Notation, *, whole: bool = False) -> bool:
        return any(map(wanted.equals, self.views(text)[: 2 if whole else None]))

    def numbers(self, text: str, wanted: Notation) -> tuple[Quantity, ...]:
        """Those that can be compared with the wanted ones, if any."""
        return next((view.numbers for view in self.views(text) if view.form == wanted.form), ())

    def distance(self, text: str, wanted: Notation) -> float:
        numbers = self.numbers(text, wanted)
        distance = abs(numbers[0].amount - wanted.numbers[0].amount) if numbers else math.inf
        return math.inf if math.isnan(distance) else distance

    def encloses(self, one: str, other: str, wanted: Notation) -> bool:
        """Whether each wanted number lies between those of two texts."""
        lows, highs = self.numbers(one, wanted), self.numbers(other, wanted)
        return bool(lows and highs) and all(
            min(low.amount, high.amount) <= number.amount <= max(low.amount, high.amount)
            for low, number, high in zip(lows, wanted.numbers, highs, strict=False)
        )

    def is_one_scale(self, wanted: Notation) -> bool:
        """Whether all that was seen is numbers like the wanted one, which run one way."""
        seen = [self.numbers(one.text, wanted) for one in self.stretches()]
        amounts = [numbers[0].amount for numbers in seen if numbers]
        return len(amounts) == len(seen) and sorted(amounts) in (amounts, amounts[::-1])

    def search(self, wanted: Notation) -> list[Stretch]:
        """The stretches that show it whole, or else all that show it as a part."""
        chains = [self.stretches()]
        while chains and len(self._texts) < _MOST_SAMPLES:
            if any(self.shows(one.text, wanted, whole=True) for each in chains for one in each):
                break
            chains = [finer for chain in chains for finer in self._refine(chain, wanted)]
        found = [one for one in self.stretches() if self.shows(one.text, wanted)]
        return [one for one in found if self.shows(one.text, wanted, whole=True)] or found

    def edges(
        self, inside: float, belongs: Callable[[str], bool]
    ) -> list[tuple[float, str | None]]:
        """The first and last position round `inside` that belong, each with the text beyond."""
        edges: list[tuple[float, str | None]] = []
        positions = sorted(self._texts)
        at = positions.index(inside)
        for onwards in (reversed(positions[:at]), positions[at + 1 :]):
            last, beyond = inside, None
            for position in onwards:
                if not belongs(self._texts[position]):
                    beyond = position
                    break
                last = position
            while beyond is not None and (middle := self._middle(last, beyond)) is not None:
                last, beyond = (middle, beyond) if belongs(self.text(middle)) else (last, middle)
            edges.append((last, None if beyond is None else self._texts[beyond]))
        return edges

    def _refine(self, chain: list[Stretch], wanted: Notation) -> Iterator[list[Stretch]]:
        """The runs of stretches round the gaps that could hide the text, with those halved."""
        distances = [math.inf, *(self.distance(one.text, wanted) for one in chain), math.inf]
        # Beside the nearest of three, the display may turn back.
        is_nearest = [
            before > here <= after
            for before, here, after in zip(distances, distances[1:], distances[2:], strict=False)
        ]
        positions: list[float] = []
        for at, (one, other) in enumerate(itertools.pairwise(chain)):
            is_promising = (
                is_nearest[at]
                or is_nearest[at + 1]
                or self.views(one.text)[0].form != self.views(other.text)[0].form
                or self.encloses(one.text, other.text, wanted)
            )
            if is_promising and (middle := self._middle(one.stop, other.start)) is not None:
                positions += [one.stop, middle, other.start]
            elif positions:
                yield self._grouped(positions)
                positions = []
        if positions:
            yield self._grouped(positions)

    def _grouped(self, positions: list[float]) -> list[Stretch]:
        runs = ((text, list(run)) for text, run in itertools.groupby(positions, self.text))
        return [Stretch(run[0], run[-1], text) for text, run in runs]

    def _middle(self, one: float, other: float) -> float | None:
        middle = self.snap((one + other) / 2)
        return None if middle in (one, other) or abs(one - other) < _NARROWEST_GAP else middle
