"""Converts presets in their plugins, which prove each one."""

from collections.abc import Sequence
from concurrent.futures import Future, wait
from threading import Event

from vstpreset.format.framings.banks import Programs
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.migration.options import ConverterOptions
from vstpreset.migration.routes.migrator import RouteOptions
from vstpreset.migration.routes.open_plugins import OpenPlugins
from vstpreset.migration.routes.thread_pool import PluginPool
from vstpreset.proof.survey import Survey
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted, HeardError
from vstpreset.system.errors import check_cancel
from vstpreset.system.notes import Note
from vstpreset.system.process_pool import default_jobs

# A wait without end would see neither a cancel nor, on Windows, Ctrl-C.
_WAIT_SECONDS = 0.05


class ProvenRoutes:
    def __init__(self, options: ConverterOptions) -> None:
        self._options = options
        self._told: set[PluginPair] = set()
        self._surveys: dict[PluginPair, Survey] = {}
        self._splitter = self._open_plugins(options.cancel)
        self._pool = PluginPool(options.jobs or default_jobs(), self._open_plugins)

    def close(self, is_abrupt: bool) -> None:
        with self._splitter:
            self._pool.close(is_abrupt)

    def split(self, old: PluginClass, bank: Vst2Bank) -> Programs | None:
        return self._splitter.split(old, bank)

    def submit(self, tasks: Sequence[tuple[PluginPair, Preset]]) -> list["Future[Converted]"]:
        return self._pool.submit(tasks)

    def collect(self, pair: PluginPair, future: "Future[Converted]") -> Converted:
        """What a task gave, once it is done. What holds for the whole pair is said only once."""
        while not future.done():
            check_cancel(self._options.cancel)
            wait([future], _WAIT_SECONDS)
        try:
            converted = future.result()
        except HeardError as error:
            notes = (*error.notes, *self._once(pair, error.pair_notes))
            raise HeardError(notes, error.cause, error.heard, ()) from None
        if pair in self._told and not converted.heard:
            return converted._replace(proof="state")  # equal values are then no match
        return converted._replace(notes=converted.notes + self._once(pair, converted.pair_notes))

    def _open_plugins(self, cancel: Event | None) -> OpenPlugins:
        options = self._options
        as_bank, by_audio = options.output_format.takes == "vst2-bank", options.verify == "audio"
        routes = RouteOptions(as_bank, options.resave, by_audio, options.has_html_report)
        return OpenPlugins(options.host_settings, routes, cancel, self._surveys)

    def _once(self, pair: PluginPair, notes: Sequence[Note]) -> tuple[Note, ...]:
        if not notes or pair in self._told:
            return ()
        self._told.add(pair)
        return tuple(notes)
