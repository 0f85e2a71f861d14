"""One preset in memory to another: which plugin it is for, and its state for that plugin."""

import copy
import functools
import threading
from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from vstpreset.format.au import AuPreset
from vstpreset.format.framings.banks import Programs
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.framings.own_state import current_program
from vstpreset.format.plugin_class import PluginFormat
from vstpreset.format.plugin_ref import PluginRef, relation
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset
from vstpreset.migration.options import NATIVE, ConverterOptions
from vstpreset.migration.routes import offline
from vstpreset.resolver import Resolver
from vstpreset.resolver.choice import Choice
from vstpreset.resolver.pairs import PluginPair
from vstpreset.resolver.targets import Target
from vstpreset.results import Converted, Outcome, Result
from vstpreset.system.errors import CancelledError, Error, UsageError
from vstpreset.system.keywords import check_keywords
from vstpreset.system.notes import Note
from vstpreset.system.text.encoding import using_encoding

if TYPE_CHECKING:
    from vstpreset.migration.routes.proven import ProvenRoutes

_FORMATS: dict[str, PluginFormat] = {"vst3": "VST3", "vst2-program": "VST2", "vst2-bank": "VST2"}
_CANCELLED = Note("cancelled", "the conversion was cancelled")


class Plan(NamedTuple):
    """What becomes of all the presets of one plugin."""

    plugin: PluginRef
    """The plugin that they will be for, with any name that is known for it."""
    tags: Mapping[str, str]
    """Those of its tags that are sure, and so may name folders and go into presets."""
    target: Target | None = None
    """What they are re-framed for, unless they stay as they are or there is a `pair`."""
    pair: PluginPair | None = None


