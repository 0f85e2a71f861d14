"""Preset files and the states of LSP and DPF, read and written without vstpreset."""

import re
import struct

Settings = dict[str, float | str]
BANK_HEADER = 156
_PATH = re.compile(rb"/[^\0-\x1f]+")  # after a float would come the length of a name
_PORT = re.compile(rb"[a-zA-Z_!/][\w/]*")


def fxp(bank: bytes, name: str, content: bytes | list[float]) -> bytes:
    """A program of the plugin that saved `bank`, from a chunk or from values."""
    if isinstance(content, bytes):
        kind, count, body = b"FPCh", 1, struct.pack(">I", len(content)) + content
    else:
        kind, count, body = b"FxCk", len(content), struct.pack(f">{len(content)}f", *content)
    return sized(struct.pack(">8x4sI8sI28s", kind, 1, bank[16:24], count, name.encode()) + body)


def sized(preset: bytes) -> bytes:
    """With its size in the header, which JUCE leaves at 0."""
    return b"CcnK" + struct.pack(">I", len(preset) - 8) + preset[8:]


def chunk(preset: bytes) -> bytes | None:
    """The plugin's own bytes in an .fxb or .fxp. None for a list of values."""
    start = {b"FBCh": BANK_HEADER, b"FPCh": 56}.get(preset[8:12])
    return start and preset[start + 4 :][: int.from_bytes(preset[start : start + 4])]


def with_chunk(bank: bytes, data: bytes) -> bytes:
    return sized(bank[:BANK_HEADER] + struct.pack(">I", len(data)) + data)


def old_lsp_ports(bank: bytes) -> Settings:
    """Records of a big-endian size, a name, NUL, and a float or a path that ends in NUL."""
    ports, at = {}, bank.index(b"LSPU") + 16
    while at < len(bank):
        size = int.from_bytes(bank[at : at + 4])
        name, _, value = bank[at + 4 : at + 4 + size].partition(b"\0")
        is_number = len(value) == 4
        ports[name.decode()] = struct.unpack(">f", value)[0] if is_number else value[:-1].decode()
        at += 4 + size
    return ports


def old_lsp_with_path(bank: bytes, port: str, path: str) -> bytes:
    def record(value: str) -> bytes:
        body = f"{port}\0{value}\0".encode()
        return struct.pack(">I", len(body)) + body

    inner = chunk(bank)  # itself a bank, round the ports
    ports = chunk(inner).replace(record(""), record(path))
    return with_chunk(
        bank, with_chunk(inner, b"LSPU" + struct.pack(">I", len(ports) - 16) + ports[8:])
    )


def new_lsp_with_path(state: bytes, port: str, path: str) -> bytes:
    name, size = bytes([len(port)]) + port.encode(), len(path.encode())
    length = bytes([size] if size < 128 else [size & 127 | 128, size >> 7])
    return state.replace(name + b"\0", name + length + path.encode(), 1)


def new_settings(state: bytes) -> Settings:
    """The plain values in a VST3 state of LSP or DPF. Nothing for any other."""
    if state.startswith(b"LSPS"):
        return _new_lsp_ports(state)
    found = re.search(rb"__dpf_parameters_begin__\0(.*)__dpf_parameters_end__", state, re.DOTALL)
    words = found[1].decode().split("\0")[:-1] if found else []
    return {key: float(value) for key, value in zip(words[::2], words[1::2], strict=True)}


def _new_lsp_ports(state: bytes) -> Settings:
    """A length and a name, then a float, or a length and a text. Only what follows tells which."""

    def starts_record(at: int) -> bool:
        name = state[at + 1 : at + 1 + state[at]] if at < len(state) else b""
        return at == len(state) or bool(_PORT.fullmatch(name))

    ports, at = {}, 6
    while at < len(state) and state[at + 1] != ord("/"):  # a tree of other values follows
        start = at + 1 + state[at]
        name, size, text = state[at + 1 : start].decode(), state[start], start + 1
        if size & 128:
            size, text = size & 127 | state[text] << 7, text + 1
        is_path = size > 4 and _PATH.fullmatch(state[text : text + size])
        if is_path or not starts_record(start + 4):
            ports[name], at = state[text : text + size].decode(), text + size
        else:
            ports[name], at = struct.unpack_from("<f", state, start)[0], start + 4
    return ports


def vstpreset_parts(preset: bytes) -> tuple[str, bytes, bytes | None]:
    """The class id, and the processor's and the controller's state."""
    (at,) = struct.unpack_from("<q", preset, 40)
    (count,) = struct.unpack_from("<i", preset, at + 4)
    entries = struct.iter_unpack("<4sqq", preset[at + 8 : at + 8 + 20 * count])
    chunks = {name: preset[start : start + size] for name, start, size in entries}
    return preset[8:40].decode(), chunks[b"Comp"], chunks.get(b"Cont") or None
