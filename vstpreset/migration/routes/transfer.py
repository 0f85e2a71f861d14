"""Proposes values for the new plugin's parameters, from those of the old."""

import array
import functools
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.framings.base import Framing
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import Parameter, Reading
from vstpreset.migration.routes import displays
from vstpreset.migration.routes.pairing import Pairing, pair_parameters
from vstpreset.migration.routes.scales import Scales
from vstpreset.proof.tester import TOLERANCE, Tester, Values, listed
from vstpreset.proof.verdict import Finding, Flaw
from vstpreset.resolver.pairs import PluginPair
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_WAYS = {
    "amount": "by amount and not by knob position, since the range changed",
    "choice": "by name, since the choices changed",
    "wording": "by their place in the menu, since the choices changed",
    "order": "in order, as names mislead",
}


class OldValues(NamedTuple):
    """The old side of a transfer. Without the old plugin, its parameters have no names."""

    parameters: tuple[Parameter, ...]
    vst2_id: int | None
    values: Values
    shown: Callable[[], Mapping[int, Reading]] = dict
    """What the old plugin displayed while it held the preset."""


class Proposal(NamedTuple):
    """Values by the new plugin's ids, read in several ways."""

    likely: dict[int, float]
    by_position: dict[int, float]
    rivals: list[dict[int, float]]
    """All the ways, the likely one first."""
    missing: list[Finding]
    """Amounts and choices that the new plugin does not seem to offer."""


class Transfer:
    """Carries values over between the parameters that the two plugins have at the moment."""

    def __init__(
        self,
        pair: PluginPair,
        old: Tester | None,
        new: Tester,
        source: OldValues,
        framing: Framing | None,
    ) -> None:
        self._old, self._new = old, new
        self.pairing = pairing = _pairing(pair, source, new, framing, may_guess=old is not None)
        self._old_parameters = {one.id: one for one in source.parameters}
        self._settings = {key for key in pairing.pairs if old is None or old.is_setting(key)}
        self._float32_ranges: dict[int, tuple[float, float]] = {}
        is_from_vst2 = pair.new.format == "VST3" and (not pair.old or pair.old.format == "VST2")
        if is_from_vst2 and framing and framing.scales_vst2_in_float32:
            ids = [one.id for one in pairing.pairs.values() if not one.step_count]
            lows, highs = (new.plugin.readings(dict.fromkeys(ids, end)) for end in (0.0, 1.0))
            for key, low, high in zip(ids, lows, highs, strict=True):
                if 0 < high.plain - low.plain < 1e30:
                    self._float32_ranges[key] = (low.plain, high.plain)

    @functools.cached_property
    def scales(self) -> Scales | None:
        """The displays compared, or None with no old plugin. Both must hold the same values."""
        return Scales(self.pairing.pairs, self._old, self._new) if self._old else None

    @property
    def changes(self) -> Mapping[int, displays.Change]:
        return self.scales.changes if self.scales else {}

    def doubts(self, source: OldValues, values: Values) -> list[Finding]:
        """What names and displays leave open, for the parameters that a preset uses."""
        old, new, pairing = self._old, self._new, self.pairing
        swapped = {key for key, twin in pairing.in_order.items() if pairing.pairs.get(key) != twin}
        suspects = {*self.changes, *pairing.guessed, *swapped}
        found: dict[Flaw, list[int]] = {}
        for key in sorted((suspects - pairing.by_hand) & pairing.pairs.keys()):
            twin = pairing.pairs[key].id
            if not (old and old.is_initial(key, source.values) and new.is_initial(twin, values)):
                is_sure = key not in self.changes or self.changes[key].is_sure
                flaw = Flaw.DOUBT if is_sure else Flaw.UNSURE
                found.setdefault(Flaw.GUESS if key in pairing.guessed else flaw, []).append(key)
        template = "these parameters may mean something else in the new plugin: {names}"
        return [
            Finding(flaw, None, tuple(keys))
            if flaw is Flaw.DOUBT
            else Finding(
                flaw, Note("unsure-parameters", template, names=self._labels(keys)), tuple(keys)
            )
            for flaw, keys in found.items()
        ]

    def propose(self, source: OldValues, by_position: dict[int, float] | None = None) -> Proposal:
        """The values for the new plugin. `by_position` spares another call of `positions`."""
        pairs = self.pairing.pairs
        by_position = by_position or self.positions(source, pairs)
        likely, by_display, missing = dict(by_position), dict(by_position), []
        for key, twin in pairs.items():
            if key in self._settings and not _is_in_range(value := source.values.get(key, 0.0)):
                template = "the value {value:g} for {name!r} is not from 0 to 1"
                note = Note("out-of-range", template, value=value, name=twin.name)
                missing.append(Finding(Flaw.LOST_VALUE, note, (key,), "unsuitable"))
        for key, change in self.changes.items():
            assert self.scales
            if pairs[key].id not in by_position:
                continue
            try:
                moved = self.scales.by_display(key, source.shown()[key])
            except ConversionError as error:
                if change.carry == "display":
                    missing.append(Finding(Flaw.LOST_VALUE, error.message, (key,)))
                continue
            by_display[pairs[key].id] = moved
            if change.carry == "display":
                likely[pairs[key].id] = moved
        rivals = [likely, by_position, by_display] if self.changes else [likely]
        if self.pairing.in_order:
            rivals.append(by_position | self.positions(source, self.pairing.in_order))
        return Proposal(likely, by_position, rivals, missing)

    def positions(self, source: OldValues, pairs: Mapping[int, Parameter]) -> dict[int, float]:
        wanted = {}
        for key, new in pairs.items():
            value = source.values.get(key)
            if value is None or key not in self._settings or not _is_in_range(value):
                continue
            value = min(max(value, 0.0), 1.0)
            if steps := self._old_parameters[key].step_count:
                value = self._old_parameters[key].step(value) / steps
            if new.id in self._float32_ranges:
                value = _as_float32_scales(value, *self._float32_ranges[new.id])
            wanted[new.id] = value
        return wanted

    def as_loaded(self, source: OldValues, proposal: Proposal) -> dict[int, float]:
        """The proposed values, but the new plugin's own wherever those are a way to read them."""
        new, wanted = self._new, dict(proposal.likely)
        for key, twin in self.pairing.pairs.items():
            value = new.now.values.get(twin.id, 0.0)
            if twin.id not in wanted or new.agree(twin.id, wanted[twin.id], value):
                continue
            if key in self.pairing.guessed or any(
                new.agree(twin.id, rival[twin.id], value) for rival in proposal.rivals[1:]
            ):
                wanted[twin.id] = value
        return wanted

    def unpaired(self, source: OldValues) -> tuple[list[Parameter], list[Parameter]]:
        """The old settings without a pair: those that the preset uses, and the others."""
        old, unpaired = self._old, self.pairing.unpaired
        if old is None:
            return unpaired, []
        keys = [one.id for one in unpaired if old.is_setting(one.id) and "bypass" not in one.flags]
        used = [
            one
            for one in unpaired
            if old.is_setting(one.id) and not old.is_initial(one.id, source.values)
        ]
        held = old.held(keys)
        return used, [one for one in unpaired if one.id in held and one not in used]

    def alterations(self, proposal: Proposal, values: Values) -> list[Note]:
        """Notes on the values that are not simply at their old position."""
        if values == proposal.by_position:
            return []
        moved: dict[str, list[int]] = {}
        for key, twin in self.pairing.pairs.items():
            if not self._new.agree(twin.id, values.get(twin.id), proposal.by_position.get(twin.id)):
                kind = self.changes[key].kind if key in self.changes else "order"
                moved.setdefault(_WAYS.get(kind, _WAYS["order"]), []).append(twin.id)
        template = "these parameters were carried over {way}: {names}"
        return [
            Note("rescaled", template, way=way, names=self._new.names(keys))
            for way, keys in moved.items()
        ]

    def _labels(self, keys: list[int]) -> str:
        names = ((self._old_parameters[key].name, self.pairing.pairs[key].name) for key in keys)
        return listed(new if old in ("", new) else f"{old} as {new}" for old, new in names)


