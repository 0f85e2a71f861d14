"""Saving a plugin's programs, list items or units, each as a preset file."""

import collections
import contextlib
import functools
import os
from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

from vstpreset.authoring.setup import Setup, prepare
from vstpreset.format import Preset, Vst2Bank, Vst3Preset, read
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import Exportable, Plugin, PluginDiedError, PluginError, StateRefusedError
from vstpreset.host.description import ExportKind
from vstpreset.library.installing import install_folder
from vstpreset.proof.state import StateTest
from vstpreset.proof.tester import Tester
from vstpreset.results import Outcome, Proof
from vstpreset.system.data import sha256
from vstpreset.system.errors import ConversionError, Error, FileError, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.names import UniqueNames, flat_name, safe_name
from vstpreset.system.notes import Note
from vstpreset.system.saving import save
from vstpreset.system.temporary_files import TemporaryFileCleaner

KEPT = Note("kept", "this plugin's preset of that name is there already; {@force=True} replaces it")

# The remedies that `convert` gives for other causes would not help here.
_CAUSES = ("crash", "hang", "file")


class ExportOptions(NamedTuple):
    folder: str | None
    """None is the plugin's folder in the User location."""
    what: ExportKind = "programs"
    setup: Setup = Setup()
    """The state to export from, such as a bank."""
    force: bool = False
    dry_run: bool = False
    flat: bool = False


class Export:
    """`open_witness` opens a second instance, in which each program is proven by loading it."""

    def __init__(
        self, plugin: Plugin, options: ExportOptions, open_witness: Callable[[], Plugin]
    ) -> None:
        self._plugin, self._ref = plugin, PluginRef.of(plugin.plugin_class)
        self._options = options
        self._open_witness = open_witness
        self._witness = contextlib.ExitStack()
        self._folder = self._destination()
        self._cleaner = TemporaryFileCleaner()
        self.warnings = prepare(plugin, options.setup).warnings
        """Complete once `results` has ended."""
        self._is_prepared = True
        self.items = plugin.exportable(options.what)
        self._states: dict[int, list[bytes]] = collections.defaultdict(list)

    def results(self) -> Generator[Outcome, None, None]:
        source = self._plugin.plugin_class.path
        stems = file_stems(self.items, flat=self._options.flat)
        with self._witness:
            for item, stem in zip(self.items, stems, strict=True):
                try:
                    yield self._export(item, os.path.join(self._folder, stem))
                except Error as error:
                    failure = Outcome.of_error(source, item.name, error, self._ref, stem)
                    yield failure._replace(cause=error.cause if error.cause in _CAUSES else "other")
        self._warn_of_sameness()

    def _destination(self) -> str:
        about, folder = self._plugin.plugin_class, self._options.folder
        if folder is None:
            if about.format != "VST3":
                template = (
                    "{@install=True} is for VST3 presets, and {path} is a {format} plugin. "
                    "Export with {@destination}, then run `convert {@install=True}` on that folder."
                )
                raise UsageError(Note("usage", template, path=about.path, format=about.format))
            folder = install_folder(about.vendor, about.name)
        if os.path.isfile(system_path(folder)):
            raise FileError("cannot write: it is a file, and a folder is needed", path=folder)
        return folder

    def _export(self, item: Exportable, stem: str) -> Outcome:
        options = self._options
        outcome = functools.partial(
            Outcome, self._plugin.plugin_class.path, item.name, plugin=self._ref
        )
        # Factory programs do not change, so a rerun need not wait for the plugin again.
        if not options.force and options.setup.preset is None and (kept := self._earlier(stem)):
            self._note_state(item, kept)
            return outcome(stem + _suffix(kept), "skipped", notes=(KEPT,))
        preset = self._capture(item)
        self._note_state(item, preset)
        proof, caveats = self._prove(preset) if item.kind == "programs" else ("none", [])
        path = stem + _suffix(preset)
        status, remark = save(
            path,
            preset.to_data(),
            force=options.force,
            dry_run=options.dry_run,
            cleaner=self._cleaner,
        )
        remarks = (remark,) if remark else ()
        if status == "skipped":
            return outcome(path, status, notes=remarks)
        return outcome(path, status, "capture", proof, (*caveats, *remarks))

    def _earlier(self, stem: str) -> Preset | None:
        about = self._plugin.plugin_class
        for suffix in (".vstpreset",) if about.format == "VST3" else (".fxp", ".fxb"):
            with contextlib.suppress(Error):
                preset = read(stem + suffix)
                is_part = isinstance(preset, Vst3Preset) and preset.program_id is not None
                if preset.identity == about.id and is_part == (self._options.what != "programs"):
                    return preset
        return None

    def _capture(self, item: Exportable) -> Preset:
        try:
            if not self._is_prepared:
                prepare(self._plugin, self._options.setup)
                self._is_prepared = True
            return self._plugin.export(item)
        except PluginDiedError:
            self._is_prepared = False
            raise

    def _prove(self, preset: Preset) -> tuple[Proof, list[Note]]:
        if self._test is None:
            return "none", []
        try:
            trial = self._test.prove(preset)
        except (StateRefusedError, ConversionError) as error:
            template = (
                "it does not load again: {reason}. If the plugin loads presets slowly, add "
                "`{@settle=2}`."
            )
            reason = error.message.without_full_stop()
            raise ConversionError(Note(error.cause, template, reason=reason)) from None
        return "state", self._test.warnings(preset, trial)

    @functools.cached_property
    def _test(self) -> StateTest | None:
        try:
            plugin = self._witness.enter_context(self._open_witness())
            return StateTest(self._witness.enter_context(Tester(plugin)))
        except PluginError as error:
            template = "the presets could not be tested by loading them: {reason}"
            self.warnings.append(Note("untested", template, reason=error.message))
            return None

    def _note_state(self, item: Exportable, preset: Preset) -> None:
        if item.kind != "unit-data":
            self._states[item.owner_id].append(sha256(preset.payload or b""))

    def _warn_of_sameness(self) -> None:
        groups = {item.owner_id: item.group for item in self.items}
        for list_id, states in self._states.items():
            if len(states) > 1 and len(set(states)) == 1:
                where = f" of {groups[list_id]!r}" if groups[list_id] else ""
                template = (
                    "all {count:,} programs{where} came out identical. They may be blank slots; if "
                    "the plugin changes program slowly, run this again with `{@settle=2} "
                    "{@force=True}`"
                )
                self.warnings.append(Note("identical", template, count=len(states), where=where))


def file_stems(items: Sequence[Exportable], *, flat: bool = False) -> list[str]:
    """A relative path for each item. It depends on the plugin's lists alone, so reruns agree."""
    folder_names, names = UniqueNames(), UniqueNames()
    folders: dict[int, str] = {}
    stems = []
    for item in items:
        if item.group and item.owner_id not in folders:
            folders[item.owner_id] = folder_names.claim(safe_name(item.group, "Programs"))
        fallback = f"Unit {item.owner_id}" if item.kind == "unit-data" else f"Program {item.number}"
        parts = [*filter(None, [folders.get(item.owner_id)]), safe_name(item.name, fallback)]
        stems.append(names.claim(flat_name(parts) if flat else os.path.join(*parts)))
    return stems


def _suffix(preset: Preset) -> str:
    if isinstance(preset, Vst3Preset):
        return ".vstpreset"
    return ".fxb" if isinstance(preset, Vst2Bank) else ".fxp"
