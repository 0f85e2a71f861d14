"""The number by which REAPER's presets name a VST3 plugin."""

from vstpreset.format.class_id import ClassId


def reaper_hash(class_id: ClassId) -> int:
    """32-bit FNV-1a over the id in Windows' byte order, without the top bit."""
    value = 0x811C9DC5
    for byte in class_id.to_bytes(windows_order=True):
        value = (value ^ byte) * 0x01000193 & 0xFFFFFFFF
    return value & 0x7FFFFFFF
