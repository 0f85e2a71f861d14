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
from vstpreset.system.paths import true_child, true_path

PRESET_SUFFIXES = frozenset(suffix for one in CONTAINERS for suffix in one.suffixes)
_PROMISING_SUFFIXES = PRESET_SUFFIXES - GENERIC_SUFFIXES


class SourceFile(NamedTuple):
    path: str
    folder: str = ""
    """Where its output goes."""
    stem: str = ""
    """The name of its output, without a suffix."""
    subfolder: str = ""
    """The name of the folder for its outputs, should it hold several presets."""
    is_named: bool = False
    """Whether the user named it, and so expects a preset of it."""
    suffix: str = ""
    """Its own, in lower case."""
    error: FileError | None = None
    """Why it cannot be listed, if it is a folder."""

    def is_failure(self, error: Error) -> bool:
        """False for what merely lies in a folder and never promised to be a preset."""
        if self.is_named or self.error or self.suffix in _PROMISING_SUFFIXES:
            return True
        return not isinstance(error, NotAPresetError) and os.path.isfile(system_path(self.path))


class _Folder(NamedTuple):
    path: str
    real: str


class _Level(NamedTuple):
    """One output folder, which several source folders and named files may share."""

    output: _Folder
    folders: list[_Folder]
    named: list[str]


class Walk:
    """With no `destination`, outputs go beside the sources. Unless `unique`, names may collide."""

    def __init__(
        self, destination: str | None, output_suffixes: tuple[str, ...], *, unique: bool = True
    ) -> None:
        self._destination = destination
        self._output_suffixes = output_suffixes
        self._unique = unique
        self._visited: set[str] = set()
        self._source_folders: dict[str, list[str]] = {}
        """Their names, by the folder that they are in."""

    def files(self, sources: Sequence[str]) -> Iterator[SourceFile]:
        by_real_path = {true_path(source): source for source in reversed(sources)}
        levels: dict[str, _Level] = {}
        for real, source in reversed(by_real_path.items()):
            is_tree = os.path.isdir(system_path(source))
            if is_tree and self._destination:
                parent, name = os.path.split(real)
                self._source_folders.setdefault(parent, []).append(name)
            beside = source if is_tree else os.path.dirname(source)
            output = beside if self._destination is None else self._destination
            if output not in levels:
                real_output = "" if self._destination == "" else true_path(output)
                levels[output] = _Level(_Folder(output, real_output), [], [])
            if is_tree:
                levels[output].folders.append(_Folder(source, real))
            else:
                levels[output].named.append(source)
        self._visited = set(by_real_path)
        if self._destination:
            self._visited.add(true_path(self._destination))
        # A stack, since a tree may be deeper than Python's recursion goes.
        pending = list(reversed(levels.values()))
        while pending:
            files, below = self._level(pending.pop())
            yield from files
            pending += reversed(below)

    def hides_sources(self, sources: Sequence[str]) -> bool:
        """Whether the destination lies in a source folder and has presets of other formats."""
        if not (self._destination and os.path.isdir(system_path(self._destination))):
            return False
        home, folders = true_path(self._destination), list(map(true_path, sources))
        is_below = any(home.startswith(os.path.join(folder, "")) for folder in folders)
        return is_below and home not in folders and self._holds_sources(home)

    def _level(self, level: _Level) -> tuple[list[SourceFile], list[_Level]]:
        """The files of one output folder, and the levels of its subfolders."""
        output, real_output = level.output
        real_named = {
            (true_path(os.path.dirname(path)), os.path.basename(path)): path for path in level.named
        }
        # Each has its name and path, whether the user named it, and whether it is in `output`.
        found = [
            (name, path, True, real == real_output) for (real, name), path in real_named.items()
        ]
        subfolders: dict[str, list[_Folder]] = {}
        files, kept_names = [], set[str]()
        for folder, real in level.folders:
            try:
                listing = entries(folder)
            except OSError as error:
                files.append(
                    SourceFile(folder, error=FileError.wrapping(error, "list the folder", folder))
                )
                continue
            prefix, is_in_place = os.path.join(folder, ""), real == real_output
            for entry in listing:
                name = entry.name
                if is_folder(entry):
                    subfolders.setdefault(name, []).append(
                        _Folder(prefix + name, true_child(real, name))
                    )
                    kept_names.update([name] if is_in_place else ())
                elif not real_named or (real, name) not in real_named:
                    found.append((name, prefix + name, False, is_in_place))

        stems = {collision_key(_split(name)[0]) for name, *_ in found} if kept_names else set()
        folder_names, below = UniqueNames(), []
        # Pack/Pack, mirrored in the folder above, would land in Pack and be read by the next run.
        for name in sorted(set(self._source_folders.get(real_output, ())) - kept_names):
            folder_names.claim(name)
        for name in sorted(subfolders):
            folders = [one for one in subfolders[name] if self._is_new(one)]
            if name not in kept_names:
                name = folder_names.claim(safe_name(name)) if self._unique else safe_name(name)
            # Converting in place: a bank's folder from the last run must not push it aside.
            elif collision_key(name) in stems and any(
                self._holds_sources(one.path) for one in folders
            ):
                folder_names.claim(name)
            mirror = _Folder(
                os.path.join(output, name), real_output and true_child(real_output, name)
            )
            below.append(_Level(mirror, folders, []))
        return files + self._placed(found, output, folder_names), below

    def _placed(
        self, found: list[tuple[str, str, bool, bool]], output: str, folder_names: UniqueNames
    ) -> list[SourceFile]:
        """The files with their outputs' names. Those with a preset's suffix get the plain ones."""
        listed = []
        for name, path, is_named, is_in_place in found:
            stem, suffix = _split(name)
            # What is its own output keeps its name.
            new = None if is_in_place and suffix in self._output_suffixes else safe_name(stem)
            listed.append(
                (suffix not in _PROMISING_SUFFIXES, name, path, is_named, stem, suffix, new)
            )
        listed.sort()
        stems = subfolders = [new for _, _, _, _, _, _, new in listed if new]
        if self._unique:
            stems, subfolders = UniqueNames().claim_all(stems), folder_names.claim_all(stems)
        each_stem, each_subfolder = iter(stems), iter(subfolders)
        return [
            SourceFile(path, output, next(each_stem), next(each_subfolder), is_named, suffix)
            if new
            else SourceFile(path, output, stem, stem, is_named, suffix)
            for _, _, path, is_named, stem, suffix, new in listed
        ]

    def _is_new(self, folder: _Folder) -> bool:
        is_new = folder.real not in self._visited
        self._visited.add(folder.real)
        return is_new

    def _holds_sources(self, folder: str) -> bool:
        wanted = PRESET_SUFFIXES.difference(self._output_suffixes)
        return any(file.suffix in wanted for file in files_under([folder]))


def files_under(paths: Sequence[str]) -> Iterator[SourceFile]:
    """The named files in the order given, and those in the named folders."""
    for path in paths:
        yield from Walk("", (), unique=False).files([path])


def _split(name: str) -> tuple[str, str]:
    stem, _, suffix = name.rpartition(".")
    return (stem, "." + suffix.lower()) if stem else (name, "")
