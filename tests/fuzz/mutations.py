"""Changes that keep text well-formed, which flipping bytes seldom does."""

import re

_TOKEN = re.compile(rb'"[^"<>\n]*"|-?\d[\d.]*|(?<=>)[^<>\s]+|\w+')
_PIECE = re.compile(rb"<(\w+)[^<>]*>[^<>]*</\1>|<[^<>]*>|[^\n<]*\n")
_EXTREMES = [
    *b"0 -1 65536 2147483648 4294967296 -2147483649 18446744073709551616 1e39 1e999".split(),
    *b'nan NaN -inf Infinity null true [] {} [[]] [null] {"a":1} %s * .. ~a &#0; &amp;'.split(),
    *(b"", b" ", b"\0", b"\\u0000", b"\\ud800", b"\\r", b"\xff", "²٣İ\ufffe\x85".encode()),
    *(b"9" * 5000, b"0." + b"0" * 400, b"[" * 1200),
]


def reword(data, random):
    """Replaces one word, number or string, or moves one line or element."""
    is_token = random.random() < 0.7
    matches = list((_TOKEN if is_token else _PIECE).finditer(data))
    if not matches:
        return data
    old, other = random.choice(matches), random.choice(matches)[0]
    if not is_token:
        new = random.choice([b"", other, old[0] + other])
    elif random.random() < 0.3:
        new = other
    else:
        new = random.choice(_EXTREMES)
        if old[0].startswith(b'"') and random.random() < 0.7:
            new = b'"%s"' % new
    return data[: old.start()] + new + data[old.end() :]


def stretch(data, random, size):
    """Repeats one part up to `size` bytes, which shows work that grows with the square."""
    matches = list(_PIECE.finditer(data))
    if matches and random.random() < 0.5:
        first = random.randrange(len(matches))
        last = min(first + random.choice([0, 0, 1, 3, 8]), len(matches) - 1)
        start, stop = matches[first].start(), matches[last].end()
    else:
        start = random.randrange(len(data) + 1)
        stop = start + random.choice([1, 1, 2, 3, 4, 8, 20])
    part = data[start:stop] or b" "
    return data[:start] + part * (size // len(part)) + data[start:]
