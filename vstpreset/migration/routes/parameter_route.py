"""The parameter route: values are set in the new plugin, and what it then saves is proposed."""

import contextlib
import functools
import operator

from vstpreset.format.framings.reframe import new_info
from vstpreset.format.framings.state_layout import layout_of
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset
from vstpreset.host import Parameter, Snapshot
from vstpreset.migration.routes.transfer import OldValues, Transfer
from vstpreset.proof.judge import Candidate, Original
from vstpreset.proof.tester import Tester, Values, listed
from vstpreset.proof.values import holds_more_than_values, is_bypassed, wrong_values
from vstpreset.proof.verdict import Finding, Flaw
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import BYPASSED, Converted, Proof
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_MOST_NEW_LISTS = 3
_MAY_LACK_STATE = Note(
    "may-lack-state",
    "the preset may hold more than parameter values, such as a sample, and that was not "
    "carried over",
)


class ParameterRoute:
    def __init__(self, pair: PluginPair, old: Tester | None, new: Tester) -> None:
        self._pair, self._old, self._new = pair, old, new
        self._framing = layout_of(new.initial.preset, PluginRef.of(pair.new).class_id).framing
        self._transfers: dict[object, Transfer] = {}
        self._last: tuple[tuple[object, object], Transfer] | None = None

    def transfer(self, source: OldValues) -> Transfer:
        """The transfer for the parameters that exist now, which a state or a switch can change."""
        sides = source.parameters, self._new.plugin.parameters
        if self._last and all(map(operator.is_, sides, self._last[0])):
            return self._last[1]
        key = tuple(tuple(one[:2] for one in side if one.replayable) for side in sides)
        if key not in self._transfers:
            self._transfers[key] = Transfer(self._pair, self._old, self._new, source, self._framing)
        self._last = sides, self._transfers[key]
        return self._transfers[key]

    def compare_displays(self, initial: OldValues) -> None:
        """Compare them at the old plugin's initial values, so that no preset has a say in it."""
        with contextlib.suppress(ConversionError):  # each preset will report it
            transfer = self.transfer(initial)
            values = transfer.positions(initial._replace(shown=dict), transfer.pairing.pairs)
            self._new.set({key: values[key] for key in filter(self._new.is_movable, values)})
            _ = transfer.scales

    def propose(self, original: Original, source: OldValues) -> Candidate:
        transfer, positions = self._set_positions(source)
        at_positions = self._new.now
        proposal, pairing = transfer.propose(source, positions), transfer.pairing
        used, unused = transfer.unpaired(source)
        if (used or unused) and not (pairing.pairs and self._old):
            raise ConversionError(self.unpaired(used + unused).note or "", "unpaired")
        notes = [_paired(len(proposal.likely), ", ".join(pairing.methods))] * bool(pairing.pairs)
        if unused:
            template = (
                "these parameters were left out, as the new plugin has no match for them: {names}"
            )
            notes.append(Note("left-out", template, names=labels(unused)))
        findings = [*([self.unpaired(used)] if used else []), *proposal.missing]
        if self._old and original.in_old and holds_more_than_values(self._old, original.in_old[0]):
            findings.append(Finding(Flaw.LOST_CONTENT, _MAY_LACK_STATE))

        if not pairing.pairs and (findings or self._new.settings):
            raise ConversionError("there are no parameter values to carry over", "empty")
        proof: Proof = "state" if unused or not pairing.pairs else "parameters"

        def with_values(values: Values) -> Candidate:
            if values != positions or self._new.now is not at_positions:
                self._new.set(values)
            doubts = transfer.doubts(source, values)
            altered = transfer.alterations(proposal, values)
            candidate = self.saved(original, transfer, values, (*notes, *altered), proof)
            return candidate._replace(findings=[*findings, *candidate.findings, *doubts])

        return with_values(proposal.likely)._replace(
            rivals=proposal.rivals, with_values=with_values
        )

    def _set_positions(self, source: OldValues) -> tuple[Transfer, dict[int, float]]:
        """The transfer and the positions, once set: displays and the list may follow a switch."""
        for _ in range(_MOST_NEW_LISTS):
            declared = self._new.plugin.parameters
            transfer = self.transfer(source)
            positions = transfer.positions(source, transfer.pairing.pairs)
            self._new.set(positions)
            if self._new.plugin.parameters is declared:
                break
        return transfer, positions

    def saved(
        self,
        original: Original,
        transfer: Transfer,
        values: Values,
        notes: tuple[Note, ...],
        proof: Proof,
    ) -> Candidate:
        """A candidate of what the new plugin now saves, checked by loading that again."""
        new = self._new
        saved = new.now
        loaded = new.reload(saved.preset)
        preset = self.as_saved(saved, original.preset)
        candidate = Candidate(Converted(preset, "parameters", notes, proof), loaded, False)
        if new.changed(saved) and not new.changed(loaded) and new.shows_states:
            template = "{name} reports no error but ignores even the presets that it saves itself"
            note = Note("ignored", template, name=new.name)
            return candidate.with_findings(Finding(Flaw.WRONG, note, cause="ignored"))
        if is_bypassed(new, loaded, values):
            candidate = candidate.with_findings(Finding(Flaw.BYPASSED, BYPASSED))
        extra = {key: saved.values[key] for key in new.changed(saved)}
        return self.checked(candidate, transfer, extra | dict(values))

    def checked(self, candidate: Candidate, transfer: Transfer, wanted: Values) -> Candidate:
        """The candidate, with a finding if the new plugin, which holds it, shows other values."""
        wrong, unknown = wrong_values(self._new, wanted)
        converted, name = candidate.converted, self._new.name
        if unknown:
            template = (
                "these parameters were not compared, as {name} does not show their values: {names}"
            )
            note = Note("not-compared", template, name=name, names=self._new.names(unknown))
            converted = converted._replace(notes=(*converted.notes, note), proof="state")
            candidate = candidate._replace(converted=converted)
        if not wrong:
            return candidate
        twins = {key: twin.id for key, twin in transfer.pairing.pairs.items() if twin.id in wrong}
        keys = self._old.held(twins) if self._old else list(twins)
        for key in twins.keys() - keys:  # no state holds it, as with a running LFO
            del wrong[twins[key]]
        note = Note(
            "wrong-values", "in {name}, {values}", name=name, values=listed(wrong.values(), 6)
        )
        # Where the plugin does show what it loads, a value that we set and it lacks is gone.
        is_lost = self._new.shows_states and not candidate.is_native
        finding = Finding(Flaw.LOST_VALUE if is_lost else Flaw.WRONG, note, tuple(keys))
        return candidate.with_findings(finding) if wrong else candidate

    def unpaired(self, parameters: list[Parameter]) -> Finding:
        template = "these parameters have no certain match in {name}: {names}; "
        template += "" if self._old else "add {@from_plugin} to load the old plugin too, or "
        template += "pair them in a {@map} file"
        note = Note(
            "unpaired",
            template,
            name=self._new.name,
            names=labels(parameters, 40 if self._old else 3),
        )
        return Finding(Flaw.LOST_VALUE, note, tuple(one.id for one in parameters), "unpaired")

    def as_saved(self, snapshot: Snapshot, source: Preset) -> Preset:
        preset = snapshot.preset
        preset.name = source.name
        preset.info.update(new_info(source.info, self._pair.new.tags))
        return preset


def labels(parameters: list[Parameter], most: int = 12) -> str:
    return listed(
        (f"{one.name} ({one.id})" if one.name else f"value {one.id}" for one in parameters), most
    )


@functools.lru_cache(maxsize=64)
def _paired(count: int, methods: str) -> Note:
    return Note("paired", "{count} parameters paired by {methods}", count=count, methods=methods)
