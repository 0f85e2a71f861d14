"""How far a DAW's file may unpack and nest. docs/daw-files.md states these."""

from vstpreset.format.errors import FormatError

MAX_UNPACKED_SIZE = 2 << 30
ALWAYS_UNPACKED_SIZE = 512 << 20
MAX_RATIO = 200
MAX_DEPTH = 500
MAX_RACK_DEPTH = 16
MAX_TAG_SIZE = 32 << 20
MAX_HELD_ELEMENTS = 500_000


class LimitError(FormatError):
    """The file as a whole is refused, not just one device in it."""

    @classmethod
    def beyond(cls, what: str) -> "LimitError":
        return cls(f"{what}, which is beyond the limit; it is damaged or not made by a DAW")


def check_unpacked_size(size: int, packed_size: int) -> None:
    limit = min(MAX_UNPACKED_SIZE, max(ALWAYS_UNPACKED_SIZE, MAX_RATIO * packed_size))
    if size > limit:
        raise LimitError(
            f"the file unpacks to more than {limit >> 20} MB, the limit for its size; "
            "if it is a real project, save its tracks in several smaller files"
        )


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise LimitError.beyond(f"the file nests more than {MAX_DEPTH} levels deep")
