"""Picking elements out of XML of any size, in flat memory.

This is expat, not lxml: a tree would hold a sampler's state as text, at twice its size, and only
expat can be told to pass over all other text without calling back.
"""

import contextlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NoReturn
from xml.parsers import expat

from vstpreset.format.streams import limits
from vstpreset.format.streams.encoded import CONTROL, Digits, Text
from vstpreset.format.streams.text_stream import decode_blocks
from vstpreset.system.errors import FormatError

_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*+", re.S)
_TAG = re.compile(r"<([A-Za-z_][\w.:-]*)")
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_TO_STAND_IN = bytes.maketrans(_CONTROLS, CONTROL.encode() * len(_CONTROLS))
_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)(?:#(\d{1,8});|#x([0-9a-fA-F]{1,8});)?")
_LONGEST_REFERENCE = 12
_PIECE_SIZE = 1 << 17
_OVERLAP = 64


def root_tag(text: str) -> str:
    """The name of the root element, given the start of a file; "" if it is not XML."""
    prolog = _PROLOG.match(text)
    tag = _TAG.match(text, prolog.end() if prolog else 0)
    return tag[1] if tag else ""


class Element:
    """An element with those of its children that were kept."""

    __slots__ = ("_index", "_indexed", "attributes", "children", "content", "descendants", "tag")

    def __init__(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag
        self.attributes = attributes
        self.children: list[Element] = []
        self.content: Text | None = None
        self.descendants = 0
        self._index: dict[str, Element]
        self._indexed = 0

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").replace(CONTROL, " ")

    def find(self, *path: str) -> "Element":
        """The first child of each tag in turn. What is missing is an empty element with no tag."""
        element = self
        for tag in path:
            element = element._first(tag)
        return element

    def named(self, name: str) -> "Element":
        """As `find`, by the `name` attribute."""
        return self._first("@" + name)

    def _first(self, key: str) -> "Element":
        """The first child of this key. An open element is asked for each device, so it indexes."""
        if not self.children:
            return _MISSING
        if not self._indexed:
            self._index = {}
        for child in self.children[self._indexed :]:
            self._index.setdefault(child.tag, child)
            self._index.setdefault("@" + child.get("name"), child)
        self._indexed = len(self.children)
        return self._index.get(key, _MISSING)

    @property
    def data(self) -> bytes:
        return self.content.result() if self.content else b""

    @property
    def text(self) -> str:
        return self.data.decode().strip()


_MISSING = Element("", {})
Found = tuple[Element, tuple[Element, ...]]


def elements(
    blocks: Iterable[bytes],
    wanted: Collection[str],
    kept: Collection[str] = (),
    contents: Mapping[str, type[Text]] | None = None,
) -> Iterator[Found]:
    """Each `wanted` element as it ends, with its ancestors from the nearest to the root.

    A parent holds on to a child that is `kept`, or that has `contents` and is not itself wanted.
    """
    picker = _Picker(wanted, kept, contents or {})
    fault = None
    try:
        for block in _in_pieces(_mended(decode_blocks(blocks))):
            picker.feed(block)
            while picker.found:
                yield picker.found.pop(0)
            if picker.is_finished:
                return
        picker.finish()
        if not picker.is_finished:
            fault = FormatError("the XML stops before its end; the file was cut short")
    except _MalformedError as error:
        if not picker.is_finished:
            fault = error
    finally:
        picker.close()
    yield from picker.found
    if fault:
        raise fault


class _MalformedError(FormatError):
    pass


class _Picker:
    def __init__(
        self, wanted: Collection[str], kept: Collection[str], contents: Mapping[str, type[Text]]
    ) -> None:
        self.found: list[Found] = []
        self.is_finished = False
        self._wanted = frozenset(wanted)
        self._kept = frozenset(contents).difference(wanted).union(kept)
        self._contents = contents
        self._open: list[Element] = []
        self._held = 0
        self._state: Element | None = None
        """The open element that holds hex or base64."""
        self._damage: _MalformedError | None = None
        """Set while the rest of a damaged state is being passed over."""
        self._tail = b""
        self._earlier_lines = 0
        self._restart()

    def _restart(self) -> None:
        """A new parser, inside the elements that are open."""
        opening = "".join([f"<{element.tag}>" for element in self._open]).encode()
        self._fed = len(opening)
        self._parser = parser = expat.ParserCreate("utf-8", intern=None)
        # Since 2.6, expat may put input off, and so report a fault after its block has gone.
        if set_deferral := getattr(parser, "SetReparseDeferralEnabled", None):
            set_deferral(False)
        parser.Parse(opening)
        parser.buffer_text = True
        parser.buffer_size = 1 << 16
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration

    def feed(self, block: bytes) -> None:
        while block := self._after_damage(block):
            self._fed += len(block)
            try:
                self._parser.Parse(block)
            except expat.ExpatError as error:
                block = self._abandon_state(error, self._tail + block)
            else:
                self._tail = (self._tail + block[-_OVERLAP:])[-_OVERLAP:]
                self._check_tag_size()
                return

    def finish(self) -> None:
        """An older Python cannot stop a newer expat from putting input off until the end."""
        if not self._damage:
            with contextlib.suppress(expat.ExpatError):
                self._parser.Parse(b"", True)

    def _abandon_state(self, error: expat.ExpatError, recent: bytes) -> bytes:
        """The input from the fault on. Malformed XML inside a state costs that state alone."""
        self._earlier_lines += error.lineno - 1
        reason = f"{expat.ErrorString(error.code)} in line {self._earlier_lines + 1}"
        self._damage = _MalformedError(f"the XML is malformed: {reason}")
        # expat points into an end tag that it did not expect, not at its start.
        start = self._parser.ErrorByteIndex - len(b"</") - (self._fed - len(recent))
        if self._state is None or start < 0:
            raise self._damage from error
        _spoil(self._state)
        del self._open[self._open.index(self._state) + 1 :]
        self._tail = b""
        self._earlier_lines -= recent.count(b"\n", start, start + len(b"</"))
        return recent[start:]

    def _after_damage(self, block: bytes) -> bytes:
        if self._damage is None or self._state is None:
            return block
        self._earlier_lines += block.count(b"\n")
        block, tag = self._tail + block, re.escape(self._state.tag.encode())
        match = re.search(rb"(</%b>)|<%b[\s>]" % (tag, tag), block)
        if match is None:
            self._tail = block[-_OVERLAP:]
            return b""
        if not match[1]:  # its end is lost, and this is another device's state
            raise self._damage
        self._earlier_lines -= block.count(b"\n", match.start())
        self._damage, self._tail = None, b""
        self._restart()
        return block[match.start() :]

    def _check_tag_size(self) -> None:
        if self._fed - self._parser.CurrentByteIndex > limits.MAX_TAG_SIZE:
            size = limits.MAX_TAG_SIZE >> 20
            raise limits.LimitError.beyond(f"one XML tag is longer than {size} MB")

    def close(self) -> None:
        """Break the cycle through the parser, which would keep the last state in memory."""
        self._parser.StartElementHandler = self._parser.EndElementHandler = None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes)
        self._open.append(element)
        if len(self._open) > limits.MAX_DEPTH:
            limits.check_depth(len(self._open))
        if self._state:
            _spoil(self._state)
        elif tag in self._contents:
            element.content = self._contents[tag]()
            self._state = element if isinstance(element.content, Digits) else None
            self._parser.CharacterDataHandler = element.content.add

    def _end(self, tag: str) -> None:
        ancestors = self._open
        element = ancestors.pop()
        if element.content:
            self._state = None
            outer = ancestors[-1].content if ancestors else None
            self._parser.CharacterDataHandler = outer.add if outer else None
        if tag in self._wanted:
            self.found.append((element, tuple(reversed(ancestors))))
        if not ancestors:
            self.is_finished = True
        elif tag in self._kept:
            ancestors[-1].children.append(element)
            ancestors[-1].descendants += 1 + element.descendants
            self._held += 1
            if self._held > limits.MAX_HELD_ELEMENTS:
                count = limits.MAX_HELD_ELEMENTS
                raise limits.LimitError.beyond(f"a device has more than {count} XML elements")
        else:
            self._held -= element.descendants


def _spoil(state: Element) -> None:
    if isinstance(state.content, Digits):
        state.content.spoil()


def _refuse_declaration(*_: object) -> NoReturn:
    raise FormatError("the XML declares entities or default values, which are not read")


def _in_pieces(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Smaller blocks, since what is found in one waits in memory. expat reads a cut tag twice."""
    for block in blocks:
        start = 0
        while (stop := block.find(b"<", start + _PIECE_SIZE)) >= 0:
            yield block[start:stop]
            start = stop
        yield block[start:]


def _mended(texts: Iterable[str]) -> Iterator[bytes]:
    """UTF-8 without what hosts copy in from plugins' names: control characters and bare `&`."""
    rest = ""
    is_start = True
    for text in texts:
        text, rest = rest + text, ""
        if is_start:
            text = text.lstrip("\0 \t\r\n")
            is_start = not text
        if "&" in text:
            last = text.rfind("&", -_LONGEST_REFERENCE)
            if last >= 0 and ";" not in text[last:]:
                text, rest = text[:last], text[last:]
            text = _AMPERSAND.sub(_mend_reference, text)
        text = text.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
        yield text.encode().translate(_TO_STAND_IN)
    yield rest.replace("&", "&amp;").encode()


def _mend_reference(match: re.Match[str]) -> str:
    if match[0] == "&":
        return "&amp;"
    code = int(match[1]) if match[1] else int(match[2], 16)
    is_legal = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code < 0x110000
    return match[0] if is_legal or code in (9, 10, 13) else CONTROL
