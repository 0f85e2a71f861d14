"""A preset's tags: the attributes of the Info chunk."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from typing import TYPE_CHECKING, Any

from vstpreset.format.plain_info import read_plain_info
from vstpreset.system.data import Data
from vstpreset.system.errors import FormatError, UsageError
from vstpreset.system.notes import Note
from vstpreset.system.text import decode_file, wide_encoding
from vstpreset.system.text.file_text import FileText

if TYPE_CHECKING:
    from lxml.etree import _Element

MAX_INFO_SIZE = 1 << 20

_ELEMENTS = ("{*}Attribute", "{*}Attr")
_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n'
# The types and flags that Cubase gives these attributes.
_TYPES = {"MediaRating": "int", "VST3PresetVersion": "int"}
_FLAGS = {
    "MediaType": "writeProtected",
    "PlugInName": "writeProtected",
    "PlugInCategory": "writeProtected",
    "PlugInVendor": "writeProtected",
    "GuessedFraming": "hidden",
    "VST3PresetVersion": "hidden|writeProtected",
    "VST3UniqueID": "hidden|writeProtected",
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPED = re.compile('[&<>"\t\n\r]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")


class Info(MutableMapping[str, str]):
    """Attribute ids to values. Editing keeps the types, flags and elements it does not know.

    Characters that XML cannot hold are stored as U+FFFD.
    """

    # Most tags are never read from a file, and making them should cost next to nothing.
    _stored: Data | None = None
    _stored_values: Mapping[str, str] = {}
    _warning: Note | None = None
    _broken = False
    _text: str | None = None
    _guess: FileText | None = None
    _name = ""

    def __init__(self, values: Mapping[str, str] | None = None) -> None:
        self._values: dict[str, str] = {}
        if type(values) is Info:
            self._values = values._values.copy()
        elif values:
            for key, value in values.items():
                self[key] = value

    @classmethod
    def from_bytes(cls, data: Data) -> "Info":
        """Read an Info chunk. A broken one gives what can be saved of it, and a `warning`."""
        info = cls()
        info._stored = data
        if (plain := read_plain_info(data)) is not None:
            info._values = plain
        elif (root := info._parse()) is not None:
            for element in root.iter(_ELEMENTS):
                # What is recovered from broken XML may have characters that XML cannot hold.
                if key := _NOT_XML.sub("\ufffd", element.get("id", "")):
                    info._values.setdefault(key, _NOT_XML.sub("\ufffd", element.get("value", "")))
        info._stored_values = info._values.copy()
        return info

    @property
    def warning(self) -> Note | None:
        """What was wrong with the chunk, or had to be guessed."""
        guess = self.guess_in(self._name)
        if self._warning and guess:
            return Note.joining((self._warning, guess))
        return self._warning or guess

    def note(self, warning: Note) -> None:
        """Have `warning` say this, unless the chunk has a fault of its own."""
        self._warning = self._warning or warning

    def note_guess(self, text: FileText, name: str) -> None:
        """Have `warning` say that the encoding of the preset's name or tags was guessed."""
        self._guess, self._name = text, name

    def guess_in(self, *texts: str) -> Note | None:
        """A warning, if the tags or these texts still hold characters that were guessed."""
        if self._guess is None:
            return None
        return self._guess.warning((*texts, *self._values, *self._values.values()))

    @property
    def broken(self) -> bool:
        """Whether an edit would drop parts of the chunk that could not be read."""
        return self._broken

    @property
    def changed(self) -> bool:
        return self._values != self._stored_values

    def __getitem__(self, key: str) -> str:
        return self._values[key]

    def __setitem__(self, key: str, value: str) -> None:
        if not (isinstance(key, str) and isinstance(value, str) and key):
            raise UsageError(f"a tag needs a name and a value, both text, not {key!r}: {value!r}")
        self._values[_NOT_XML.sub("\ufffd", key)] = _NOT_XML.sub("\ufffd", value)

    def update(self, other: Any = (), /, **more: str) -> None:
        if type(other) is Info and not more:  # its texts have been checked
            self._values |= other._values
        else:
            super().update(other, **more)

    def __delitem__(self, key: str) -> None:
        del self._values[key]

    def __contains__(self, key: object) -> bool:
        return key in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Info({self._values!r})"

    def as_dict(self) -> dict[str, str]:
        return self._values.copy()

    def copy(self) -> "Info":
        twin = Info()
        vars(twin).update(vars(self), _values=self._values.copy())
        return twin

    def to_bytes(self) -> bytes:
        """The chunk: the bytes it was read from while unchanged, else UTF-8 XML."""
        if self._stored is not None and not self.changed:
            return bytes(self._stored)
        chunk = self._rewritten()
        if len(chunk) > MAX_INFO_SIZE:
            raise FormatError(
                f"the tags would take more than {MAX_INFO_SIZE >> 20} MB; shorten them"
            )
        return chunk

    def _rewritten(self) -> bytes:
        root = self._parse()
        if root is None:
            return _new_chunk(tuple(self._values.items()))
        if not self._broken:
            return self._edit(root)
        known = {
            item.get("id"): {key: text for key in ("type", "flags") if (text := item.get(key))}
            for item in root.iter(_ELEMENTS)
        }
        return _chunk(_line(key, value, known.get(key, {})) for key, value in self._values.items())

    def _parse(self) -> "_Element | None":
        if not self._stored:
            return None
        from vstpreset.format.streams.xml_tree import parse_xml

        if len(self._stored) > MAX_INFO_SIZE:
            self._broken = True
            self._warning = Note(
                "broken-tags",
                "Info is larger than {size} MB and was not read",
                size=MAX_INFO_SIZE >> 20,
            )
            return None
        if self._text is None:  # once, since an edit may come when another encoding is named
            self._text = self._decode(bytes(self._stored))
        text = self._text
        try:
            return parse_xml(text)
        except FormatError as error:
            if not text.strip("\0 \t\r\n"):
                return None
            self._broken = True
            self._warning = Note(
                "broken-tags",
                "Info is broken, so tags may be missing: {reason}",
                reason=error.reason,
            )
        try:
            return parse_xml(_BARE_AMPERSAND.sub("&amp;", text), recover=True)
        except FormatError:
            return None

    def _decode(self, data: bytes) -> str:
        if not wide_encoding(data):  # what follows a C string's end says nothing of its encoding
            data = data.lstrip(b"\0").partition(b"\0")[0]
        text, file = decode_file(data)
        if file.guessed:
            self._guess = file
        elif file.is_detected:
            self._warning = Note(
                "detected-encoding",
                "Info is not UTF-8 and names no code page; it was read as {encoding}",
                encoding=file.title,
            )
        return text

    def _edit(self, root: "_Element") -> bytes:
        from lxml import etree

        for element in list(root.iter(_ELEMENTS)):
            key, parent = element.get("id"), element.getparent()
            if key in self._values:
                if self._values[key] != self._stored_values.get(key):
                    element.set("value", self._values[key])
            elif key and parent is not None and not len(element):
                parent.remove(element)
            elif key:  # others are inside it
                del element.attrib["id"]
        for key, value in self._values.items():
            if key not in self._stored_values:
                kind, flags = _TYPES.get(key, "string"), _FLAGS.get(key, "")
                etree.SubElement(root, "Attribute", id=key, value=value, type=kind, flags=flags)
        if root.find("*/*/*") is None:  # the tabs would grow with the depth
            etree.indent(root, "\t")
        return f"{_DECLARATION}{etree.tostring(root.getroottree(), encoding='unicode')}\n".encode()


@functools.lru_cache(maxsize=64)  # a conversion gives thousands of presets the same tags
def _new_chunk(items: tuple[tuple[str, str], ...]) -> bytes:
    return _chunk(_line(key, value, {}) for key, value in items)


def _chunk(lines: Iterable[str]) -> bytes:
    return f"{_DECLARATION}<MetaInfo>\n{''.join(lines)}</MetaInfo>\n".encode()


def _line(key: str, value: str, known: Mapping[str, str]) -> str:
    kind = _escape(known.get("type", _TYPES.get(key, "string")))
    flags = _escape(known.get("flags", _FLAGS.get(key, "")))
    key, value = _escape(key), _escape(value)
    return f'\t<Attribute id="{key}" value="{value}" type="{kind}" flags="{flags}"/>\n'


def _escape(text: str) -> str:
    text = _NOT_XML.sub("\ufffd", text)
    return _ESCAPED.sub(lambda match: _ESCAPES.get(match[0]) or f"&#{ord(match[0])};", text)
