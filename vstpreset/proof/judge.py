"""Chooses among the candidates that the routes propose for one preset, or refuses them all."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vstpreset.format.framings import bare_payload
from vstpreset.format.presets import Preset
from vstpreset.host import PluginDiedError, Snapshot, StateRefusedError
from vstpreset.proof.tester import Tester, Values, listed
from vstpreset.proof.values import holds_more_than_values
from vstpreset.results import SOUNDS_DIFFERENT, Converted, Heard, HeardError, inconclusive
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

if TYPE_CHECKING:
    from vstpreset.proof.listening import Player

# To displace what the plugin itself made of a state, or what the displays plainly say, a rival
# has to be clearly closer. A smaller gain may only offset some other difference, in this signal.
_CLEARLY_CLOSER, _CLOSER = 0.5, 0.9
_MOST_SINGLE_CHANGES = 16
_SLIGHT_DB = -30.0
# How many times longer to wait for the sound, where a sample or the like may have been lost.
_PATIENCE = 4
_MAY_LACK_STATE = Note(
    "may-lack-state",
    "the preset may hold more than parameter values, such as a sample, and that was not "
    "carried over",
)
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


class Fault(NamedTuple):
    """What speaks against a candidate, unless it is heard to be right."""

    note: Note
    cause: str = "mismatch"


class Candidate(NamedTuple):
    converted: Converted
    loaded: Snapshot
    """The new plugin once it had loaded the bytes to be written."""
    is_native: bool
    """Whether the new plugin read the old state itself, and so has the say on what it means."""
    faults: Sequence[Fault] = ()
    must_be_heard: bool = False
    unsure: Sequence[str] = ()
    """Parameters whose names or displays leave their meaning open."""
    is_guess: bool = False
    """Whether a value may have gone to another parameter, which no difference may excuse."""
    may_lack_state: bool = False
    """Whether it has only the values of a state that holds more."""
    is_bypassed: bool = False
    left_no_sign: bool = False
    rivals: Sequence[Values] = ()
    """Other sets of values that the old ones could mean. The closest in sound is chosen."""
    with_values: "Callable[[Values], Candidate] | None" = None


class Judge:
    """`propose_initial` gives the candidate for the old plugin's initial state."""

    def __init__(
        self, old: Tester | None, new: Tester, propose_initial: Callable[[], Candidate]
    ) -> None:
        self._old, self._new, self._propose_initial = old, new, propose_initial
        self._initial: Player | None = None
        self._pair_notes: tuple[Note, ...] | None = None

    def verdict(
        self, original: Original, candidate: Candidate, *, by_audio: bool, keep_renders: bool
    ) -> Converted:
        """The preset to write. `by_audio` listens to all, and refuses any that sounds different."""
        heard = None
        if original.in_old and (by_audio or candidate.must_be_heard or candidate.faults):
            is_patient = candidate.may_lack_state or self._may_drop_state(original, candidate)
            old = self._in_old(*original.in_old)
            old.patience = _PATIENCE if is_patient else 1
            candidate, heard = self._closest(old, candidate)
            if heard.is_partial and candidate.faults:  # what was lost may be what was left out
                heard = heard._replace(sound="unknown")
            heard = heard if keep_renders else heard._replace(renders=None)
        converted = candidate.converted._replace(heard=heard)
        if heard and heard.sound == "same":
            return converted._replace(proof="audio", notes=(*converted.notes, heard.note))
        faults, sound = list(candidate.faults), heard.sound if heard else "unknown"
        lack = (
            "the old plugin did not load the preset"
            if original.notes
            else "there is no old plugin to compare with"
        )
        remarks = [inconclusive(lack)] * by_audio
        if heard:
            remarks = [heard.note]
        is_refused = sound != "alike" and bool(faults) and not candidate.is_native
        if heard and sound == "different":
            template = "it sounds different in {name}: {heard}"
            remarks = [Note(SOUNDS_DIFFERENT, template, name=self._new.name, heard=heard.note)]
            if candidate.may_lack_state and (lost := self._lost_with_values_alone(original)):
                faults.insert(0, lost)
            difference = self._difference_of_plugins()
            converted = converted._replace(pair_notes=difference)
            is_slight = heard.residual_db is not None and heard.residual_db < _SLIGHT_DB
            if candidate.is_native:
                is_refused = bool(faults) and not difference
            else:
                is_refused = bool(faults) or candidate.is_guess or not (difference or is_slight)
            is_refused |= by_audio
        if candidate.unsure:
            template = "these parameters may mean something else in the new plugin: {names}"
            remarks.append(Note("unsure-parameters", template, names=listed(candidate.unsure)))
        if candidate.may_lack_state and sound == "unknown":
            remarks.append(_MAY_LACK_STATE)
        remarks = [*(fault.note for fault in faults), *remarks]
        if is_refused or (heard and sound != "alike" and candidate.is_bypassed):
            cause = faults[0].cause if faults else "mismatch"
            raise HeardError(remarks, cause, heard, converted.pair_notes)
        notes = (*converted.notes, *remarks)
        return converted._replace(notes=notes, proof="state" if faults else converted.proof)

    def first_that_nulls(self, original: Original, unproven: list[Candidate]) -> Converted | None:
        """The first of these states that nulls, and so was read though it left no sign."""
        if not (original.in_old and unproven):
            return None
        from vstpreset.proof.listening import distance

        old = self._in_old(*original.in_old)
        # The initial sound is also that of a plugin which has ignored the state.
        for candidate in (one for one in unproven if not (old.is_initial and one.left_no_sign)):
            (preset, route, *_), new = candidate.converted, self._in_new(candidate)
            if not distance(old, new) and (heard := self._compare(old, new)).sound == "same":
                return Converted(preset, route, (heard.note,), "audio", heard=heard)
        return None

    def _closest(self, old: "Player", first: Candidate) -> tuple[Candidate, Heard]:
        """The first candidate, unless other values are measured to sound closer."""
        from vstpreset.proof.listening import distance

        player = self._in_new(first)
        heard = self._compare(old, player)
        if heard.sound != "different" or not first.with_values:
            return first, heard
        best, least = first, (start := distance(old, player))
        tried: list[Values] = []

        def consider(values: Values) -> None:
            nonlocal best, least, player
            held = {key: best.loaded.values.get(key) for key in values}
            if (
                not least
                or values in tried
                or all(map(self._new.agree, values, held.values(), values.values()))
            ):
                return
            tried.append(values)
            try:
                assert first.with_values
                rival = self._in_new(candidate := first.with_values(values))
                if (apart := distance(old, rival)) < _CLOSER * least:
                    best, least, player = candidate, apart, rival
            except (ConversionError, StateRefusedError, PluginDiedError):
                self._new.forget()  # a rival is only our idea, so this is not the preset's failure

        for values in first.rivals:
            consider(values)
        # Some displays may mislead where others do not, so each value is also tried alone.
        singles = {
            (key, value)
            for values in first.rivals
            for key, value in values.items()
            if not all(self._new.agree(key, value, other.get(key)) for other in first.rivals)
        }
        for key, value in sorted(singles)[: 2 * _MOST_SINGLE_CHANGES]:
            consider(
                {one: best.loaded.values.get(one, 0.0) for one in first.rivals[0]} | {key: value}
            )
        is_open = first.unsure and not first.is_native
        if best is first or (not is_open and least > _CLEARLY_CLOSER * start):
            return first, heard
        again = self._compare(old, player)
        # On a plugin that drifts, one take of a rival can be closer by chance.
        is_closer = again.sound != "different" or (again.residual_db or 0) < (
            heard.residual_db or 0
        )
        return (best, again) if is_closer else (first, heard)

    def _may_drop_state(self, original: Original, candidate: Candidate) -> bool:
        assert self._old
        assert original.in_old
        is_kept = bare_payload(candidate.loaded.preset) == bare_payload(candidate.converted.preset)
        return not is_kept and holds_more_than_values(self._old, original.in_old[0])

    def _difference_of_plugins(self) -> tuple[Note, ...]:
        """A note if the two sound different whatever the preset, else nothing."""
        if self._pair_notes is not None:
            return self._pair_notes
        self._pair_notes = ()
        try:
            # As they start, first: a state that is always misread would differ too.
            old, fresh = self._initial_player(), self._new.initial
            heard = self._compare(old, _player(self._new, fresh.preset, fresh))
            if heard.sound not in ("same", "alike"):  # they may just have other defaults
                heard = self._closest(old, self._propose_initial())[1]
        except (ConversionError, StateRefusedError, PluginDiedError):
            self._new.forget()
            return ()
        if heard.sound == "different":
            template = (
                "the old and the new {name} sound different even in their initial state, "
                "with no preset loaded ({heard})"
            )
            self._pair_notes = (
                Note("plugins-differ", template, name=self._new.name, heard=heard.note),
            )
        return self._pair_notes

    def _lost_with_values_alone(self, original: Original) -> Fault | None:
        """A fault if the old plugin itself sounds different with only the preset's values."""
        assert self._old
        assert original.in_old
        preset, loaded = original.in_old
        alone = self._old.set(
            {key: loaded.values[key] for key in self._old.settings if key in loaded.values}
        )
        heard = self._compare(self._in_old(preset, loaded), self._in_old(alone.preset, alone))
        return Fault(_LACKS_STATE) if heard.sound == "different" else None

    def _compare(self, old: "Player", new: "Player") -> Heard:
        from vstpreset.proof.listening import compare

        return compare(old, new, self._initial_player())

    def _in_old(self, preset: Preset, loaded: Snapshot) -> "Player":
        assert self._old
        return _player(self._old, preset, loaded)

    def _in_new(self, candidate: Candidate) -> "Player":
        return _player(self._new, candidate.converted.preset, candidate.loaded)

    def _initial_player(self) -> "Player":
        assert self._old
        self._initial = self._initial or self._in_old(self._old.initial.preset, self._old.initial)
        return self._initial


def _player(tester: Tester, preset: Preset, loaded: Snapshot) -> "Player":
    from vstpreset.proof.listening import Player

    return Player(tester, preset, loaded)