class Converter:
    """Converts presets in memory. It takes the options of `convert`, but for those about files.

    It keeps its plugins open from one preset to the next, so use it in a `with` block, or close it.
    """

    def __init__(self, options: ConverterOptions | None = None, /, **keywords: Any) -> None:
        check_keywords("Converter", keywords, [field.name for field in fields(ConverterOptions)])
        if not isinstance(options, ConverterOptions | None):
            raise UsageError("Converter() takes only keywords; give presets to its convert()")
        self._options = options = options or ConverterOptions(**keywords)
        self._output = options.output_format
        self._plans: dict[PluginRef, Plan] = {}
        self._lock = threading.Lock()
        with using_encoding(options.encoding):
            self.resolver = _resolver(options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if routes := vars(self).pop("in_plugins", None):
            routes.close(is_abrupt=kind is not None)

    def close(self) -> None:
        """End its plugins' processes. A later conversion starts new ones."""
        self.__exit__(None)

    def convert(self, preset: Preset) -> tuple[Preset | None, Result]:
        """The new preset, or None if it failed, and the result. The one given is left as it is."""
        if not isinstance(preset, Preset):
            raise UsageError(f"expected a preset, as read() gives, not {type(preset).__name__}")
        with self._lock, using_encoding(self._options.encoding):
            name, plan = preset.name, None
            try:
                plan = self.plan(preset)
                new, route, notes, proof, heard, _ = self._convert(copy.deepcopy(preset), plan)
            except UsageError:
                raise
            except Error as error:
                plugin = self.resolver.named(plugin_of_failure(preset, plan))
                return None, Outcome.of_error("", name, error, plugin, name).result()
            except CancelledError:
                self.__exit__(CancelledError)
                return None, Outcome("", name, None, "skipped", notes=(_CANCELLED,)).result()
        if isinstance(new, Vst2Preset) and self._output.name != "json":
            new.forget_file()
        outcome = Outcome("", name, None, "written", route, proof, notes, None, plan.plugin)
        return new, outcome.with_heard(heard).result()

    def _convert(self, preset: Preset, plan: Plan) -> Converted:
        if plan.pair is None:
            return self.reframe(preset, plan)
        sound, notes = self.with_named_state(preset), list[Note]()
        if isinstance(preset, Vst2Bank) and self._output.takes != "vst2-bank":
            sound, notes = current_program(preset)
            sound.info.update(preset.info)
        (future,) = self.in_plugins.submit([(plan.pair, sound)])
        converted = self.in_plugins.collect(plan.pair, future)
        return with_warnings(preset, converted._replace(notes=(*converted.notes, *notes)))

    # The steps of `convert`, which the pipeline takes one at a time.

    def plan(self, preset: Preset) -> Plan:
        """Raises if the preset has no target. It is worked out once for each plugin."""
        saved_by = PluginRef.of(preset)
        try:
            return self._plans.get(saved_by) or self._plans.setdefault(
                saved_by, self._plan(saved_by)
            )
        except Error:
            open_envelope(preset)  # a damaged state, which hides its plugin, is the better reason
            raise

    def reframe(self, preset: Preset, plan: Plan) -> Converted:
        """The preset for a plan without plugins."""
        preset = self.with_named_state(preset)
        if plan.target is None:
            return with_warnings(preset, offline.as_it_is(preset, self._output))
        return with_warnings(preset, offline.reframed(preset, plan.target, plan.tags, self._output))

    def with_named_state(self, preset: Preset) -> Preset:
        key = self._options.au_key
        if key is None or not isinstance(preset, AuPreset) or self._output == NATIVE:
            return preset
        return preset.with_state(key)

    def split_bank(self, bank: Vst2Bank) -> Programs | None:
        """The programs of an opaque bank, if the old plugin is at hand to take it apart."""
        resolver, saved_by = self.resolver, PluginRef.of(bank)
        if pair := self.plan(bank).pair if self._options.plugin else None:
            spec = pair.new.path if pair.new.id == saved_by.id else None
            old = pair.old or resolver.source_plugin(saved_by, spec)
        else:
            old = resolver.source_plugin(saved_by, resolver.choice_for(saved_by).from_plugin)
        return self.in_plugins.split(old, bank) if old else None

    @functools.cached_property
    def in_plugins(self) -> "ProvenRoutes":
        from vstpreset.migration.routes.proven import ProvenRoutes

        return ProvenRoutes(self._options)

    def _plan(self, saved_by: PluginRef) -> Plan:
        resolver = self.resolver
        if self._options.plugin:
            pair = resolver.pair(saved_by, _FORMATS.get(self._output.takes))
            tags = pair.new.tags | resolver.choice_for(saved_by).target.tags
            return Plan(PluginRef.of(pair.new), tags, pair=pair)
        target = offline.offline_target(saved_by, self._output, resolver)
        if target is None:
            return Plan(resolver.named(saved_by), {})
        plugin = resolver.named(target.plugin)
        if relation(saved_by, plugin).is_related:
            plugin = plugin.named_as(resolver.named(saved_by))
        return Plan(plugin, target.plugin.tags if plugin.class_id else {}, target)


def plugin_of_failure(preset: Preset, plan: Plan | None) -> PluginRef:
    """The target if it is known by name, else the preset's own plugin, which says more."""
    return plan.plugin if plan and plan.plugin.name else PluginRef.of(preset)


def with_warnings(source: Preset, converted: Converted) -> Converted:
    """The converted preset, with the faults of its source's file before its own notes."""
    if not (warnings := source.warnings):
        return converted
    notes = (Note.of(warning, "warning") for warning in warnings)
    return converted._replace(notes=(*notes, *converted.notes))


def _resolver(options: ConverterOptions) -> Resolver:
    """Reads the files that `like` and `map` name."""
    choice = Choice.of(
        options.class_id,
        options.au_id,
        options.like,
        options.plugin,
        options.plugin_class,
        options.from_plugin,
    )
    output = options.output_format
    if output.takes == "vst3" and choice.target.id and not choice.target.class_id:
        template = (
            "a {format} needs a VST3 class id of 32 hex digits, and the target given is a VST2 or "
            "AU plugin; add {@to=fxp}, fxb or aupreset if that was meant"
        )
        raise UsageError(Note("usage", template, format=output.name))
    return Resolver(
        options.db,
        options.timeout,
        choice=choice,
        map_file=options.map,
        store_scans=not options.dry_run,
        notify=options.notify,
        cancel=options.cancel,
    )
