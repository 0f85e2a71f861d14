"""Takes presets from one plugin to another by the first route that can be proven."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias, TypeVar

from vstpreset.format.errors import ConversionError, Error
from vstpreset.format.framings import bare_payload
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.framings.reframe import DOUBTS, new_info
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.host import Plugin, PluginDiedError, Snapshot, StateRefusedError
from vstpreset.migration.offline import Converted
from vstpreset.migration.proving.bench import Bench, listed
from vstpreset.migration.proving.lookup import Couple
from vstpreset.migration.proving.offers import Offer, Offers, plugin_tags
from vstpreset.migration.proving.transfer import Transfers
from vstpreset.migration.results import INCONCLUSIVE, Proof, cause_of


class Wishes(NamedTuple):
    as_bank: bool = False
    resave: bool = False
    null_test: bool = False


class _Original(NamedTuple):
    """A preset, and what it is known to mean."""

    preset: Preset
    values: Mapping[int, float] | None
    for_old: Preset | None = None
    """As the old plugin demonstrably took it."""
    notes: tuple[str, ...] = ()


_Route: TypeAlias = Callable[[_Original], Converted]
_Step = TypeVar("_Step")
_ROUNDING = 1e-6
_SETBACKS = (ConversionError, StateRefusedError)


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
        original = self._study(preset)
        routes = self._routes if original.values is not None else [self._by_state]
        setbacks: dict[_Route, Error] = {}
        for route in routes:
            try:
                converted = route(original)
                if self._wishes.null_test:
                    converted = self._heard(original, converted)
            except _SETBACKS as error:
                setbacks[route] = error
                continue
            notes = (*self._couple.notes, *converted.notes, *original.notes)
            return converted._replace(notes=notes, plugin_tags=plugin_tags(self._couple.new))
        raise self._explained(original, setbacks)

    def _study(self, preset: Preset) -> _Original:
        inner = open_envelope(preset) or preset
        if preset.identity == self._couple.new.id and (inner is preset or self._old is None):
            return _Original(preset, None)
        listed_values = _listed_values(inner)
        if self._old is None:
            return _Original(preset, listed_values)
        own = inner if self._old.plugin.plugin_class.format == "VST2" else preset
        try:
            if listed_values is None:
                loaded = self._old.prove(own).loaded
                self._old.check_not_a_reset(own, loaded)
            else:
                loaded = self._old.load(own)
                if getattr(loaded.preset, "chunk", None) is not None:
                    # Until it has been through a state, a value may be echoed without rounding.
                    loaded = self._old.load(loaded.preset)
        except _SETBACKS as error:
            return _Original(preset, None, notes=(f"the old plugin cannot vouch for it: {error}",))
        # Reading back costs the last bit, which a circuit model can amplify to an audible level.
        exact = {
            key: value
            for key, value in (listed_values or {}).items()
            if abs(value - loaded.values.get(key, -1.0)) < _ROUNDING
        }
        return _Original(preset, loaded.values | exact, own)

    def _takes_state_of(self, old: Bench) -> bool:
        try:
            self._by_state(_Original(old.contrast.preset, None, old.contrast.preset))
        except (*_SETBACKS, PluginDiedError):
            return False
        finally:
            self._last_framing.clear()
        return True

    def _by_state(self, original: _Original) -> Converted:
        problems: list[ConversionError] = []
        setbacks: list[Error] = []
        shape = (type(original.preset), bytes((original.preset.payload or b"")[:4]))
        for offer in self._offers_for(original, shape, problems):
            try:
                converted = self._try(original, offer)
            except _SETBACKS as error:
                setbacks.append(error)
                continue
            self._last_framing[shape] = offer.label
            return converted
        raise [*problems, *setbacks][0]

    def _offers_for(
        self, original: _Original, shape: object, problems: list[ConversionError]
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

    def _try(self, original: _Original, offer: Offer) -> Converted:
        preset, route, notes = offer.reframed
        evidence = self._new.prove(preset)
        notes = tuple(note for note in notes if not note.startswith(DOUBTS))
        proof: Proof = "state"
        is_witnessed = must_be_heard = False
        if original.values is not None:
            transfer = self._transfers.of(original.preset, original.values)
            wanted = transfer.wanted(original.values)
            transfer.check(wanted, evidence.loaded.values)
            is_witnessed = bool(wanted)
            if unpaired := transfer.unpaired(original.values):
                notes += (f"not compared, for want of a pair: {listed(unpaired)}",)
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
        converted = Converted(preset, route, notes, proof)
        # The plugin may have read the setting under another name, or dropped it.
        return (
            self._heard(original, converted)
            if must_be_heard and not self._wishes.null_test
            else converted
        )

    def _is_understood(self, offered: Preset, loaded: Snapshot) -> bool:
        """Whether a guessed framing was read as meant, where no values can be compared."""
        payload = bare_payload(offered) or b""
        own = bare_payload(self._new.initial.preset) or b""
        if payload == bare_payload(loaded.preset) or (any(own[:4]) and payload[:4] == own[:4]):
            return True
        return self._new.given_nonsense != "misreads"

    def _by_parameters(self, original: _Original) -> Converted:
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
        wanted = transfer.wanted(original.values)
        if not wanted:
            raise ConversionError("there are no parameter values to carry over", "empty")
        paired = f"{len(wanted)} parameters paired by {', '.join(transfer.pairing.methods)}"
        notes = (paired, *self._beyond_parameters(original))
        if transfer.rescaled:
            notes += (
                f"carried by amount, since the range changed: {self._new.names(transfer.rescaled)}",
            )
        saved = self._new.set(wanted)
        reloaded = self._check_reloads(saved)
        transfer.check(wanted, reloaded.values)
        return Converted(self._as_saved(saved, original.preset), "parameters", notes, "parameters")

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

    def _beyond_parameters(self, original: _Original) -> tuple[str, ...]:
        """Values alone lose whatever else a state holds, such as a sample or a curve."""
        old, preset = self._old, original.for_old
        if old is None or preset is None or _listed_values(preset) is not None:
            return ()
        whole = old.load(preset)
        settings = {key: whole.values[key] for key in old.settings if key in whole.values}
        if old.set(settings).preset.payload == whole.preset.payload:
            return ()
        from vstpreset.migration.proving.null_test import null_test

        verdict = null_test(_prepared(old, old.load, preset), _prepared(old, old.set, settings))
        if verdict.outcome == "different":
            raise ConversionError(
                f"the preset holds more than parameter values, and the rest can be heard "
                f"({verdict.message})",
                "mismatch",
            )
        if verdict.outcome == "inconclusive":
            return (f"the preset may hold more than these values, and {verdict.message}",)
        return ()

    def _heard(self, original: _Original, converted: Converted) -> Converted:
        from vstpreset.migration.proving.null_test import null_test

        if self._old is None or original.for_old is None:
            note = f"{INCONCLUSIVE}: there is no old plugin to compare with"
            return converted._replace(notes=(*converted.notes, note))
        verdict = null_test(
            _prepared(self._old, self._old.load, original.for_old),
            _prepared(self._new, self._new.load, converted.preset),
            _prepared(self._new, self._new.load_nudged, converted.preset),
        )
        if verdict.outcome == "different":
            raise ConversionError(
                f"{self._new.name} sounds different: {verdict.message}", "mismatch"
            )
        proof = "audio" if verdict.outcome == "same" else converted.proof
        return converted._replace(notes=(*converted.notes, verdict.message), proof=proof)

    def _as_saved(self, snapshot: Snapshot, source: Preset) -> Preset:
        preset = snapshot.preset
        preset.name = source.name
        preset.info.update(new_info(source.info, plugin_tags(self._couple.new)))
        return preset

    def _explained(self, original: _Original, setbacks: Mapping[_Route, Error]) -> ConversionError:
        by_state, by_parameters = setbacks[self._by_state], setbacks.get(self._by_parameters)
        if by_parameters is None:
            return ConversionError(
                "; ".join([str(by_state).rstrip("."), *original.notes]), cause_of(by_state)
            )
        message = str(by_parameters)
        if _listed_values(original.preset) is None and str(by_state) != message:
            message = f"as a state, {str(by_state).rstrip('.')}; by its parameters, {message}"
        return ConversionError(message, cause_of(by_parameters))


def _listed_values(preset: Preset) -> dict[int, float] | None:
    """A VST2 preset's values by index, if it is values and not a chunk."""
    if not isinstance(preset, Vst2Program | Vst2Bank) or preset.chunk is not None:
        return None
    if isinstance(preset, Vst2Program):
        return dict(enumerate(preset.values))
    if len(preset.programs) != 1:
        raise ConversionError(f"the bank holds {len(preset.programs)} programs; give -o a folder")
    return _listed_values(preset.programs[0])


def _prepared(
    bench: Bench, prepare: Callable[[_Step], object], step: _Step
) -> Callable[[], Plugin]:
    def run() -> Plugin:
        prepare(step)
        return bench.plugin

    return run
