"""Naming a file that is none of the formats we read."""

import re

from vstpreset.format.source import Source
from vstpreset.system.errors import NotAPresetError
from vstpreset.system.notes import Note
from vstpreset.system.text import wide_encoding

_SIGNATURES = (
    (
        b"version https://git-lfs",
        "a Git LFS pointer; run `git lfs pull` to fetch the file it stands for",
    ),
    (b"\x00\x05\x16\x07", "macOS metadata about the file of the same name without `._`"),
    (b"PK\x03\x04", "a ZIP archive; if it holds presets, unpack it first"),
    (b"Rar!", "a RAR archive; if it holds presets, unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive; if it holds presets, unpack it first"),
    (b"\x1f\x8b", "gzip data of an unknown kind"),
    (b"RIFF", "a RIFF file, such as a WAV"),
    (b"FLhd", "an FL Studio score or automation clip"),
    (b"MThd", "a MIDI file"),
    (b"\xf0", "MIDI system-exclusive data"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"%PDF", "a PDF document"),
    (b"\x7fELF", "a Linux program or plugin"),
    (b"MZ", "a Windows program or plugin"),
    (b"\xcf\xfa\xed\xfe", "a macOS program or plugin"),
    (b"\xca\xfe\xba\xbe", "a macOS program or plugin"),
    (b"bplist", "a property list that names no Audio Unit"),
)
_BARE_STATES = {b"VC2!": "a JUCE plugin's bare state", b"VstW": "a plugin's bare VST3 state"}
_ADVICE = "load it in the program that made it and save a preset from there"


def not_a_preset(source: Source) -> NotAPresetError:
    """The error for this file, which says what it is instead."""
    template = "not a preset but {found}"
    if found := _BARE_STATES.get(source.head[:4]):
        template += "; convert it with `{@from_format=raw}` and a target"
    reason = Note(NotAPresetError.cause, template, found=found or _description(source))
    return NotAPresetError(reason, path=source.path)


def _description(source: Source) -> str:
    head = source.head
    if not head:
        return "an empty file"
    if not head.strip(b"\0"):
        return "a file that begins with nothing but zeros; it may be an unfinished download"
    for signature, description in _SIGNATURES:
        if head.startswith(signature):
            return description
    text = source.head_text
    is_text = (b"\0" not in head or wide_encoding(head)) and not re.search(
        "[\0-\x08\x0e-\x19]", text
    )
    if not is_text:
        return (
            f"binary data starting {repr(head[:12])[1:]}, perhaps a vendor's own format; {_ADVICE}"
        )
    if not text:
        return "blank text"
    if re.match("<(!doctype )?html", text, re.I):
        return "a web page, as a failed download leaves behind; download the file again"
    if text.startswith("<") and (root := re.search(r"<([A-Za-z_][\w:.-]{0,60})", text)):
        return f"XML text with the root <{root[1]}>, perhaps a vendor's own format; {_ADVICE}"
    return f"text starting {text.splitlines()[0][:40]!r}; {_ADVICE}"
