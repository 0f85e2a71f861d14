import pytest

import vstpreset
from tests.notes import codes
from vstpreset import ClassId, Vst2Program, Vst3Preset
from vstpreset.format.class_id import parse_code
from vstpreset.host import open_plugin


def fxp(code, content):
    key = "chunk" if isinstance(content, bytes) else "values"
    return Vst2Program(plugin_id=parse_code(code), **{key: content})


def suite_preset(name, state):
    return Vst3Preset(ClassId.from_bytes(f"TestP{name}".encode()[:16].ljust(16, b"\0")), state)


def values_after(plugin, class_name, result):
    """What a new instance reads, by name, once it has loaded a result's file."""
    assert result.status == "written", result.message
    with open_plugin(plugin, class_name) as opened:
        opened.restore(vstpreset.read(result.output))
        return {reading.parameter.name: reading.normalized for reading in opened.readings()}


def state(heading="v1", **settings):
    lines = [heading, *(f"{name}={value}" for name, value in settings.items())]
    return "".join(f"{line}\n" for line in lines).encode()


def written(result):
    assert result.status == "written", result.message
    return vstpreset.read(result.output).component


def meant(result):
    """The amounts and choices in a written state."""
    pairs = (line.split("=") for line in bytes(written(result)).decode().splitlines()[1:])
    return {name: text if text[0].isalpha() else float(text) for name, text in pairs}


def about(**settings):
    return {
        name: value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-3)
        for name, value in settings.items()
    }


def failed(result, cause, code=None, *, saying=""):
    """`code` is that of a note. `saying` is for a name, or a diagnosis that has no code."""
    is_told = code in (None, *codes(result)) and saying in result.message
    return (result.status, result.cause) == ("failed", cause) and is_told
