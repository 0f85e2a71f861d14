"""Has the routes propose a candidate for each preset of one pair of plugins, and has it judged."""

import contextlib
import functools
from typing import NamedTuple

from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_ids import ids_of
from vstpreset.format.presets import Preset
from vstpreset.host import Parameter, PluginDiedError, Reading
from vstpreset.migration.routes.parameter_route import ParameterRoute
from vstpreset.migration.routes.state_route import NO_FRAMING, ROUTE_ERRORS, Attempts, StateRoute
from vstpreset.migration.routes.transfer import Source
from vstpreset.proof.judge import Candidate, Judge, Original
from vstpreset.proof.state import StateTest, listed_values
from vstpreset.proof.tester import Values
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted
from vstpreset.system.errors import ConversionError

_ROUNDING = 1e-6


class RouteOptions(NamedTuple):
    as_bank: bool = False
    resave: bool = False
    null_test: bool = False


class Migrator:
    def __init__(
        self, pair: PluginPair, new: StateTest, old: StateTest | None, options: RouteOptions
    ) -> None:
        self._pair, self._options = pair, options
        self._new_test, self._old_test = new, old
        self._new, self._old = new.tester, old.tester if old else None
        self._by_values = ParameterRoute(pair, self._old, self._new)
        self._by_state = StateRoute(
            pair, self._old, new, self._by_values, as_bank=options.as_bank, resave=options.resave
        )
        self._judge = Judge(self._old, self._new, self._propose_initial)
        self._last_framing: dict[object, str] = {}
        self._is_prepared = False

    def migrate(self, preset: Preset, *, keep_renders: bool) -> Converted:
        if not self._pair.is_chosen:
            self._new_test.check_origin(preset)
        attempts = Attempts([], [])
        try:
            if self._old and not self._is_prepared:
                self._old.reset()
                self._by_values.compare_displays(self._source(preset, self._old.initial.values))
                self._is_prepared = True
            original, source = self._read(preset)
            try:
                candidate = self._propose(original, source, attempts)
                converted = self._judge.verdict(
                    original, candidate, by_audio=self._options.null_test, keep_renders=keep_renders
                )
            except ROUTE_ERRORS:
                if not (by_sound := self._judge.first_that_nulls(original, attempts.unproven)):
                    raise
                converted = by_sound
        except PluginDiedError:
            for tester in filter(None, (self._old, self._new)):
                tester.forget()
            raise
        notes = (*self._pair.notes, *converted.notes, *original.notes)
        return converted._replace(notes=notes, plugin_tags=self._pair.new.tags)

    def _read(self, preset: Preset) -> tuple[Original, Source | None]:
        """What the preset means: by the old plugin, or else by the values that it lists."""
        old, inner = self._old, open_envelope(preset) or preset
        if preset.identity == self._pair.new.id and (inner is preset or old is None):
            return Original(preset), None
        values = listed_values(inner)
        if old is None or self._old_test is None:
            return Original(preset), None if values is None else self._source(preset, values)
        own = inner if old.plugin.plugin_class.format == "VST2" else preset
        try:
            if values is None:
                loaded = self._old_test.prove(own).loaded
            elif listed_values(old.initial.preset) is not None:
                loaded = old.offer(own)
            else:
                # Until it has been through a state, a value may be echoed without rounding.
                loaded = old.offer(old.load(own).preset)
        except ROUTE_ERRORS as error:
            note = f"not compared with the old plugin, which cannot load it: {error}"
            if error.cause == "ignored":
                note += " (it may need --settle or --editor)"
            return Original(preset, notes=(note,)), None
        if values is None:
            old.hold(own)
        # Reading back costs the last bit, which a circuit model can amplify to an audible level.
        exact = {
            key: value
            for key, value in (values or {}).items()
            if abs(value - loaded.values.get(key, -1.0)) < _ROUNDING
        }
        return Original(preset, (own, loaded)), self._source(preset, loaded.values | exact)

    def _source(self, preset: Preset, values: Values) -> Source:
        """The old plugin has to hold these values."""
        old = self._old
        if old is None:
            nameless = tuple(Parameter(index, "") for index in range(len(values)))
            return Source(nameless, ids_of(preset)[1], values)
        held = old.now

        @functools.cache
        def shown() -> dict[int, Reading]:
            if old.now is not held:
                old.load(held.preset)
            return {one.parameter.id: one for one in old.plugin.readings()}

        return Source(old.plugin.parameters, ids_of(preset)[1], values, shown)

    def _propose(self, original: Original, source: Source | None, attempts: Attempts) -> Candidate:
        """The state if the new plugin reads it, else the values."""
        preset = original.preset
        kind = (type(preset), listed_values(preset) is None, open_envelope(preset) is None)
        last = self._last_framing.get(kind)
        if source and last == NO_FRAMING:
            # The framings are tried again only if the values leave a question.
            with contextlib.suppress(*ROUTE_ERRORS):
                candidate = self._by_values.propose(original, source)
                if not (candidate.faults or candidate.must_be_heard):
                    return candidate
        label, by_state = self._by_state.propose(original, source, attempts, last)
        if by_state:
            self._last_framing[kind] = label
            return by_state
        reason, cause = str(attempts.errors[0]).rstrip("."), attempts.errors[0].cause
        if source is None:
            if cause == "needs-plugin" and "-plugin" not in reason:
                reason += "; add --from-plugin, so that it can be compared with the old plugin"
            raise ConversionError("; ".join([reason, *original.notes]), cause)
        try:
            candidate = self._by_values.propose(original, source)
        except ROUTE_ERRORS as error:
            if listed_values(preset) is not None:
                raise
            reason = (
                f"loading the preset as it is failed: {reason}; copying the values failed: {error}"
            )
            raise ConversionError(reason, error.cause) from None
        # A preset at the initial values leaves no sign, even in a framing that the plugin reads.
        is_initial = not self._new.changed(candidate.loaded) or bool(
            self._old and original.in_old and not self._old.changed(original.in_old[1])
        )
        if not is_initial:
            self._last_framing.setdefault(kind, NO_FRAMING)
        elif attempts.unproven and self._new.changed(candidate.loaded):
            return candidate._replace(must_be_heard=True)
        return candidate

    def _propose_initial(self) -> Candidate:
        assert self._old
        self._old.reset()
        values, preset = self._old.initial
        original, source = Original(preset), self._source(preset, values)
        by_state = self._by_state.propose(original, source, Attempts([], []), None)[1]
        return by_state or self._by_values.propose(original, source)
