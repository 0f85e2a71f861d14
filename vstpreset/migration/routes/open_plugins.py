"""The plugins that one thread has open."""

import collections
import contextlib
from collections.abc import Iterator
from threading import Event
from typing import Self

from vstpreset.format.framings.banks import Programs
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.host import Plugin, PluginClass, PluginDiedError, PluginError
from vstpreset.migration.routes.migrator import Migrator, RouteOptions
from vstpreset.proof.state import StateTest
from vstpreset.proof.survey import Survey
from vstpreset.proof.tester import Tester
from vstpreset.resolver.pairs import PluginPair
from vstpreset.results import Converted
from vstpreset.system.cache import OutcomeCache
from vstpreset.system.errors import CancelledError, Error
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note

# Two pairs: enough for a folder that alternates, and no heap of samplers in memory.
_MOST_OPEN = 4


class OpenPlugins:
    def __init__(
        self,
        settings: HostSettings,
        options: RouteOptions,
        cancel: Event | None = None,
        surveys: dict[PluginPair, Survey] | None = None,
    ) -> None:
        self._surveys = {} if surveys is None else surveys
        self._settings, self._options, self._cancel = settings, options, cancel
        self._tests: collections.OrderedDict[object, StateTest] = collections.OrderedDict()
        self._migrators: dict[PluginPair, Migrator] = {}
        self._opened = OutcomeCache()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._tests:
            self._close_oldest()

    def has_open(self, pair: PluginPair) -> bool:
        return pair in self._migrators

    def state_test(self, plugin: PluginClass, *, bank: bool = False) -> StateTest:
        key = (plugin.path, plugin.id, bank)
        if key not in self._tests and len(self._tests) == _MOST_OPEN:
            self._close_oldest()
        self._tests[key] = self._opened.get(key, lambda: self._open(plugin, bank))
        self._tests.move_to_end(key)
        return self._tests[key]

    def migrate(self, pair: PluginPair, preset: Preset) -> Converted:
        if pair not in self._migrators:
            new = self.state_test(pair.new, bank=self._options.as_bank)
            old, notes = None, pair.notes
            try:
                old = self.state_test(pair.old) if pair.old else None
            except PluginError as error:
                template = "the old plugin cannot be used: {reason}"
                notes += (Note("old-plugin-unusable", template, reason=error.message),)
            survey = self._surveys.setdefault(pair, Survey())
            self._migrators[pair] = Migrator(
                pair._replace(notes=notes), new, old, self._options, survey
            )
        return self._migrators[pair].migrate(preset)

    def split(self, old: PluginClass, bank: Vst2Bank) -> Programs | None:
        """The programs in a bank chunk, or None where it is one sound like any program chunk."""
        test = self.state_test(old)
        tester, plugin = test.tester, test.tester.plugin
        if (
            len(plugin.exportable()) < 2
            or plugin.capture(bank=True).payload == plugin.capture().payload
        ):
            return None
        test.prove(bank)
        tester.load(bank)  # a short bank would keep the other programs of the one before
        items = plugin.exportable()

        def programs() -> Iterator[Vst2Program | Error]:
            for item in items:
                try:
                    tester.hold(bank)
                    program = plugin.export(item)
                    assert isinstance(program, Vst2Program)
                    yield program
                except PluginError as error:
                    tester.forget()
                    yield error

        return len(items), programs()

    def _open(self, plugin_class: PluginClass, bank: bool) -> StateTest:
        plugin = Plugin(plugin_class.path, plugin_class.id, self._settings, self._cancel)
        try:
            return StateTest(Tester(plugin, bank=bank))
        except BaseException as error:
            plugin.close()
            if isinstance(error, PluginDiedError):
                template = "before any preset was loaded, {reason}"
                raise type(error)(Note(error.cause, template, reason=error.message)) from None
            raise

    def _close_oldest(self) -> None:
        self._migrators.clear()
        key, test = self._tests.popitem(last=False)
        self._opened.forget(key)
        with contextlib.suppress(CancelledError), test.tester.plugin:
            test.tester.put_back()
