"""What is known of the sound of a pair of plugins, and which presets to hear to know more."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from vstpreset.system.notes import Note

_FEWEST, _MOST = 3, 6
_FURTHER = 1.2
_FAR = 0.25


@dataclass
class Survey:
    """The threads that work on one pair share it."""

    difference: Note | None = None
    """That the two sound different with the same settings, once that has been heard."""
    is_prompt: bool = False
    """Whether both sound the same however little time they get to load a preset."""
    misleading: set[tuple[int, int]] = field(default_factory=set)
    """Parameters, each with the number of a way to read it that sounded clearly worse."""
    altered: Counter[bool] = field(default_factory=Counter)
    """Counts the presets with unsure values that were heard, by whether others sounded closer."""
    _count: int = 0
    _furthest: float = 0.0
    _moved: set[int] = field(default_factory=set)

    @property
    def trusts_state(self) -> bool:
        return self.altered[False] >= _FEWEST and not self.altered[True]

    def takes(self, moves: Mapping[int, float]) -> bool:
        """Whether to hear a preset, given how far it moves each parameter from its initial value.

        Presets come one by one, so the furthest are those that go clearly further than any before.
        """
        distance = sum(moves.values())
        is_further = distance > _FURTHER * self._furthest
        if not is_further and self._count >= _MOST:
            return False
        far = {key for key, move in moves.items() if move > _FAR}
        if not is_further and self._count >= _FEWEST and far <= self._moved:
            return False
        self._count += 1
        self._furthest = max(self._furthest, distance)
        self._moved |= far
        return True
