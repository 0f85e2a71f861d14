"""Reading Info as hosts write it, without an XML parser, which would be 40% of indexing."""

import functools
import re

from vstpreset.system.data import Data

_MAX_SIZE = 8192
_HEAD = re.compile(rb"(?:\xef\xbb\xbf)?(?:<\?xml [ -=?-~]*\?>)?[ \t\r\n]*<MetaInfo>[ \t\r\n]*")
_TEXT = '(?:[^"<&\x00-\x1f]|&amp;)*'
_ATTRIBUTE = re.compile(
    f'id="(?!")({_TEXT})" value="({_TEXT})"(?: type="[a-z]*")?(?: flags="[A-Za-z|]*")?'
    " ?(?:/>|></Attribute>)[ \t\r\n]*"
)


def read_plain_info(data: Data) -> dict[str, str] | None:
    """The tags, or None for anything at all unusual."""
    if not isinstance(data, bytes) or len(data) > _MAX_SIZE:
        return None
    body, end, tail = data.rpartition(b"</MetaInfo>")
    head, *attributes = body.split(b"<Attribute ")
    if not end or tail.strip(b" \t\r\n\0") or not _HEAD.fullmatch(head):
        return None
    values = dict(map(_attribute, attributes))
    return values if len(values) == len(attributes) and "" not in values else None


@functools.lru_cache(maxsize=4096)  # a plugin's presets repeat most of their attributes
def _attribute(element: bytes) -> tuple[str, str]:
    text = element.decode(errors="replace")
    match = _ATTRIBUTE.fullmatch(text)
    if match is None or "\ufffd" in text or "\ufffe" in text or "\uffff" in text:
        return "", ""
    return match[1].replace("&amp;", "&"), match[2].replace("&amp;", "&")
