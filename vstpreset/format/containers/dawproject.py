"""DAWproject: a ZIP archive with project.xml, whose plugins point at preset files in it."""

import functools
import posixpath

from vstpreset.format.containers import devices
from vstpreset.format.containers.devices import Device, Findings, title
from vstpreset.format.presets import Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import within_plugin_limit
from vstpreset.format.streams.xml_stream import Element, elements
from vstpreset.format.streams.zip_archive import Archive, archive_naming, broken_archive_starts_with

_PROJECT = "project.xml"
# Drafts from before version 1.0 describe the project in JSON.
_DRAFT = ("project.json", "metadata.json")
_PLUGINS = ("Vst2Plugin", "Vst3Plugin", "AuPlugin")
_OTHER_PLUGIN = "ClapPlugin"


def recognises(source: Source) -> bool:
    archive = archive_naming(source, _PROJECT.encode(), _DRAFT[0].encode())
    if archive is None:
        return broken_archive_starts_with(source, rb"(project|metadata)\.xml")
    if _PROJECT not in archive:
        return all(name in archive for name in _DRAFT)
    if "metadata.xml" in archive:
        return True
    root = archive.root_tag(_PROJECT)
    return archive.names[0] == _PROJECT if root is None else root == "Project"


def read(source: Source) -> Findings:
    archive = Archive(source.data)
    if _PROJECT not in archive and _DRAFT[0] in archive:
        return _loose_presets(archive)
    return _plugins(source, archive)


@devices.keeps_partial
def _plugins(source: Source, archive: Archive) -> Findings:
    picked = elements(archive.xml(_PROJECT), (*_PLUGINS, _OTHER_PLUGIN), ("State",))
    for plugin, ancestors in within_plugin_limit(picked):
        if plugin.tag == _OTHER_PLUGIN:
            yield Omitted.OTHER_FORMAT
            continue
        holders = (each.get("name") for each in ancestors if each.tag in ("Track", "Channel"))
        track = next(filter(None, holders), "")
        name = title(track, plugin.get("deviceName"), plugin.get("name"))
        category = "Instrument" if plugin.get("deviceRole") == "instrument" else ""
        device = Device(name, plugin.get("deviceName"), plugin.get("deviceVendor"), category)
        yield from device.extract(functools.partial(_state, source, archive, plugin.find("State")))


def _state(source: Source, archive: Archive, state: Element) -> Preset | None:
    path = state.get("path")
    if not path:
        return None
    if state.get("external") in ("true", "1"):
        return devices.embedded_file(devices.file_beside(source, path))
    return _member(archive, path)


def _loose_presets(archive: Archive) -> Findings:
    for member in archive.names:
        if member.lower().endswith(devices.EMBEDDED_SUFFIXES):
            device = Device(posixpath.basename(member).rpartition(".")[0])
            yield from device.extract(functools.partial(_member, archive, member))


def _member(archive: Archive, name: str) -> Preset | None:
    return devices.embedded_file(archive.read(name))