def _pairing(
    pair: PluginPair, source: OldValues, new: Tester, framing: Framing | None, *, may_guess: bool
) -> Pairing:
    old = list(source.parameters)
    are_namesakes = bool(pair.old and _are_namesakes(pair.old.name, new.name))
    # Names alone do not make two plugins related: many have a Gain and a Mix.
    if not pair.is_related and not are_namesakes:
        return Pairing({}, old, ())
    is_from_vst3 = bool(pair.old and pair.old.format == "VST3")
    old_id = _old_class_id(pair, source.vst2_id) if pair.new.format == "VST3" else None
    remapped = new.plugin.remap(old_id, [one.id for one in old]) if old_id else {}
    if old_id == pair.new.id:
        # Asked about its own class, a plugin may give back its own ids, which are no VST2 indices.
        remapped = {key: twin for key, twin in remapped.items() if key != twin}
    # VST2 ids are not unique, so a plugin of another name may be unrelated.
    is_declared = old_id in (pair.new.id, *pair.new.replaces)
    is_declared &= pair.old is None or is_from_vst3 or are_namesakes
    own_code = PluginRef.of(pair.new).vst2_id if pair.new.format == "VST3" else None
    is_same_plugin = pair.is_related and own_code is not None and own_code == source.vst2_id
    return pair_parameters(
        old,
        list(new.parameters.values()),
        by_hand=dict(pair.by_hand),
        remapped=remapped,
        # Hosts keep automation by id, so a plugin that replaces another must keep them.
        same_ids=is_declared,
        # A framework builds every format from one list of parameters.
        same_order=is_same_plugin and framing is not None and not is_from_vst3,
        may_guess=may_guess,
    )


def _old_class_id(pair: PluginPair, vst2_id: int | None) -> str | None:
    if pair.old and pair.old.format == "VST3":
        return pair.old.id
    if declared := PluginRef.of(pair.new).class_id_for(vst2_id):
        return declared
    return ClassId.from_vst2(vst2_id, pair.old.name) if pair.old and vst2_id else None


def _as_float32_scales(value: float, low: float, high: float) -> float:
    """The value that lands on the very number which 32-bit arithmetic gave the old plugin.

    The difference is one bit, which a model of a valve circuit can amplify to -30 dB.
    """
    plain = _float32(_float32(value * _float32(high - low)) + low)
    return min(max((plain - low) / (high - low), 0.0), 1.0)


def _is_in_range(value: float) -> bool:
    return -TOLERANCE <= value <= 1 + TOLERANCE


def _float32(value: float) -> float:
    return array.array("f", (value,))[0]


def _are_namesakes(one: str, other: str) -> bool:
    short, long = sorted((re.sub(r"[\W_]", "", name.casefold()) for name in (one, other)), key=len)
    return bool(short) and short in long
