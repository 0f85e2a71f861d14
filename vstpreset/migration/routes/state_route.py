"""The state route: the preset's own bytes, in each framing that the new plugin may read."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from vstpreset.format.framings import UNKNOWN
from vstpreset.format.framings.doubts import DOUBTS
from vstpreset.format.framings.envelope import is_bypassed as says_bypassed
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.framings.reframe import Reframed, to_vst2, to_vst3
from vstpreset.format.framings.state_layout import StateLayout, layout_of
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.host import Parameter, PluginClass, Snapshot, StateRefusedError
from vstpreset.migration.routes.parameter_route import ParameterRoute, labels
from vstpreset.migration.routes.transfer import OldValues
from vstpreset.proof.judge import Candidate, Original
from vstpreset.proof.state import StateTest, Trial, dropped_words, listed_values
from vstpreset.proof.tester import Tester, Values, listed
from vstpreset.proof.values import holds_more_than_values, is_bypassed
from vstpreset.proof.verdict import Finding, Flaw
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import BYPASSED, Converted, Proof
from vstpreset.system.errors import ConversionError, Error
from vstpreset.system.notes import Note

ROUTE_ERRORS = (ConversionError, StateRefusedError)
"""What rules out one way, and leaves the others to try."""


class Way(NamedTuple):
    """How a preset's bytes were offered to the new plugin."""

    framing: Literal["own", "bare", "VstW"]
    is_resaved_by_old: bool = False


_MISREAD = Flaw.WRONG | Flaw.BYPASSED | Flaw.LOST_VALUE


class Attempts(NamedTuple):
    errors: list[Error]
    """Why each framing failed."""
    unproven: list[Candidate]
    """Those that the plugin did not refuse, but showed no sign of having understood."""


