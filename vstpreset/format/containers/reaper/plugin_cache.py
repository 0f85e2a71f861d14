"""How REAPER names plugins, and its cache of the installed ones."""

import functools
import os
import re
from typing import NamedTuple

from vstpreset.format.class_id import ClassId
from vstpreset.format.containers.devices import Device
from vstpreset.format.containers.reaper.fx_record import VstKind
from vstpreset.format.streams.text_stream import decode_lines
from vstpreset.system.data import blocks
from vstpreset.system.files import read_file

# The file's own folder, and enough above it for FXChains/Drums/Kick.RfxChain.
_FOLDERS_SEARCHED = 3
_CACHE_NAME = re.compile(r"reaper-vstplugins[\w-]*\.ini", re.I)
_CACHE_ROW = re.compile(r"=[0-9A-F]*,(-?\d{1,10})(?:\{([0-9A-F]{32})\}?)?,(.*)", re.I)
_TYPE = re.compile(r"(VST3?|AU(?:v3)?)(i?): *")
_REMARK = re.compile(r" \((?:x86|x64|x86_64|arm64|mono|\d+ out|(?:\d+->)?\d+ ?ch)\)$")


class ListedPlugin(NamedTuple):
    name: str = ""
    vendor: str = ""
    kind: VstKind | None = None
    is_instrument: bool = False
    class_id: ClassId | None = None

    @classmethod
    def parse(cls, text: str) -> "ListedPlugin":
        """The plugin in the likes of `VSTi: Name (x86) (Vendor) (16 out)` or `AU: Vendor: Name`."""
        match = _TYPE.match(text)
        kinds: dict[str, VstKind] = {"VST": "VST", "VST3": "VST3"}
        name, vendor = _split_vendor(_without_remarks(text[match.end() if match else 0 :][:500]))
        if match and match[1].startswith("AU") and ": " in name:  # as macOS names them
            vendor, _, name = text[match.end() :][:500].partition(": ")
        kind = kinds.get(match[1]) if match else None
        return cls(_without_remarks(name), vendor, kind, bool(match and match[2]))

    def __str__(self) -> str:
        text = f"{self.kind}{'i' * self.is_instrument}: {self.name}"
        return f"{text} ({self.vendor})" if self.vendor else text

    def device(self, name: str) -> Device:
        return Device(name, self.name, self.vendor, "Instrument" if self.is_instrument else "")


class PluginCache:
    """The reaper-vstplugins*.ini files in and above a file's folder, read when first needed."""

    def __init__(self, path: str | None) -> None:
        self._path = path

    def find(self, kind: VstKind, number: int) -> ListedPlugin | None:
        """The installed plugin of this number. None also where two class ids have that hash."""
        found = [plugins for cache in self._caches if (plugins := cache.get((kind, number)))]
        # A row with a class id says more than one from an old version.
        named = ([plugin for plugin in plugins if plugin.class_id] for plugins in found)
        plugins = next(filter(None, (*named, *found)), [])
        return plugins[0] if len({plugin.class_id for plugin in plugins}) == 1 else None

    @functools.cached_property
    def _caches(self) -> list[dict[tuple[VstKind, int], list[ListedPlugin]]]:
        if self._path is None:
            return []
        caches = []
        folder = os.path.abspath(self._path)
        for _ in range(_FOLDERS_SEARCHED):
            folder = os.path.dirname(folder)
            for name in _cache_names(folder):
                try:
                    status = os.stat(path := os.path.join(folder, name))
                    caches.append(_read_cache(path, status.st_mtime_ns, status.st_size))
                except OSError:
                    continue
        return caches


def _cache_names(folder: str) -> list[str]:
    try:
        return sorted(filter(_CACHE_NAME.fullmatch, os.listdir(folder)))
    except OSError:
        return []


@functools.lru_cache(maxsize=8)
def _read_cache(
    path: str, modified: int, size: int
) -> dict[tuple[VstKind, int], list[ListedPlugin]]:
    plugins: dict[tuple[VstKind, int], list[ListedPlugin]] = {}
    for line in decode_lines(blocks(read_file(path, lazy=True))):
        if row := _CACHE_ROW.search(line):
            # Old versions wrote no class id, so the plugin's file tells the format.
            is_vst3 = row[2] or re.search(r"\.vst3(<-?\d+)?$", line[: row.start()], re.I)
            kind: VstKind = "VST3" if is_vst3 else "VST"
            name, _, remark = row[3].partition("!!!")
            plugin = ListedPlugin.parse(name)._replace(
                kind=kind,
                is_instrument=remark == "VSTi",
                class_id=ClassId(row[2]) if row[2] else None,
            )
            plugins.setdefault((kind, int(row[1]) & 0xFFFFFFFF), []).append(plugin)
    return plugins


def _without_remarks(text: str) -> str:
    while match := _REMARK.search(text):
        text = text[: match.start()]
    return text.strip()


def _split_vendor(text: str) -> tuple[str, str]:
    """The name and the vendor, which is in the last brackets and may have brackets of its own."""
    match = re.fullmatch(r"(.+?) \(((?:[^()]|\([^()]*\))*)\)", text)
    return (match[1], match[2]) if match else (text, "")
