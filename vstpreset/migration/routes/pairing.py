"""Which parameter of the new plugin stands for which of the old."""

import collections
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vstpreset.host import Parameter
from vstpreset.system.errors import ConversionError

# VST2's limit on a name, which is the shortest that any plugin cuts them to.
_SHORTEST_CUT_NAME = 7


class Pairing(NamedTuple):
    pairs: dict[int, Parameter]
    """By the old id."""
    unpaired: list[Parameter]
    methods: tuple[str, ...]
    guessed: frozenset[int] = frozenset()
    """Old ids whose pair could as well be a new parameter in the place of a dropped one."""
    by_hand: frozenset[int] = frozenset()
    in_order: Mapping[int, Parameter] = {}
    """The pairs by place in the list, where that says otherwise than the names."""


def pair_parameters(
    old: Sequence[Parameter],
    new: Sequence[Parameter],
    *,
    by_hand: Mapping[str, str | None],
    remapped: Mapping[int, int],
    same_ids: bool = False,
    same_order: bool = False,
    may_guess: bool = False,
) -> Pairing:
    """The pairs, by the surest method that applies to each.

    Old parameters have empty names where only a list of values is known.
    `same_ids` and `same_order` say what the two are known to share, for when names cannot tell.
    `may_guess` is for where a guess can be listened to.
    """
    old, new = _pairable(old), _pairable(new)
    matcher = _Matcher(old, new)
    for old_key, new_key in by_hand.items():
        target = None if new_key is None else _find(new, new_key, "new")
        matcher.claim(_find(old, old_key, "old"), target, "hand")
    vouched = frozenset(matcher.pairs)
    by_id = {parameter.id: parameter for parameter in new}
    for parameter in matcher.open_old():
        if remapped.get(parameter.id) in by_id:
            matcher.claim(parameter, by_id[remapped[parameter.id]], "IRemapParamID")
    is_declared = bool(matcher.pairs)
    for parameter in matcher.open_old():
        twin = by_id.get(parameter.id)
        if same_ids and twin and parameter.name and _folded(twin.name) == _folded(parameter.name):
            matcher.claim(parameter, twin, "id")
    matcher.by_name(by_id if same_ids else {})
    matcher.by_short_name()
    if same_ids:
        matcher.by_kept_id(by_id)
    if same_order and not any(parameter.name for parameter in old):
        matcher.by_order()
    in_order = matcher.guess_by_place() if may_guess and not is_declared else {}
    pairs = {key: twin for key, twin in matcher.pairs.items() if twin and twin.replayable}
    methods = tuple(dict.fromkeys(matcher.methods))
    guessed = frozenset(matcher.guessed)
    return Pairing(pairs, matcher.open_old(), methods, guessed, vouched, in_order)


