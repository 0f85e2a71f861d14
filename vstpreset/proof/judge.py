"""Gathers the evidence on the candidate that a route proposes for a preset."""

import contextlib
import functools
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vstpreset.format.file_references import file_name, files_named
from vstpreset.format.presets import Preset
from vstpreset.host import PluginDiedError, Snapshot, StateRefusedError
from vstpreset.proof.survey import Survey
from vstpreset.proof.tester import Tester, Values, listed
from vstpreset.proof.values import holds_more_than_values
from vstpreset.proof.verdict import LOSS, MATCHES, OPEN, Evidence, Finding, Flaw, decide
from vstpreset.results import (
    LOST,
    NULL_DB,
    SOUNDS_DIFFERENT,
    Converted,
    Heard,
    HeardError,
    inconclusive,
)
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

if TYPE_CHECKING:
    from vstpreset.proof.listening import Listener, Player

# A rival has to be clearly closer. A smaller gain may only offset some other difference.
_CLEARLY_CLOSER = 0.5
_MOST_RIVAL_SECONDS = 4.0
_SLIGHT_DB = -30.0
# A sample or an impulse response may arrive so many seconds after the state.
_WAIT, _LONG_WAIT = 0.5, 2.0
_UNHEARD_LOSS = Note(LOST, "the test did not bring out what was lost, but your music may")
_LACKS_STATE = Note(
    "lacks-state",
    "the preset holds more than parameter values, such as a sample, and sounds "
    "different without it",
)


class Original(NamedTuple):
    """A preset, and what it is known to mean."""

    preset: Preset
    in_old: tuple[Preset, Snapshot] | None = None
    """As the old plugin demonstrably took it, and what that then held."""
    notes: tuple[Note, ...] = ()
    """Why the old plugin, though installed, could not load it and so cannot be compared."""


class Candidate(NamedTuple):
    converted: Converted
    loaded: Snapshot
    """The new plugin once it had loaded the bytes to be written."""
    is_native: bool
    findings: Sequence[Finding] = ()
    rivals: Sequence[Values] = ()
    """Other sets of values that the old ones could mean. The closest in sound is chosen."""
    with_values: "Callable[[Values], Candidate] | None" = None
    left_signs: bool = True

    @property
    def flaws(self) -> Flaw:
        flaws = Flaw.NONE
        for finding in self.findings:
            flaws |= finding.flaw
        return flaws

    def with_findings(self, *findings: Finding) -> "Candidate":
        return self._replace(findings=(*self.findings, *findings)) if findings else self


