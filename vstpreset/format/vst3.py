"""A VST3 plugin's state, as a .vstpreset holds it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from vstpreset.format import vst3_layout
from vstpreset.format.base import BasePreset
from vstpreset.format.class_id import ClassId
from vstpreset.format.info import Info
from vstpreset.system.data import Data, cut, join
from vstpreset.system.errors import FormatError
from vstpreset.system.notes import Note


class Chunk(NamedTuple):
    id: str
    payload: Data

    @property
    def data(self) -> bytes:
        return bytes(self.payload)


class ProgramData(NamedTuple):
    """One program or unit of a plugin, rather than all its state."""

    id: int
    """The id of the program list or unit. The file does not say which."""
    data: bytes


class Vst3Preset(BasePreset):
    """The chunks of a .vstpreset. Where an id repeats, the first counts and all are kept."""

    __slots__ = ("_chunks", "_class_id", "_info", "_layout", "_stored", "name")

    def __init__(
        self,
        class_id: str,
        component: Data | None = None,
        controller: Data | None = None,
        program: ProgramData | None = None,
        info: Mapping[str, str] | None = None,
        name: str = "",
    ) -> None:
        self.name = name
        self._class_id = class_id if isinstance(class_id, ClassId) else ClassId(class_id)
        self._stored: Data | None = None
        self._layout: vst3_layout.Layout | None = None
        self._chunks: list[Chunk] | None = []
        self._info = Info(info) if info else None
        if component is not None:
            self._chunks.append(Chunk("Comp", component))
        if controller is not None:
            self._chunks.append(Chunk("Cont", controller))
        if program is not None:
            self.program = program

    @classmethod
    def from_bytes(cls, data: Data, name: str = "") -> "Vst3Preset":
        preset = cls.__new__(cls)
        preset._layout = layout = vst3_layout.read_layout(data)
        preset._class_id = layout.class_id
        preset._stored = data
        preset._chunks = preset._info = None
        preset.name = name
        return preset

    @classmethod
    def from_chunks(
        cls, class_id: str, chunks: Iterable[tuple[str, Data]], name: str = ""
    ) -> "Vst3Preset":
        preset = cls(class_id, name=name)
        preset._chunks = [Chunk(*chunk) for chunk in chunks]
        return preset

    def copy(self) -> "Vst3Preset":
        twin = Vst3Preset.from_chunks(self._class_id, self._listed(), self.name)
        twin._stored, twin._layout = self._stored, self._layout
        twin._name_as_read = getattr(self, "_name_as_read", "")
        twin._info = None if self._info is None else self._info.copy()
        return twin

    @property
    def class_id(self) -> ClassId:
        return self._class_id

    @class_id.setter
    def class_id(self, class_id: str) -> None:
        self._class_id = ClassId(class_id)

    @property
    def component(self) -> bytes | None:
        """The processor's state. None, unlike b"", means that the chunk is absent."""
        payload = self.find("Comp")
        return None if payload is None else bytes(payload)

    @component.setter
    def component(self, state: Data | None) -> None:
        self._put("Comp", state)

    @property
    def controller(self) -> bytes | None:
        payload = self.find("Cont")
        return None if payload is None else bytes(payload)

    @controller.setter
    def controller(self, state: Data | None) -> None:
        self._put("Cont", state)

    @property
    def program(self) -> ProgramData | None:
        payload, program_id = self.find("Prog"), self.program_id
        if payload is None or program_id is None:
            return None
        return ProgramData(program_id, payload[4:])

    @program.setter
    def program(self, program: tuple[int, bytes] | None) -> None:
        if program is None:
            self._put("Prog", None)
        elif -(1 << 31) <= program[0] < 1 << 31:
            self._put("Prog", join(program[0].to_bytes(4, "little", signed=True), program[1]))
        else:
            raise FormatError(f"a program list or unit id has 32 bits, unlike {program[0]}")

    @property
    def program_id(self) -> int | None:
        """`program.id`, without reading the data."""
        payload = self.find("Prog")
        if payload is None or len(payload) < 4:
            return None
        return int.from_bytes(payload[:4], "little", signed=True)

    @property
    def info(self) -> Info:
        if self._info is None:
            payload = self.find("Info")
            self._info = Info() if payload is None else Info.from_bytes(payload)
        return self._info

    @property
    def layout(self) -> vst3_layout.Layout | None:
        """Where the chunks were in the file this was read from."""
        return self._layout

    @property
    def warnings(self) -> tuple[str, ...]:
        found = [repair.message for repair in self._layout.repairs] if self._layout else []
        if self.find("Prog") is not None and self.program_id is None:
            found.append(Note("damaged", "the Prog chunk is too short to hold its id"))
        if self.info.warning:
            found.append(self.info.warning)
        return tuple(found)

    @property
    def identity(self) -> str:
        return self._class_id

    @property
    def payload(self) -> Data | None:
        component = self.find("Comp")
        program = self.find("Prog") if component is None else None
        return component if program is None or len(program) < 4 else cut(program, 4)

    @property
    def chunks(self) -> tuple[Chunk, ...]:
        """Every chunk, in the order of the file's list, with edits to `info` applied."""
        chunks = self._listed()
        if self._info is None or not self._info.changed:
            return tuple(chunks)
        edited = Chunk("Info", self._info.to_bytes())
        if self.find("Info") is None:
            return (*chunks, edited)
        places = [index for index, chunk in enumerate(chunks) if chunk.id == "Info"]
        # Hosts can update Info only when it is last, but they read only the first they see.
        if len(places) > 1 or (places and len(chunks) > vst3_layout.MAX_VISIBLE_ENTRIES):
            return (*chunks[: places[0]], edited, *chunks[places[0] + 1 :])
        return (*[chunk for chunk in chunks if chunk.id != "Info"], edited)

    def find(self, chunk_id: str) -> Data | None:
        """The first chunk of an id as it was read or set, leaving a large one where it is."""
        for chunk in self._listed():
            if chunk.id == chunk_id:
                return chunk.payload
        return None

    def to_data(self) -> Data:
        if (
            self._stored is not None
            and self._layout is not None
            and not self._layout.repairs
            and self._layout.class_id == self._class_id
            and (self._info is None or not self._info.changed)
        ):
            return self._stored
        return vst3_layout.build(self._class_id, self.chunks)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Vst3Preset):
            return NotImplemented
        return self._class_id == other._class_id and self.chunks == other.chunks

    def __repr__(self) -> str:
        chunks = ", ".join(f"{chunk.id} {len(chunk.payload)}" for chunk in self.chunks)
        return f"<Vst3Preset {self.name!r} of {self._class_id}: {chunks}>"

    def _listed(self) -> list[Chunk]:
        if self._chunks is None:
            assert self._layout is not None
            assert self._stored is not None
            self._chunks = [
                Chunk(chunk_id.decode("latin-1"), cut(self._stored, offset, offset + size))
                for chunk_id, offset, size in self._layout.entries
            ]
        return self._chunks

    def _put(self, chunk_id: str, payload: Data | None) -> None:
        if payload == self.find(chunk_id):
            return
        chunks = self._listed()
        ids = [chunk.id for chunk in chunks]
        if payload is None:
            chunks[:] = [chunk for chunk in chunks if chunk.id != chunk_id]
        elif chunk_id in ids:
            chunks[ids.index(chunk_id)] = Chunk(chunk_id, payload)
        else:
            chunks.insert(
                ids.index("Info") if "Info" in ids else len(ids), Chunk(chunk_id, payload)
            )
        self._stored = None
