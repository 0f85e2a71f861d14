"""The plugins that one thread has open."""

import collections
from typing import Self

from vstpreset.format.errors import Error
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Program
from vstpreset.host import PluginClass, PluginDiedError, PluginError, open_plugin
from vstpreset.migration.offline import Converted
from vstpreset.migration.proving.bench import Bench
from vstpreset.migration.proving.lookup import Couple
from vstpreset.migration.proving.migrator import Migrator, Wishes

# Two couples: enough for a folder that alternates, and no heap of samplers in memory.
_MOST_OPEN = 4


class Workshop:
    def __init__(self, timeout: float, settle: float, wishes: Wishes) -> None:
        self._timeout, self._settle, self._wishes = timeout, settle, wishes
        self._benches: collections.OrderedDict[object, Bench] = collections.OrderedDict()
        self._migrators: dict[Couple, Migrator] = {}
        self._unusable: dict[object, Error] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        while self._benches:
            self._benches.popitem()[1].plugin.close()

    def has_open(self, couple: Couple) -> bool:
        return couple in self._migrators

    def bench(self, plugin: PluginClass, *, bank: bool = False) -> Bench:
        key = (plugin.path, plugin.id, bank)
        if key in self._unusable:  # once is enough for a plugin that hangs as it starts
            raise self._unusable[key].with_traceback(None)
        if key not in self._benches:
            if len(self._benches) == _MOST_OPEN:
                self._migrators.clear()
                self._benches.popitem(last=False)[1].plugin.close()
            try:
                self._benches[key] = self._open(plugin, bank)
            except PluginError as error:
                self._unusable[key] = error
                raise
        self._benches.move_to_end(key)
        return self._benches[key]

    def migrate(self, couple: Couple, preset: Preset) -> Converted:
        if couple not in self._migrators:
            new = self.bench(couple.new, bank=self._wishes.as_bank)
            old, notes = None, couple.notes
            try:
                old = self.bench(couple.old) if couple.old else None
            except PluginError as error:
                notes += (f"the old plugin cannot be used: {error}",)
            self._migrators[couple] = Migrator(couple._replace(notes=notes), new, old, self._wishes)
        return self._migrators[couple].migrate(preset)

    def split(self, old: PluginClass, bank: Vst2Bank) -> list[Vst2Program] | None:
        """The programs in a bank chunk, or None where it is one sound like any program chunk."""
        bench = self.bench(old)
        plugin = bench.plugin
        items = plugin.exportable()
        if len(items) < 2 or plugin.capture(bank=True).payload == plugin.capture().payload:
            return None
        bench.check_not_a_reset(bank, bench.prove(bank).loaded)
        plugin.reset()  # a short bank would keep the other programs of the one before
        bench.load(bank)
        programs = [plugin.export(item) for item in plugin.exportable()]
        return [program for program in programs if isinstance(program, Vst2Program)] or None

    def _open(self, plugin_class: PluginClass, bank: bool) -> Bench:
        plugin = open_plugin(
            plugin_class.path, plugin_class.id, timeout=self._timeout, settle=self._settle
        )
        try:
            try:
                return Bench(plugin, bank=bank)
            except PluginDiedError:
                return Bench(plugin, bank=bank, gentle=True)
        except PluginDiedError as error:
            plugin.close()
            raise type(error)(f"before any preset, as its parameters were tried, {error}") from None
        except BaseException:
            plugin.close()
            raise