class StateRoute:
    def __init__(
        self,
        pair: PluginPair,
        old: Tester | None,
        test: StateTest,
        by_values: ParameterRoute,
        *,
        as_bank: bool,
        resave: bool,
    ) -> None:
        self._pair, self._old, self._test, self._new = pair, old, test, test.tester
        self._by_values, self._resave = by_values, resave
        self._framings = _Framings(pair.new, self._new.initial.preset, as_bank=as_bank)

    def propose(
        self, original: Original, source: OldValues | None, attempts: Attempts, first: Way | None
    ) -> tuple[Way, Candidate] | None:
        """The first framing that gives the right values, or else the first that is understood.

        `first` is the way that worked for the last preset of this kind.
        """
        direct = list(self._framings.of(original.preset, attempts.errors))
        direct.sort(key=lambda one: one[0] != first)
        groups = (direct, self._by_way_of_old(original))
        found: tuple[Way, Candidate] | None = None
        for group in reversed(groups) if first and first.is_resaved_by_old else groups:
            for way, reframed in group:
                try:
                    candidate = self._offer(original, source, reframed, attempts)
                except ROUTE_ERRORS as error:
                    attempts.errors.append(error)
                    continue
                if not candidate.flaws & _MISREAD or way == first:
                    return way, candidate
                found = found or (way, candidate)
        return found

    def _by_way_of_old(self, original: Original) -> Iterator[tuple[Way, Reframed]]:
        """The framings of the old plugin's other kind of chunk, which a VST3 state may equal."""
        old, own = self._old, original.in_old[0] if original.in_old else None
        if not (old and isinstance(own, Vst2Preset)):
            return
        for bank in (True, False) if listed_values(old.initial.preset) is None else ():
            if own.chunk is None or bank != isinstance(own, Vst2Bank):
                if old.has_had_bank:  # its other programs must not be an earlier preset's
                    old.reset()
                old.hold(own)
                saved = old.plugin.capture(bank=bank)
                saved.name = original.preset.name
                saved.info.update(original.preset.info)
                for way, reframed in self._framings.of(saved, []):
                    yield way._replace(is_resaved_by_old=True), reframed

    def _offer(
        self, original: Original, source: OldValues | None, reframed: Reframed, attempts: Attempts
    ) -> Candidate:
        new, test = self._new, self._test
        preset, route, notes = reframed
        trial = test.run(preset)
        notes = tuple(note for note in notes if note.code not in DOUBTS)
        is_own = original.preset.identity == self._pair.new.id
        candidate = Candidate(Converted(preset, route, notes, "state"), trial.loaded, True)
        is_witnessed = False
        if source and trial.signs:
            new.hold(preset)
            candidate = self._compared(original, source, candidate, trial)
            is_sure = not candidate.flaws & ~Flaw.DOUBT
            is_witnessed = is_sure and candidate.converted.proof == "parameters"
        elif (
            trial.signs and not (is_own or says_bypassed(preset)) and is_bypassed(new, trial.loaded)
        ):
            candidate = candidate.with_findings(Finding(Flaw.BYPASSED, BYPASSED))
        notes = (*candidate.converted.notes, *test.warnings(preset, trial, is_own=is_own))
        # Only the bank's header may say which program plays, and a bare state has none.
        number = original.preset.current_program if isinstance(original.preset, Vst2Bank) else 0
        if number > 0 and not (source or open_envelope(preset)):
            template = "the bank was on program {number}; check that {name} plays that one"
            notes += (Note("bank-program", template, number=number + 1, name=new.name),)
        candidate = candidate._replace(converted=candidate.converted._replace(notes=notes))
        if not (is_witnessed and "new values" in trial.signs):
            try:
                test.judge(preset, trial)
            except ConversionError:
                attempts.unproven.append(candidate._replace(left_signs=bool(trial.signs)))
                raise
        if self._resave or (trial.inherited and not is_own):
            preset = self._by_values.as_saved(self._resaved(preset, trial), original.preset)
            notes += (Note("resaved", "written as the plugin saved it"),)
        return candidate._replace(
            converted=candidate.converted._replace(preset=preset, notes=notes)
        )

    def _compared(
        self, original: Original, source: OldValues, candidate: Candidate, trial: Trial
    ) -> Candidate:
        """The candidate, with the values that the new plugin made of it set against the old."""
        new, state = self._new, candidate.converted.preset
        transfer = self._by_values.transfer(source)
        proposal = transfer.propose(source)
        wanted = transfer.as_loaded(source, proposal)
        # A change that is understood is no doubt where the plugin understood it as we do.
        findings = [one for one in transfer.doubts(source, wanted) if one.flaw is not Flaw.DOUBT]
        findings += [Finding(Flaw.DOUBT)] * (wanted != proposal.likely or bool(proposal.missing))
        if is_bypassed(new, new.now, wanted) and not says_bypassed(state):
            findings.insert(0, Finding(Flaw.BYPASSED, BYPASSED))
        # What only the new plugin has is its to set from the state, but calls for listening.
        extra = {key: new.now.values[key] for key in new.changed() if key not in wanted}
        used, unused = transfer.unpaired(source)
        # If an old setting has no pair, it has probably gone there.
        starts = {
            key: new.start(key)
            for key in extra
            if not used or "bypass" in new.parameters[key].flags
        }
        if starts and wanted:
            findings.append(Finding(Flaw.DOUBT))
        findings += self._dropped(original, trial, used)
        notes = candidate.converted.notes
        if used or unused:
            template = (
                "these parameters were not compared, as the new plugin has no match for "
                "them: {names}"
            )
            notes += (Note("not-compared", template, names=labels(used + unused)),)
        proof: Proof = "parameters" if wanted and not (used or unused) else "state"

        def with_values(values: Values) -> Candidate:
            before = new.load(state).values
            new.edit(values)
            altered = [key for key in values if not new.agree(key, before.get(key), values[key])]
            template = (
                "these parameters were altered, as that sounds closer to the old plugin: {names}"
            )
            note = Note("altered", template, names=new.names(altered))
            rival = self._by_values.saved(original, transfer, values, (note,), proof)
            return rival._replace(is_native=True)

        candidate = candidate._replace(
            converted=candidate.converted._replace(notes=notes, proof=proof),
            findings=findings,
            rivals=[
                values | more for values in proposal.rivals for more in (extra | starts, extra)
            ],
            with_values=with_values,
        )
        return self._by_values.checked(candidate, transfer, wanted | extra)

    def _dropped(
        self, original: Original, trial: Trial, unpaired: list[Parameter]
    ) -> list[Finding]:
        """A loss if the plugin does not keep a setting of a text state that the preset uses."""
        if not (self._old and original.in_old):
            return []
        words = dropped_words(original.preset, trial)[0] if trial.offered != trial.saved else []
        initial = bytes(self._old.initial.preset.payload or b"")
        settings = (re.search(rb"%s\0?[^\n>\0]*" % word.encode(), trial.offered) for word in words)
        words = [
            word
            for word, text in zip(words, settings, strict=True)
            if text and text[0] not in initial
        ]
        if lost := [one for one in unpaired if one.name in words]:
            return [self._by_values.unpaired(lost)]
        if words and holds_more_than_values(self._old, original.in_old[0]):
            template = "{name} drops this text from the preset: {words}"
            note = Note("text-dropped", template, name=self._new.name, words=listed(words))
            return [Finding(Flaw.LOST_CONTENT, note)]
        return []

    def _resaved(self, preset: Preset, trial: Trial) -> Snapshot:
        """What the plugin saves of the preset, once that is seen to load the same values."""
        new = self._new
        saved = trial.loaded if trial.inherited else new.load(preset)
        again = new.load(saved.preset)
        if lost := [key for key in new.changed(saved) if key not in new.changed(again)]:
            reason = (
                f"{new.name} loses these values when the preset is saved and loaded again: "
                f"{new.names(lost)}"
            )
            raise ConversionError(reason, "ignored")
        return saved


