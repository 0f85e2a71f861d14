"""Studio One's files: a ZIP archive with metainfo.xml, and each state as a preset file."""

import functools
import posixpath
import re
from collections.abc import Iterator

from vstpreset.format.containers import Holds, devices
from vstpreset.format.containers.devices import EMBEDDED_SUFFIXES, Device, Findings, title
from vstpreset.format.presets import Omitted, Preset
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import LimitError, within_plugin_limit
from vstpreset.format.streams.xml_stream import Element, Found, elements
from vstpreset.format.streams.zip_archive import Archive, archive_naming, broken_archive_starts_with
from vstpreset.system.errors import FormatError

_META = "metainfo.xml"
_PARTS = "presetparts.xml"
_DEVICE_LISTS = ("Devices/audiosynthfolder.xml", "Devices/audiomixer.xml")
_HOSTED = ("VST", "AudioUnit")
_CATEGORIES = {"AudioSynth": "Instrument"}


def is_song(source: Source) -> bool:
    return _holds(source) == "project"


def is_preset(source: Source) -> bool:
    return _holds(source) == "preset"


def is_multi_preset(source: Source) -> bool:
    return _holds(source) == "presets"


def _holds(source: Source) -> Holds | None:
    archive = archive_naming(source, _META.encode())
    if archive is None:
        return "project" if broken_archive_starts_with(source, rb"metainfo\.xml") else None
    if archive.root_tag(_META) != "MetaInformation":
        return None
    if any(name.startswith(("Devices/", "Song/")) for name in archive.files):
        return "project"
    return "presets" if _PARTS in archive or len(_states(archive)) > 1 else "preset"


def read(source: Source) -> Findings:
    archive = Archive(source.data)
    is_single = is_preset(source)
    for member, device in within_plugin_limit(_devices(archive)):
        if not member:
            yield Omitted.NO_STATE
            continue
        if is_single:
            device = device._replace(name=source.name or device.name)
        yield from device.extract(functools.partial(_state, archive, member))


def _state(archive: Archive, member: str) -> Preset | None:
    return devices.current_program(devices.embedded_file(archive.read(member)))


def _states(archive: Archive) -> list[str]:
    return [name for name in archive.files if name.lower().endswith(EMBEDDED_SUFFIXES)]


def _devices(archive: Archive) -> Iterator[tuple[str, Device]]:
    """Each state's member, and its device. The XML gives only names, so it may be damaged."""
    left = dict.fromkeys(_states(archive))
    for document in filter(archive.__contains__, (*_DEVICE_LISTS, _PARTS, _META)):
        xml = archive.xml(document)
        try:
            for member, device in _slots(xml) if document in _DEVICE_LISTS else _parts(xml):
                is_state = member.lower().endswith(EMBEDDED_SUFFIXES)
                # A preset's other parts are Studio One's own, while `_slots` has left those out.
                is_odd = member not in archive if is_state else document in _DEVICE_LISTS
                if member in left or is_odd:
                    left.pop(member, None)
                    yield member, device
        except FormatError as error:
            if isinstance(error, LimitError):
                raise
    for member in left:
        yield member, Device(_name_in_path(member))


def _slots(xml: Iterator[bytes]) -> Iterator[tuple[str, Device]]:
    """A song's instruments or effects. The member is "" for a plugin that was saved without one."""
    described: dict[Element, dict[str, Element]] = {}
    for element, ancestors in elements(xml, ("Attributes", "String")):
        role = element.get("x:id")
        if role in ("deviceData", "Presets", "presetPath") and ancestors:
            described.setdefault(ancestors[0], {})[role] = element
        elif role == "classInfo" and len(ancestors) > 1:
            described.setdefault(ancestors[1], {})[role] = element
        if parts := described.pop(element, None):
            yield from _slot((element, ancestors), parts)


def _slot(found: Found, parts: dict[str, Element]) -> Iterator[tuple[str, Device]]:
    def part(role: str, attribute: str) -> str:
        return parts[role].get(attribute) if role in parts else ""

    member, plugin = part("presetPath", "text"), part("classInfo", "name")
    is_hosted = part("classInfo", "subCategory").startswith(_HOSTED)
    if member.lower().endswith(EMBEDDED_SUFFIXES) or is_hosted:
        channel = next((each.get("label") for each in found[1] if each.tag.endswith("Channel")), "")
        name = title(channel, part("deviceData", "name") or plugin, part("Presets", "pname"))
        category = _CATEGORIES.get(part("classInfo", "category"), "")
        yield member, Device(name or _name_in_path(member), plugin, "", category)


def _parts(xml: Iterator[bytes]) -> Iterator[tuple[str, Device]]:
    """The plugins of a preset, each a list of attributes."""
    for part, _ in elements(xml, ("PresetPart", "MetaInformation"), ("Attribute",)):
        get = {each.get("id"): each.get("value") for each in part.children}.get
        if member := get("Preset:DataFile"):
            plugin, category = get("Class:Name", ""), _CATEGORIES.get(get("Class:Category", ""), "")
            name = title(get("DeviceSlot:deviceName") or plugin) or _name_in_path(member)
            yield member, Device(name, plugin, get("Class:Vendor", ""), category)


def _name_in_path(member: str) -> str:
    """`Bass - Delay`, from `Presets/Channels/Bass/1 - Delay.fxb`."""
    folder, name = posixpath.split(member)
    channel = posixpath.basename(folder) if folder.startswith("Presets/Channels/") else ""
    return title(channel, re.sub(r"^\d+ - ", "", name.rpartition(".")[0]))
