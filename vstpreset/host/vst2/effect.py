"""One instance of a VST2 plugin: its life cycle and its plain calls."""

from collections.abc import Iterable

from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.errors import PluginError, PluginLoadError
from vstpreset.host.trace import calling
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Op
from vstpreset.host.vst2.callback import Host, address, dispatcher
from vstpreset.host.worker.native import NULL, Native, ffi, narrow_text, pointer_to
from vstpreset.host.worker.shared_library import SharedLibrary

_NAMES = {operation: operation.name.encode() for operation in Op}
# The interface allows 8 to 64 bytes for a text, and hardly any plugin keeps to that.
_TEXT_SIZE = 1024
# Plugins read chunks as C strings, and so past their end.
_CHUNK_PADDING = 16
_ENDLESS_TAIL = (1 << 31) - 1


class Effect:
    def __init__(self, library: SharedLibrary, member_id: int, setup: AudioSetup) -> None:
        """`member_id` says which plugin of a shell is wanted; 0 is the binary's own."""
        self.setup = setup
        self.host = dispatcher.newest = Host(library.path.parent, member_id, setup)
        self.struct = _create(library)
        dispatcher.by_effect[address(self.struct)] = self.host
        self.running = False
        self._offered: Native = None
        self.call(Op.effOpen)
        self.call(Op.effSetSampleRate, real=setup.sample_rate)
        self.call(Op.effSetBlockSize, value=setup.block_size)
        self.has_editor = self.has(abi.HAS_EDITOR)
        """Some do not declare theirs, and say so only when it is opened."""

    def close(self) -> None:
        self.stop()
        self.call(Op.effClose)
        dispatcher.by_effect.pop(address(self.struct), None)

    def start(self) -> None:
        if not self.running:
            self.call(Op.effMainsChanged, value=1)
            self.call(Op.effStartProcess)
            self.running = True

    def stop(self) -> None:
        if self.running:
            self.running = False
            self.call(Op.effStopProcess)
            self.call(Op.effMainsChanged, value=0)

    def call(
        self, operation: Op, index: int = 0, value: int = 0, data: Native = NULL, real: float = 0.0
    ) -> int:
        calling(_NAMES[operation])
        answer = self.struct.dispatch(self.struct, operation, index, value, data, real)
        # Every answer we use has 32 bits, and some 64-bit ports leave rubbish in the rest.
        return int(ffi.cast("int32_t", answer))

    def ask_text(self, operation: Op, index: int = 0, value: int = 0) -> tuple[int, str]:
        """The answer and the text. Many plugins give a text and yet answer 0."""
        buffer = ffi.new("char[]", _TEXT_SIZE)
        return self.call(operation, index, value, buffer), narrow_text(buffer).strip()

    def text(self, operation: Op, index: int = 0) -> str:
        return self.ask_text(operation, index)[1]

    def tell(self, operation: Op, text: bytes, index: int = 0) -> int:
        return self.call(operation, index, data=_padded(text, _TEXT_SIZE))

    def can(self, *abilities: bytes) -> bool:
        return any(self.tell(Op.effCanDo, ability) > 0 for ability in abilities)

    def has(self, flag: int) -> bool:
        return bool(self.struct.flags & flag)

    def value(self, index: int) -> float:
        calling(b"getParameter")
        value: float = self.struct.get_parameter(self.struct, index)
        return value

    def values(self, indices: Iterable[int] | None = None) -> tuple[float, ...]:
        """All of them by default. They are read many times a preset, so as one traced call."""
        struct, get = self.struct, self.struct.get_parameter
        wanted = range(struct.parameter_count) if indices is None else indices
        calling(b"getParameter")
        return tuple([get(struct, index) for index in wanted])

    def set_value(self, index: int, value: float) -> None:
        calling(b"setParameter")
        self.struct.set_parameter(self.struct, index, value)

    def set_values(self, values: Iterable[tuple[int, float]]) -> None:
        """Set each in turn, and once more those that a later one moved, as a mode switch may."""
        taken = []
        for index, value in values:
            self.set_value(index, value)
            taken.append((index, value, self.value(index)))
        for index, value, reading in taken[:-1]:
            if self.value(index) != reading:
                self.set_value(index, value)

    def chunk(self, bank: bool) -> bytes:
        """The bank's or the program's chunk. Empty where the plugin has none of that kind."""
        if not self.has(abi.HAS_CHUNKS):
            return b""
        place = ffi.new("char**")
        size = self.call(Op.effGetChunk, int(not bank), data=place)
        if size < 0:
            raise PluginError(f"would not save its state (it gave the size {size}).")
        return bytes(ffi.buffer(place[0], size)) if place[0] else b""

    def set_chunk(self, chunk: bytes, bank: bool) -> None:
        """The answer is dropped: plugins give 0 or 1 whether or not they took the chunk."""
        offered = _padded(chunk, _CHUNK_PADDING)
        self.call(Op.effSetChunk, int(not bank), len(chunk), offered)
        # Kept until the next, for plugins that read it only when they come to process.
        self._offered = offered

    def latency_and_tail(self) -> tuple[int, int | None]:
        tail = self.call(Op.effGetTailSize)
        # 0 means that the plugin does not say, and 1 that it has none.
        return self.struct.latency, {1: 0, -1: None, _ENDLESS_TAIL: None}.get(tail, max(tail, 0))


def _padded(data: bytes, zeros: int) -> Native:
    buffer = ffi.new("char[]", len(data) + zeros)
    ffi.memmove(buffer, data, len(data))
    return buffer


def _create(library: SharedLibrary) -> Native:
    name = next(name for name in abi.ENTRY_POINTS if library.address(name))
    entry = ffi.cast(abi.ENTRY, library.address(name))
    calling(name.encode())
    struct = ffi.cast(pointer_to(abi.Effect), entry(dispatcher.function))
    if not struct:
        raise PluginLoadError(
            f"would not start: its {name} gave no plugin. Check that it is installed and licensed."
        )
    if struct.magic != abi.MAGIC or not struct.dispatch:
        raise PluginLoadError(f"is not a VST2 plugin, though it exports {name}.")
    return struct