class Judge:
    """`by_values` proposes some of the values that the old plugin holds. `must_match` hears all."""

    def __init__(
        self,
        old: Tester | None,
        new: Tester,
        by_values: Callable[[Snapshot, Iterable[int]], Candidate],
        survey: Survey,
        *,
        must_match: bool,
        keeps_renders: bool,
    ) -> None:
        self._old, self._new, self._by_values = old, new, by_values
        self._survey, self._must_match, self._keeps_renders = survey, must_match, keeps_renders
        self._own_files = files_named((old or new).initial.preset.payload)

    def verdict(self, original: Original, candidate: Candidate) -> Converted:
        """The preset to write. Raises if it is refused."""
        files = files_named(original.preset.payload)
        candidate = self._with_lost_files(files, candidate)
        evidence, heard = self._unheard(candidate), None
        if original.in_old and self._is_worth_hearing(original.in_old[1], candidate):
            assert self._old
            wait = _LONG_WAIT if files or candidate.flaws & Flaw.LOST_CONTENT else 0.0
            wait = wait or _WAIT * holds_more_than_values(self._old, original.in_old[0])
            old = self._hearing.player(self._old, *original.in_old, wait)
            closest, heard = self._closest(old, candidate)
            if candidate.flaws & Flaw.UNSURE and heard.sound != "unknown":
                self._survey.altered[closest is not candidate] += 1
            candidate = closest if closest is candidate else self._with_lost_files(files, closest)
            if heard.is_partial and candidate.flaws & ~Flaw.DOUBT:
                heard = heard._replace(sound="unknown")  # that may be what the test left out
            evidence = self._explained(old, candidate, heard)
            heard = heard if self._keeps_renders else heard._replace(renders=None)
        proof, (preset, route, notes, *_) = decide(evidence), candidate.converted
        told = [one for one in candidate.findings if one.note and proof != "audio"]
        said = [*(one.note for one in told if one.note), *self._on_sound(original, evidence, heard)]
        difference = self._survey.difference
        pair_notes = (difference,) if difference and evidence.sound == "different" else ()
        if proof:
            said += [_UNHEARD_LOSS] if evidence.flaws & LOSS else []
            return Converted(preset, route, (*notes, *said), proof, heard, pair_notes)
        if evidence.flaws & Flaw.LOST_CONTENT and evidence.without_flaws == "different":
            said = [_LACKS_STATE, *(note for note in said if note.code != "may-lack-state")]
        raise HeardError(said, told[0].cause if told else "mismatch", heard, pair_notes)

    def _on_sound(self, original: Original, evidence: Evidence, heard: Heard | None) -> list[Note]:
        if heard and heard.sound == "different":
            template = "it sounds different in {name}: {heard}"
            return [Note(SOUNDS_DIFFERENT, template, name=self._new.name, heard=heard.note)]
        if heard:  # one that was heard only for the pair's sake is no less sure than the rest
            is_plain = (heard.sound in MATCHES or heard.is_blind) and not heard.is_partial
            return [] if is_plain and not (self._must_match or evidence.flaws) else [heard.note]
        if original.in_old or not self._must_match:
            return []
        if original.notes:
            return [inconclusive("the old plugin did not load the preset")]
        return [inconclusive("there is no old plugin to compare with")]

    def first_that_nulls(self, original: Original, unproven: list[Candidate]) -> Converted | None:
        """The first of these states that nulls, and so was read though it left no sign."""
        if not (original.in_old and unproven):
            return None
        old = self._hearing.player(self._old, *original.in_old)
        # The initial sound is also that of a plugin which has ignored the state.
        for candidate in (one for one in unproven if one.left_signs or not old.is_initial):
            if not self._hearing.distance(old, self._player(candidate)):
                doubted = candidate._replace(findings=[Finding(Flaw.DOUBT)], with_values=None)
                with contextlib.suppress(HeardError):
                    converted = self.verdict(original, doubted)
                    if converted.heard and converted.heard.sound == "same":
                        return converted
        return None

    def _with_lost_files(self, files: list[str], candidate: Candidate) -> Candidate:
        """A file is lost if the new preset does not name it, or the plugin forgets its name."""
        files = [one for one in files if one not in self._own_files]
        if not files:
            return candidate
        for flaw, preset, template in (
            (Flaw.LOST_FILE, candidate.converted.preset, "{name} cannot be given {files}"),
            (
                Flaw.LOST_CONTENT,
                candidate.loaded.preset,
                "{name} does not keep the name of {files}",
            ),
        ):
            # A plugin may have found a file in another folder.
            kept = Counter(map(file_name, files_named(preset.payload)))
            names = Counter(map(file_name, files)) - kept
            if lost := [one for one in files if file_name(one) in names]:
                template += ", which the preset uses"
                note = Note("lost-files", template, name=self._new.name, files=listed(lost, 4))
                return candidate._replace(findings=(Finding(flaw, note), *candidate.findings))
        return candidate

    def _unheard(self, candidate: Candidate) -> Evidence:
        proof = candidate.converted.proof
        return Evidence(candidate.is_native, candidate.flaws, proof, must_match=self._must_match)

    def _is_worth_hearing(self, loaded: Snapshot, candidate: Candidate) -> bool:
        # If no other reading of a display was closer in several presets, the plugin is right.
        is_settled = candidate.is_native and self._survey.trusts_state
        flaws = candidate.flaws & ~Flaw.UNSURE if is_settled else candidate.flaws
        if self._must_match or flaws:
            return not candidate.flaws & Flaw.LOST_FILE
        assert self._old
        old, values = self._old, loaded.values
        moves = {key: abs(values.get(key, 0.0) - old.start(key)) for key in old.changed(loaded)}
        return bool(moves or old.has_new_bytes(loaded)) and self._survey.takes(moves)

    def _explained(self, old: "Player", candidate: Candidate, heard: Heard) -> Evidence:
        """The evidence, with what the plugins make of the preset without its flawed parts."""
        flaws, sound = candidate.flaws, heard.sound
        is_slight = (heard.residual_db or 0) < _SLIGHT_DB
        evidence = self._unheard(candidate)._replace(sound=sound, is_slight=is_slight)
        asked = LOSS if sound not in MATCHES else Flaw.NONE if candidate.is_native else OPEN
        if flaws & asked and sound != "alike":
            rest = self._without(old, candidate, asked)
            without_flaws = self._hearing.compare(old, rest, with_control=False).sound
            if candidate.is_native and without_flaws == "different":
                new = self._player(candidate)
                is_lost = self._hearing.distance(rest, new) < self._hearing.distance(old, new)
                without_flaws = without_flaws if is_lost else "unknown"
            evidence = evidence._replace(without_flaws=without_flaws)
        excused = evidence._replace(plugins_differ=True)
        is_told = self._survey.difference and decide(evidence) == decide(excused)
        is_moot = is_told or not decide(excused._replace(must_match=False))
        if sound != "different" or (is_moot and flaws):
            return evidence
        found = self._difference_without_flaws(old, candidate) if flaws else heard
        if found is None:
            return evidence
        template = (
            "the old and the new {name} sound different even with the same settings ({heard}), "
            "so presets that were not played may too"
        )
        self._survey.difference = Note(
            "plugins-differ", template, name=self._new.name, heard=found.note
        )
        return excused

    def _difference_without_flaws(self, old: "Player", candidate: Candidate) -> Heard | None:
        """How the two differ with the other values alone, if they do whichever has the defaults."""
        rest = self._without(old, candidate, ~Flaw.NONE)
        with self._trying():
            for keys in (rest.tester.changed(rest.loaded), rest.loaded.values):
                new = self._player(self._by_values(rest.hold(), keys))
                heard = self._hearing.compare(rest, new, with_control=False)
                if heard.sound != "different":
                    return None
            return heard
        return None

    def _without(self, old: "Player", candidate: Candidate, flaws: Flaw) -> "Player":
        """The old plugin with just the values of a preset, less those that have these flaws."""
        left_out = {key for one in candidate.findings if one.flaw & flaws for key in one.keys}
        tester, values = old.tester, old.loaded.values
        keys = (key for key in tester.changed(old.loaded) if key in values)
        rest = tester.set({key: values[key] for key in keys if key not in left_out})
        return self._hearing.player(tester, rest.preset, rest)

    def _closest(self, old: "Player", first: Candidate) -> tuple[Candidate, Heard]:
        """The first candidate, unless other values are measured to sound closer."""
        hearing, player = self._hearing, self._player(first)
        heard = hearing.compare(old, player)
        is_null = (heard.residual_db or 0) < NULL_DB and not heard.is_partial
        if is_null or heard.sound == "alike" or heard.residual_db is None or not first.with_values:
            return first, heard
        best, least, deadline = first, None, time.monotonic() + _MOST_RIVAL_SECONDS
        # Some displays may mislead where others do not, so each value is also tried alone.
        ways = [way for way in enumerate(first.rivals) if way[1] not in first.rivals[: way[0]]]
        singles = [(way, {key: values[key]}) for way, values in ways for key in values]
        for way, rival in (*ways, *singles):
            held = best.loaded.values
            moves = {
                (key, way) for key in rival if not self._new.agree(key, held.get(key), rival[key])
            }
            if moves and moves.isdisjoint(self._survey.misleading):
                least = least or hearing.distance(old, player)
                values = {key: held.get(key, 0.0) for key in first.rivals[0]} | dict(rival)
                with self._trying():
                    other = self._player(candidate := first.with_values(values))
                    if (apart := hearing.distance(old, other)) < _CLEARLY_CLOSER * least:
                        best, least, player = candidate, apart, other
                    elif len(moves) == 1 and _CLEARLY_CLOSER * apart > least:
                        self._survey.misleading |= moves
            if least == 0 or time.monotonic() > deadline:
                break
        return best, heard if best is first else hearing.compare(old, player)

    @contextlib.contextmanager
    def _trying(self) -> Iterator[None]:
        """These settings are only our idea, so their failure is not the preset's."""
        try:
            yield
        except (ConversionError, StateRefusedError, PluginDiedError):
            self._new.forget()

    def _player(self, candidate: Candidate) -> "Player":
        return self._hearing.player(self._new, candidate.converted.preset, candidate.loaded)

    @functools.cached_property
    def _hearing(self) -> "Listener":
        from vstpreset.proof.listening import Listener

        assert self._old
        return Listener(self._old, self._survey, self._must_match)
