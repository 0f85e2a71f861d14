"""Has the routes propose a candidate for each preset of one pair of plugins, and has it judged."""

import collections
import contextlib
import functools
from collections.abc import Iterable
from typing import NamedTuple

from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Preset
from vstpreset.host import Parameter, PluginDiedError, Reading, Snapshot
from vstpreset.migration.routes.parameter_route import ParameterRoute
from vstpreset.migration.routes.state_route import (
    ROUTE_ERRORS,
    Attempts,
    StateRoute,
    Way,
)
from vstpreset.migration.routes.transfer import OldValues
from vstpreset.proof.judge import Candidate, Judge, Original
from vstpreset.proof.state import StateTest, listed_values
from vstpreset.proof.survey import Survey
from vstpreset.proof.tester import Values
from vstpreset.proof.verdict import Finding, Flaw
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Note

_ROUNDING = 1e-6
_COMPARE = Note(
    "needs-old-plugin", "add {@from_plugin}, so that it can be compared with the old plugin"
)


class RouteOptions(NamedTuple):
    as_bank: bool = False
    resave: bool = False
    null_test: bool = False
    keeps_renders: bool = False


class Migrator:
    def __init__(
        self,
        pair: PluginPair,
        new: StateTest,
        old: StateTest | None,
        options: RouteOptions,
        survey: Survey,
    ) -> None:
        self._pair, self._options = pair, options
        self._new_test, self._old_test = new, old
        self._new, self._old = new.tester, old.tester if old else None
        self._by_values = ParameterRoute(pair, self._old, self._new)
        self._by_state = StateRoute(
            pair, self._old, new, self._by_values, as_bank=options.as_bank, resave=options.resave
        )
        self._judge = Judge(
            self._old,
            self._new,
            self._propose_values,
            survey,
            must_match=options.null_test,
            keeps_renders=options.keeps_renders,
        )
        self._last_framing: dict[object, Way] = {}
        self._misses = collections.Counter[object]()
        self._is_prepared = False

    def migrate(self, preset: Preset) -> Converted:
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
                converted = self._judge.verdict(original, candidate)
            except ROUTE_ERRORS as error:
                if not (by_sound := self._judge.first_that_nulls(original, attempts.unproven)):
                    error.notes += self._pair.notes  # the new plugin may have been a guess
                    raise
                converted = by_sound
        except PluginDiedError:
            for tester in filter(None, (self._old, self._new)):
                tester.forget()
            raise
        notes = (*self._pair.notes, *converted.notes, *original.notes)
        return converted._replace(notes=notes)

    def _read(self, preset: Preset) -> tuple[Original, OldValues | None]:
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
            else:
                loaded = old.offer(own) if listed_values(old.initial.preset) else old.load(own)
        except ROUTE_ERRORS as error:
            template = "not compared with the old plugin, which cannot load it: {reason}"
            if error.cause == "ignored":
                template += " (it may need {@settle} or {@editor=True})"
            note = Note("old-plugin-refused", template, reason=error.message)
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

    def _source(self, preset: Preset, values: Values) -> OldValues:
        """The old side of a transfer. The old plugin has to hold these values."""
        old, vst2_id = self._old, PluginRef.of(preset).vst2_id
        if old is None:
            nameless = tuple(Parameter(index, "") for index in range(len(values)))
            return OldValues(nameless, vst2_id, values)
        held = old.now

        @functools.cache
        def shown() -> dict[int, Reading]:
            if old.now is not held:
                old.load(held.preset)
            return {one.parameter.id: one for one in old.plugin.readings()}

        return OldValues(old.plugin.parameters, vst2_id, values, shown)

    def _propose(
        self, original: Original, source: OldValues | None, attempts: Attempts
    ) -> Candidate:
        """A candidate made of the state if the new plugin reads it, else of the values."""
        preset = original.preset
        kind = (type(preset), listed_values(preset) is None, open_envelope(preset) is None)
        last = self._last_framing.get(kind)
        if source and last is None and (misses := self._misses[kind]):
            # The framings are tried once more, if the values leave a question.
            with contextlib.suppress(*ROUTE_ERRORS):
                candidate = self._by_values.propose(original, source)
                if misses > 1 or not candidate.findings:
                    return candidate
        if found := self._by_state.propose(original, source, attempts, last):
            self._last_framing[kind], by_state = found
            return by_state
        reason, cause = attempts.errors[0].message.without_full_stop(), attempts.errors[0].cause
        if source is None:
            is_advised = any(one.name in ("plugin", "from_plugin") for one in reason.options)
            advice = [_COMPARE] * (cause == "needs-plugin" and not is_advised)
            raise ConversionError([reason, *advice, *original.notes], cause)
        try:
            candidate = self._by_values.propose(original, source)
        except ROUTE_ERRORS as error:
            if listed_values(preset) is not None:
                raise
            template = (
                "loading the preset as it is failed: {state}; copying the values failed: {values}"
            )
            both = Note(error.message.code, template, state=reason, values=error.message)
            raise ConversionError(both, error.cause) from None
        # A preset at the initial values leaves no sign, even in a framing that the plugin reads.
        is_initial = not self._new.changed(candidate.loaded) or bool(
            self._old and original.in_old and not self._old.changed(original.in_old[1])
        )
        if not (is_initial and attempts.unproven):
            self._misses[kind] += 1
        elif self._new.changed(candidate.loaded):
            return candidate.with_findings(Finding(Flaw.DOUBT))
        return candidate

    def _propose_values(self, held: Snapshot, keys: Iterable[int]) -> Candidate:
        source = self._source(held.preset, {key: held.values[key] for key in keys})
        return self._by_values.propose(Original(held.preset), source)
