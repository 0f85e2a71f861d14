"""What a plugin format implements, so that its editor can be put in a window."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

# X11 counts pixels in 16 bits, and no graphics card draws more.
_LONGEST_SIDE = 16384


class Size(NamedTuple):
    """In pixels, or on macOS in points."""

    width: int
    height: int

    @classmethod
    def checked(cls, width: int, height: int) -> "Size | None":
        is_sane = 0 < width <= _LONGEST_SIDE and 0 < height <= _LONGEST_SIDE
        return cls(width, height) if is_sane else None


class KeyEvent(NamedTuple):
    is_down: bool
    character: int
    """A UTF-16 unit, or 0."""
    code: int
    """A virtual key code, or 0. VST2 and VST3 have the same."""
    modifiers: frozenset[str]
    """Of: shift, alt, command (Ctrl, or Cmd on macOS), control (only on macOS)."""


class Frame(Protocol):
    def request_size(self, size: Size) -> bool:
        """Whether the window will take the plugin's size. Any thread may call this."""


class View(ABC):
    """One opening of an editor, and the plugin that runs behind it."""

    block_seconds: float

    @abstractmethod
    def set_frame(self, frame: Frame) -> None: ...

    @abstractmethod
    def attach(self, parent: int) -> None:
        """`parent` is an X11 window, an HWND or an NSView."""

    @abstractmethod
    def close(self) -> None:
        """Also for a view that was never attached."""

    @abstractmethod
    def size(self) -> Size | None: ...

    @abstractmethod
    def set_scale(self, factor: float) -> None: ...

    def can_resize(self) -> bool:
        return False

    def constrain(self, size: Size) -> Size | None:
        """The nearest size that the plugin can have."""
        return None

    def resized(self, size: Size) -> None: ...  # noqa: B027

    def wheel(self, distance: float) -> None: ...  # noqa: B027

    def focus(self, has_focus: bool) -> None: ...  # noqa: B027

    @abstractmethod
    def key(self, key: KeyEvent) -> None: ...

    @abstractmethod
    def idle(self) -> None:
        """Let the editor draw and read its events."""

    @abstractmethod
    def process(self) -> None:
        """Process a block of silence, with the edits made since the last. Also after `close`."""
