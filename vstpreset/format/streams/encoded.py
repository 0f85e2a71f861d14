"""Bytes spelled as hex or base64, decoded piece by piece so that the text is never held whole."""

import binascii
import bisect
import io
import itertools

from vstpreset.system.data import BLOCK_SIZE, Data, blocks
from vstpreset.system.errors import FormatError

_BLANKS = b" \t\r\n"
_DIGITS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_FILLER = _BLANKS + b"="
# Stands for the control characters that XML forbids. A blank would hide damage to a state.
CONTROL = "\x7f"


class Text:
    """Text that arrives in pieces. A fault in it is raised only when its bytes are asked for."""

    def __init__(self) -> None:
        self._decoded = io.BytesIO()

    def add(self, text: str) -> None:
        self._decoded.write(text.replace(CONTROL, " ").encode())

    def result(self) -> bytes:
        return self._decoded.getvalue()


class Digits(Text):
    name: str
    group: int

    def __init__(self) -> None:
        super().__init__()
        self._rest = b""
        self._is_damaged = False

    def add(self, text: str) -> None:
        if self._is_damaged:
            return
        digits = self._rest + text.encode().translate(None, _BLANKS)
        whole = len(digits) - len(digits) % self.group
        self._rest = digits[whole:]
        try:
            self._decoded.write(self._decode(digits[:whole]))
        except binascii.Error:
            self._is_damaged = True

    def spoil(self) -> None:
        self._is_damaged = True

    def result(self) -> bytes:
        if self._is_damaged or self._rest:
            raise FormatError(
                f"its state is not valid {self.name}; the file was edited or is damaged"
            )
        return super().result()

    def _decode(self, digits: bytes) -> bytes:
        raise NotImplementedError


class Hex(Digits):
    name = "hex"
    group = 2

    def _decode(self, digits: bytes) -> bytes:
        return binascii.a2b_hex(digits)


class Base64(Digits):
    """Each piece may end in padding, as REAPER's lines do."""

    name = "base64"
    group = 4

    def _decode(self, digits: bytes) -> bytes:
        return binascii.a2b_base64(digits, strict_mode=True)


class Base64Content:
    """Content for a `Blob`, decoded only where it is asked for. Lines may break anywhere."""

    def __init__(self, text: Data) -> None:
        self._text = text
        counts = []
        for block in blocks(text):
            digits = block.translate(None, _FILLER)
            if digits.translate(None, _DIGITS):
                raise FormatError("a base64 value has characters that do not belong in it")
            counts.append(len(digits))
        self._digits_before = [0, *itertools.accumulate(counts)]
        self.size = self._digits_before[-1] * 3 // 4

    def read(self, start: int, stop: int) -> bytes:
        first, last = start // 3 * 4, -(-stop // 3) * 4
        low = bisect.bisect_right(self._digits_before, first) - 1
        high = bisect.bisect_left(self._digits_before, last)
        digits = self._text[low * BLOCK_SIZE : high * BLOCK_SIZE].translate(None, _FILLER)
        skipped = self._digits_before[low]
        digits = digits[first - skipped : last - skipped]
        if len(digits) % 4 == 1:  # a stray last digit stands for no whole byte
            digits = digits[:-1]
        return binascii.a2b_base64(digits + b"==")[start % 3 :][: stop - start]