class _Framings:
    def __init__(self, target: PluginClass, live_state: Preset, *, as_bank: bool) -> None:
        self._target, self._as_bank = PluginRef.of(target), as_bank
        self._class_id = self._target.class_id
        self._layout = layout_of(live_state, self._class_id)

    def of(self, preset: Preset, problems: list[Error]) -> Iterator[tuple[Way, Reframed]]:
        """The preset in each framing. Why the likeliest is impossible goes to `problems`."""
        inner = open_envelope(preset) or preset
        layout = self._layout
        attempts = [(Way("own"), preset, layout)]
        if inner is not preset:
            attempts += [(Way("own"), inner, layout)]
        if self._class_id is not None:
            attempts += [(Way("bare"), inner, StateLayout(UNKNOWN, "bare"))]
        if self._class_id is not None and isinstance(inner, Vst2Preset):
            # How hosts hand a VST2 state to the plugin that replaces it.
            wrapped = StateLayout(
                None, "wrapped values" if inner.chunk is None else "wrapped chunk"
            )
            if inner.chunk is not None or self._target.class_id_for(inner.plugin_id):
                attempts += [(Way("VstW"), inner, wrapped)]
        seen = []
        for number, (way, source, form) in enumerate(attempts):
            try:
                reframed = self._reframe(source, form)
            except ConversionError as error:
                if number == 0:
                    problems.append(error)
                continue
            if reframed.preset.payload not in seen:
                seen.append(reframed.preset.payload)
                yield way, reframed

    def _reframe(self, preset: Preset, layout: StateLayout) -> Reframed:
        if self._class_id is None:
            return to_vst2(preset, self._target.vst2_id or 0, layout, as_bank=self._as_bank)
        if isinstance(preset, Vst3Preset) and preset.class_id == self._class_id:
            return Reframed(preset, "copy")
        return to_vst3(preset, self._class_id, layout, self._target.tags)
