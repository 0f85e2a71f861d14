"""Walks the sources and gives each file its place in the mirrored tree.

Names are settled from the listing alone, in sorted order, so that workers need not agree on
anything and a rerun gives the same ones.
"""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vstpreset.format.containers import CONTAINERS, GENERIC_SUFFIXES
from vstpreset.system.errors import Error, FileError, NotAPresetError
from vstpreset.system.files import system_path
from vstpreset.system.folders import entries, is_folder
from vstpreset.system.names import UniqueNames, collision_key, safe_name
from vstpreset.system.paths import true_path

PRESET_SUFFIXES = frozenset(suffix for one in CONTAINERS for suffix in one.suffixes)
_PROMISING_SUFFIXES = PRESET_SUFFIXES - GENERIC_SUFFIXES


class SourceFile(NamedTuple):
    path: str
    folder: str
    """Where its output goes."""
    stem: str
    """The name of its output, without a suffix."""
    subfolder: str
    """The name of the folder for its outputs, should it hold several presets."""
    is_named: bool
    """Whether the user named it, and so expects a preset of it."""
    suffix: str
    """Its own, in lower case."""

    def is_failure(self, error: Error) -> bool:
        """False for what merely lies in a folder and never promised to be a preset."""
        if self.is_named or self.suffix in _PROMISING_SUFFIXES:
            return True
        return not isinstance(error, NotAPresetError) and os.path.isfile(system_path(self.path))


class Unlistable(NamedTuple):
    path: str
    error: FileError


class _Folder(NamedTuple):
    path: str
    real: str


class _Level(NamedTuple):
    """One output folder, which several source folders and named files may share."""

    output: str
    folders: list[_Folder]
    named: list[str]


class _Listed(NamedTuple):
    """A file before its output has a name. Those that sort first get the plain names."""

    is_unpromising: bool
    name: str
    path: str
    is_named: bool
    is_in_place: bool
    stem: str
    suffix: str


class Walk:
    """With no `destination`, outputs go beside the sources. Unless `unique`, names may collide."""

    def __init__(
        self, destination: str | None, output_suffixes: tuple[str, ...], *, unique: bool = True
    ) -> None:
        self._destination = destination
        self._output_suffixes = output_suffixes
        self._unique = unique
        self._visited: set[str] = set()
        self._source_folders: dict[str | None, list[str]] = {}
        """Their names, by the folder that they are in."""

    def files(self, sources: Sequence[str]) -> Iterator[SourceFile | Unlistable]:
        by_real_path = {true_path(source): source for source in reversed(sources)}
        levels: dict[str, _Level] = {}
        for real, source in reversed(by_real_path.items()):
            is_tree = os.path.isdir(system_path(source))
            if is_tree and self._destination:
                parent, name = os.path.split(real)
                self._source_folders.setdefault(parent, []).append(name)
            beside = source if is_tree else os.path.dirname(source)
            output = beside if self._destination is None else self._destination
            level = levels.setdefault(output, _Level(output, [], []))
            if is_tree:
                level.folders.append(_Folder(source, real))
            else:
                level.named.append(source)
        self._visited = set(by_real_path)
        if self._destination:
            self._visited.add(true_path(self._destination))
        for level in levels.values():
            # A stack, since a tree may be deeper than Python's recursion goes.
            pending = [level]
            while pending:
                below: list[_Level] = []
                yield from self._level(pending.pop(), below)
                pending += reversed(below)

    def hides_sources(self, sources: Sequence[str]) -> bool:
        """Whether the destination lies in a source folder and has presets of other formats."""
        home = true_path(self._destination) if self._destination else ""
        folders = [true_path(source) for source in sources]
        is_below = any(home.startswith(os.path.join(folder, "")) for folder in folders)
        return is_below and home not in folders and self._holds_sources(home)

    def _level(self, level: _Level, below: list[_Level]) -> Iterator[SourceFile | Unlistable]:
        """The files of one output folder. The levels of its subfolders are added to `below`."""
        output = level.output
        real_output = true_path(output) if output or self._destination is None else None
        files = [
            _listed(os.path.basename(path), path, True, _real_parent(path) == real_output)
            for path in level.named
        ]
        real_named = {(_real_parent(path), os.path.basename(path)) for path in level.named}
        subfolders: dict[str, list[str]] = {}
        kept_names = set[str]()
        for folder, real in level.folders:
            try:
                listing = entries(folder)
            except OSError as error:
                yield Unlistable(folder, FileError.wrapping(error, "list the folder", folder))
                continue
            prefix, is_in_place = os.path.join(folder, ""), real == real_output
            for entry in listing:
                name = entry.name
                if is_folder(entry):
                    subfolders.setdefault(name, []).append(prefix + name)
                    kept_names.update([name] if is_in_place else ())
                elif not real_named or (real, name) not in real_named:
                    files.append(_listed(name, prefix + name, False, is_in_place))

        files.sort()
        stems = {collision_key(file.stem) for file in files} if kept_names else set()
        folder_names, file_names = UniqueNames(), UniqueNames()
        # Pack/Pack, mirrored in the folder above, would land in Pack and be read by the next run.
        for name in sorted(set(self._source_folders.get(real_output, ())) - kept_names):
            folder_names.claim(name)
        for name in sorted(subfolders):
            folders = list(self._unvisited(subfolders[name]))
            if name not in kept_names:
                below.append(
                    _Level(os.path.join(output, self._claim(folder_names, name)), folders, [])
                )
                continue
            # Converting in place: a bank's folder from the last run must not push it aside.
            if collision_key(name) in stems and any(
                self._holds_sources(one.path) for one in folders
            ):
                folder_names.claim(name)
            below.append(_Level(os.path.join(output, name), folders, []))
        for _, _, path, is_named, is_in_place, stem, suffix in files:
            if is_in_place and suffix in self._output_suffixes:
                yield SourceFile(path, output, stem, stem, is_named, suffix)
            else:
                stem = subfolder = safe_name(stem)
                if self._unique:
                    stem, subfolder = file_names.claim(stem), folder_names.claim(stem)
                yield SourceFile(path, output, stem, subfolder, is_named, suffix)

    def _claim(self, names: UniqueNames, name: str) -> str:
        return names.claim(safe_name(name)) if self._unique else safe_name(name)

    def _unvisited(self, paths: list[str]) -> Iterator[_Folder]:
        for path in paths:
            if (real := true_path(path)) not in self._visited:
                self._visited.add(real)
                yield _Folder(path, real)

    def _holds_sources(self, folder: str) -> bool:
        files = (one for one in files_under([folder]) if isinstance(one, SourceFile))
        wanted = PRESET_SUFFIXES.difference(self._output_suffixes)
        return any(file.suffix in wanted for file in files)


def files_under(paths: Sequence[str]) -> Iterator[SourceFile | Unlistable]:
    """The named files in the order given, and those in the named folders."""
    for path in paths:
        yield from Walk("", (), unique=False).files([path])


def _listed(name: str, path: str, is_named: bool, is_in_place: bool) -> _Listed:
    stem, _, suffix = name.rpartition(".")
    stem, suffix = (stem, "." + suffix.lower()) if stem else (name, "")
    return _Listed(
        suffix not in _PROMISING_SUFFIXES, name, path, is_named, is_in_place, stem, suffix
    )


def _real_parent(path: str) -> str:
    return true_path(os.path.dirname(path))
