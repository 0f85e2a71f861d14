"""Files put together by hand, so that tests of the readers do not lean on the writers."""

import struct

CLASS_ID = "0123456789ABCDEF0123456789ABCDEF"


def vstpreset_file(*chunks, class_id=CLASS_ID, gap=b"", tag=b"List", trailing=b""):
    body, entries = b"", b""
    for chunk_id, data in chunks:
        body += gap
        entries += struct.pack("<4sqq", chunk_id, 48 + len(body), len(data))
        body += data
    header = b"VST3" + struct.pack("<i32sq", 1, class_id.encode(), 48 + len(body))
    count = struct.pack("<i", len(chunks)) if tag else b""
    return header + body + tag + count + entries + trailing


def record(kind, body, *, code=b"Abcd", count=1, version=1, size=None, order=">"):
    size = 20 + len(body) if size is None else size
    return struct.pack(order + "4sI4sI4sII", b"CcnK", size, kind, version, code, 7, count) + body


def chunk_program(chunk, name=b"Lead", order=">", **header):
    body = name.ljust(28, b"\0") + struct.pack(order + "I", len(chunk)) + chunk
    return record(b"FPCh", body, order=order, **header)


def values_program(values, name=b"Lead", order=">", **header):
    body = name.ljust(28, b"\0") + struct.pack(f"{order}{len(values)}f", *values)
    return record(b"FxCk", body, count=len(values), order=order, **header)


def chunk_bank(chunk, current=0, order=">", **header):
    body = struct.pack(order + "i124xI", current, len(chunk)) + chunk
    return record(b"FBCh", body, order=order, **{"version": 2, **header})


def values_bank(programs, current=0, **header):
    body = struct.pack(">i124x", current) + b"".join(programs)
    return record(b"FxBk", body, count=len(programs), version=2, **header)


def vstw(bank, bypass=0):
    return b"VstW" + struct.pack(">III", 8, 1, bypass) + bank


def juce_xml(text):
    return b"VC2!" + struct.pack("<I", len(text)) + text + b"\0"


def juce_trailer(bypassed=False):
    tree = b"JUCEPrivateData\0\1\1Bypass\0\1\1" + (b"\2" if bypassed else b"\3") + b"\0"
    return bytes(8) + tree + struct.pack("<Q", len(tree)) + b"JUCEPrivateData"