class _Matcher:
    def __init__(self, old: Sequence[Parameter], new: Sequence[Parameter]) -> None:
        self._old, self._new = old, new
        self._taken: set[int] = set()
        self.pairs: dict[int, Parameter | None] = {}
        self.methods: list[str] = []
        self.guessed: set[int] = set()

    def open_old(self) -> list[Parameter]:
        return [parameter for parameter in self._old if parameter.id not in self.pairs]

    def claim(self, old: Parameter, new: Parameter | None, method: str) -> None:
        if new is not None and new.id in self._taken:
            if method == "hand":
                raise ConversionError(f"the map pairs two parameters with {new.name!r}", "unpaired")
            return
        self.pairs[old.id] = new
        self.methods.append(method)
        if new is not None:
            self._taken.add(new.id)

    def by_kept_id(self, by_id: Mapping[int, Parameter]) -> None:
        """A renamed parameter keeps its id. But if others are new, an id may have been reused."""
        twins = {one: by_id[one.id] for one in self.open_old() if one.id in by_id}
        spare = [one for one in _own(self._new) if one.replayable and one.id not in self._taken]
        if set(spare) <= set(twins.values()):
            for old, new in twins.items():
                self.claim(old, new, f"id ({old.name} is now {new.name})" if old.name else "id")
                if old.name and not _looks_cut(old.name, new.name):
                    self.guessed.add(old.id)

    def by_name(self, by_kept_id: Mapping[int, Parameter]) -> None:
        """Namesakes pair in their order, and only if there are as many on both sides."""
        namesakes = collections.defaultdict(list)
        for parameter in self._new:
            namesakes[_folded(parameter.name)].append(parameter)
        groups = collections.defaultdict(list)
        for parameter in self.open_old():
            if name := _folded(parameter.name):
                groups[name].append(parameter)
        for name, group in groups.items():
            self._claim_group(group, namesakes.get(name, []))
        whole = set(self.pairs)
        old_limit, new_limit = _cut_length(self._old), _cut_length(self._new)
        for name, group in groups.items():
            if group[0].id not in self.pairs and len(group[0].name) >= old_limit:
                longer = [one for one in self._new if _folded(one.name).startswith(name)]
                rivals = {by_kept_id[one.id] for one in group if one.id in by_kept_id}
                if all(rival in longer or rival.id in self._taken for rival in rivals):
                    self._claim_group(group, longer)
        for name, group in namesakes.items():
            if name and len(group[0].name) >= new_limit:
                longer = [one for one in self.open_old() if _folded(one.name).startswith(name)]
                self._claim_group(longer, group)
        cut = [
            (one, twin)
            for one in self._old
            if one.id not in whole and (twin := self.pairs.get(one.id))
        ]
        # One name alone that ends with a word does not show that the plugin cuts its names.
        if len(cut) == 1 and not _looks_cut(cut[0][0].name, cut[0][1].name):
            self.guessed.add(cut[0][0].id)

    def by_short_name(self) -> None:
        """Some plugins keep a parameter's key there, which outlives its title."""
        olds, news = (
            collections.Counter(one.short_name for one in side) for side in (self._old, self._new)
        )
        twins = {one.short_name: one for one in self._new}
        for one in self.open_old():
            key = one.short_name
            # One that is merely the start of its title says no more than that did.
            if olds[key] == news[key] == 1 and not twins[key].name.startswith(key):
                self.claim(one, twins[key], "short name")

    def guess_by_place(self) -> dict[int, Parameter]:
        """All pairs by place if the names contradict any, else none. It pairs what is left over.

        In lists of one length that mostly pair, a name may be misspelt, or two swapped.
        """
        new = [one for one in _own(self._new) if one.replayable]
        # Only one side may flag its bypass.
        bypasses = {key for key, twin in self.pairs.items() if twin and not _own([twin])}
        old = [one for one in _own(self._old) if one.replayable and one.id not in bypasses]
        if len(old) != len(new) or 2 * len(self.pairs) < len(old):
            return {}
        for one, twin in zip(old, new, strict=True):
            if one.id not in self.pairs and twin.id not in self._taken:
                self.claim(one, twin, f"order ({one.name} is now {twin.name})")
                if not _looks_cut(one.name, twin.name):
                    self.guessed.add(one.id)
        by_place = {one.id: twin for one, twin in zip(old, new, strict=True)}
        return {} if all(self.pairs.get(key) == by_place[key] for key in by_place) else by_place

    def by_order(self) -> None:
        own = _own(self._new)
        inputs = list(own)
        while inputs and not inputs[-1].replayable:  # a VST2 wrapper may leave out final meters
            inputs.pop()
        with_bypass = [one for one in self._new if one in own or "bypass" in one.flags]
        for listing in (inputs, own, with_bypass):
            if len(listing) == len(self._old):
                for old, new in zip(self._old, listing, strict=True):
                    if old.id not in self.pairs:
                        self.claim(old, new, "order")
                return

    def _claim_group(self, olds: list[Parameter], candidates: list[Parameter]) -> None:
        free = [parameter for parameter in candidates if parameter.id not in self._taken]
        if len(free) != len(olds):  # a wrapper may add a Bypass beside the plugin's own
            olds, free = _own(olds), _own(free)
        if len(free) == len(olds):
            for old, new in zip(olds, free, strict=True):
                self.claim(old, new, "name" if len(olds) == 1 else "name and order")


def _pairable(parameters: Sequence[Parameter]) -> list[Parameter]:
    """The parameters without those that a wrapper adds for its own use."""
    return [
        parameter
        for parameter in parameters
        if parameter.flags.isdisjoint(("midi-proxy", "program-change"))
        and not parameter.flags >= {"hidden", "read-only"}
    ]


def _own(parameters: Sequence[Parameter]) -> list[Parameter]:
    return [parameter for parameter in parameters if "bypass" not in parameter.flags]


def _cut_length(parameters: Sequence[Parameter]) -> int:
    """The length from which a name may have been cut: the longest, less a trimmed space."""
    return max([_SHORTEST_CUT_NAME, *(len(parameter.name) - 1 for parameter in parameters)])


def _looks_cut(one: str, other: str) -> bool:
    """Whether one name is the other, broken off inside a word."""
    short, long = sorted((one.casefold(), other.casefold()), key=len)
    return long.startswith(short) and long[len(short) :][:1].isalpha()


def _folded(name: str) -> str:
    return re.sub(r"[\s_]+", "", name.casefold())


def _find(parameters: Sequence[Parameter], key: str, side: str) -> Parameter:
    found = [one for one in parameters if one.name and _folded(one.name) == _folded(key)]
    found = found or [one for one in parameters if str(one.id) == key]
    if len(found) != 1:
        problem = (
            f"{len(found)} parameters {key!r}; use its id" if found else f"no parameter {key!r}"
        )
        raise ConversionError(f"the map does not fit: the {side} plugin has {problem}", "unpaired")
    return found[0]
