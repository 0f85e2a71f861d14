"""Takes presets from one plugin to another by the first route that can be proven."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from vstpreset.format.errors import ConversionError, Error
from vstpreset.format.framings import bare_payload
from vstpreset.format.framings.reframe import DOUBTS, new_info
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.host import PluginDiedError, Snapshot
from vstpreset.migration.offline import Converted
from vstpreset.migration.proving.bench import Bench
from vstpreset.migration.proving.hearing import check_values_suffice, compare_presets
from vstpreset.migration.proving.lookup import Couple
from vstpreset.migration.proving.offers import Offer, Offers
from vstpreset.migration.proving.original import SETBACKS, Original, listed_values, study
from vstpreset.migration.proving.rig import listed
from vstpreset.migration.proving.transfer import Transfers
from vstpreset.migration.results import INCONCLUSIVE, Proof, cause_of


class Wishes(NamedTuple):
    as_bank: bool = False
    resave: bool = False
    null_test: bool = False


class _Attempt(NamedTuple):
    converted: Converted
    must_be_heard: bool = False
    doubts: Sequence[str] = ()


_Route: TypeAlias = Callable[[Original], _Attempt]


class Migrator:
    def __init__(self, couple: Couple, new: Bench, old: Bench | None, wishes: Wishes) -> None:
        self._couple, self._new, self._old, self._wishes = couple, new, old, wishes
        self._offers = Offers(couple.new, new.initial.preset, as_bank=wishes.as_bank)
        self._transfers = Transfers(couple, old, new, self._offers.model.framing)
        self._last_framing: dict[object, str] = {}
        self._routes: list[_Route] = [self._by_state, self._by_parameters]
        # Tried on the old plugin's own state, not the user's, so that no result hangs on another.
        if old is not None and old.movable and not self._takes_state_of(old):
            self._routes.reverse()

    def migrate(self, preset: Preset) -> Converted:
        if self._old is not None:
            # Making it disturbs both plugins. If it cannot be made, the routes say so.
            with contextlib.suppress(ConversionError):
                self._transfers.of(preset, {})
        original = study(preset, self._old, self._couple.new.id)
        routes = self._routes if original.values is not None else [self._by_state]
        setbacks: dict[_Route, Error] = {}
        for route in routes:
            try:
                converted = self._concluded(original, route(original))
            except SETBACKS as error:
                setbacks[route] = error
                continue
            notes = (*self._couple.notes, *converted.notes, *original.notes)
            return converted._replace(notes=notes, plugin_tags=self._couple.new.tags)
        raise self._explained(original, setbacks)

    def _takes_state_of(self, old: Bench) -> bool:
        try:
            self._by_state(Original(old.contrast.preset, None, old.contrast.preset))
        except (*SETBACKS, PluginDiedError):
            return False
        finally:
            self._last_framing.clear()
        return True

    def _by_state(self, original: Original) -> _Attempt:
        problems: list[ConversionError] = []
        setbacks: list[Error] = []
        shape = (type(original.preset), bytes((original.preset.payload or b"")[:4]))
        for offer in self._offers_for(original, shape, problems):
            try:
                attempt = self._try(original, offer)
            except SETBACKS as error:
                setbacks.append(error)
                continue
            self._last_framing[shape] = offer.label
            return attempt
        raise [*problems, *setbacks][0]

    def _offers_for(
        self, original: Original, shape: object, problems: list[ConversionError]
    ) -> Iterator[Offer]:
        offers = list(self._offers.of(original.preset, problems))
        # After the likeliest, so that a preset which it suits never depends on the one before.
        offers[1:] = sorted(offers[1:], key=lambda one: one.label != self._last_framing.get(shape))
        yield from offers
        if self._old is None or not isinstance(original.for_old, Vst2Program | Vst2Bank):
            return
        # A VST3 state often equals only one of the old plugin's two kinds of chunk.
        for bank in (True, False):
            if getattr(self._old.initial.preset, "chunk", None) is None:
                return
            if original.for_old.chunk is None or bank != isinstance(original.for_old, Vst2Bank):
                self._old.plugin.reset()
                self._old.load(original.for_old)
                saved = self._old.plugin.capture(bank=bank)
                saved.name = original.preset.name
                saved.info.update(original.preset.info)
                for offer in self._offers.of(saved, []):
                    yield offer._replace(label=f"{offer.label}, by way of the old plugin")

    def _try(self, original: Original, offer: Offer) -> _Attempt:
        preset, route, notes = offer.reframed
        evidence = self._new.prove(preset)
        notes = tuple(note for note in notes if not note.startswith(DOUBTS))
        proof: Proof = "state"
        is_witnessed = must_be_heard = False
        doubts: Sequence[str] = ()
        if original.values is not None:
            transfer = self._transfers.of(original.preset, original.values)
            wanted = transfer.wanted(original.values)
            transfer.check(original.values, wanted, evidence.loaded.values)
            doubts = transfer.doubts
            is_witnessed = bool(wanted)
            if unpaired := transfer.unpaired(original.values):
                notes += (f"not compared, for want of a pair: {listed(unpaired)}",)
                # The plugin may have read the setting under another name, or dropped it.
                must_be_heard = transfer.loses_a_setting(original.values)
            elif wanted:
                proof = "parameters"
        if not is_witnessed:
            self._new.check_not_a_reset(preset, evidence.loaded)
            if offer.is_guess and not self._is_understood(preset, evidence.loaded):
                raise ConversionError(
                    f"{self._new.name} takes any bytes for a state, so nothing shows that it "
                    "understood these; --from-plugin gives values to compare with",
                    "needs-plugin",
                )
        is_own = original.preset.identity == self._couple.new.id
        notes += tuple(self._new.warnings(evidence))
        if self._wishes.resave or (evidence.inherited and not is_own):
            self._check_reloads(evidence.loaded)
            preset = self._as_saved(evidence.loaded, original.preset)
            notes += ("written as the plugin saved it",)
        return _Attempt(Converted(preset, route, notes, proof), must_be_heard, doubts)

    def _is_understood(self, offered: Preset, loaded: Snapshot) -> bool:
        """Whether a guessed framing was read as meant, where no values can be compared."""
        payload = bare_payload(offered) or b""
        own = bare_payload(self._new.initial.preset) or b""
        if payload == bare_payload(loaded.preset) or (any(own[:4]) and payload[:4] == own[:4]):
            return True
        return self._new.given_nonsense != "misreads"

    def _by_parameters(self, original: Original) -> _Attempt:
        assert original.values is not None
        transfer = self._transfers.of(original.preset, original.values)
        if unpaired := transfer.unpaired(original.values):
            remedy = "pair them in a --map"
            if self._old is None:
                remedy = f"give the old plugin with --from-plugin, or {remedy}"
            raise ConversionError(
                f"these parameters have no sure counterpart in {self._new.name}: "
                f"{listed(unpaired, 40)}; {remedy}",
                "unpaired",
            )
        transfer.set_switches(original.values)
        wanted = transfer.wanted(original.values)
        if not wanted:
            raise ConversionError("there are no parameter values to carry over", "empty")
        paired = f"{len(wanted)} parameters paired by {', '.join(transfer.pairing.methods)}"
        notes: tuple[str, ...] = (paired,)
        if self._old and original.for_old is not None and listed_values(original.for_old) is None:
            notes += check_values_suffice(self._old, original.for_old)
        if transfer.rescaled:
            notes += (
                f"carried by amount, since the range changed: {self._new.names(transfer.rescaled)}",
            )
        saved = self._new.set(wanted)
        reloaded = self._check_reloads(saved)
        transfer.check(original.values, wanted, reloaded.values)
        preset = self._as_saved(saved, original.preset)
        converted = Converted(preset, "parameters", notes, "parameters")
        return _Attempt(converted, transfer.must_be_heard, transfer.doubts)

    def _check_reloads(self, saved: Snapshot) -> Snapshot:
        """The proof is of the bytes to be written, not of the instance they came from."""
        bench = self._new
        if bench.movable and not bench.stored:
            raise ConversionError(
                f"{bench.name} answers OK but ignores even its own state", "ignored"
            )
        reloaded = bench.reload(saved)
        if any(not bench.agree(key, saved.values, reloaded.values) for key in bench.stored):
            # Either it rounds on loading, or it saves only what differs from its defaults.
            return bench.load(saved.preset)
        return reloaded

    def _concluded(self, original: Original, attempt: _Attempt) -> Converted:
        """With the null test, if it is asked for or nothing else can settle a doubt."""
        converted, must_be_heard, doubts = attempt
        doubt = f"not sure to mean the same: {listed(doubts)}" if doubts else ""
        notes = converted.notes
        if must_be_heard or self._wishes.null_test:
            if self._old is None or original.for_old is None:
                notes += (f"{INCONCLUSIVE}: there is no old plugin to compare with",)
            else:
                verdict = compare_presets(self._old, original.for_old, self._new, converted.preset)
                notes += (verdict.message,)
                if verdict.outcome == "same":
                    return converted._replace(notes=notes, proof="audio")
                if verdict.outcome == "different":
                    message = f"{self._new.name} sounds different: {verdict.message}"
                    if doubt:
                        message += f"; {doubt}; if they do, pair them in a --map"
                    raise ConversionError(message, "mismatch")
        if doubt:
            return converted._replace(notes=(*notes, doubt), proof="state")
        return converted._replace(notes=notes)

    def _as_saved(self, snapshot: Snapshot, source: Preset) -> Preset:
        preset = snapshot.preset
        preset.name = source.name
        preset.info.update(new_info(source.info, self._couple.new.tags))
        return preset

    def _explained(self, original: Original, setbacks: Mapping[_Route, Error]) -> ConversionError:
        by_state, by_parameters = setbacks[self._by_state], setbacks.get(self._by_parameters)
        if by_parameters is None:
            return ConversionError(
                "; ".join([str(by_state).rstrip("."), *original.notes]), cause_of(by_state)
            )
        message = str(by_parameters)
        if listed_values(original.preset) is None and str(by_state) != message:
            message = f"as a state, {str(by_state).rstrip('.')}; by its parameters, {message}"
        return ConversionError(message, cause_of(by_parameters))
