"""One function for each parser. It takes any bytes, and raises only where the product is wrong.

Each says whether the input was accepted, so that a test can tell that its seeds still are.
"""

import base64
import contextlib
import functools
import gzip
import io
import math
import shutil
import tempfile
import types
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import construct

from samples import make_more_daw_samples as more
from tests.fuzz import promises, seeds
from tests.fuzz.promises import check_file
from tests.fuzz.seeds import SAMPLES, SEPARATOR
from vstpreset import AuPreset, ClassId, Error, Vst2Bank, Vst2Program, Vst3Preset, read
from vstpreset.format import bundle, moduleinfo
from vstpreset.format.au import STATE_KEYS, AuId
from vstpreset.format.class_id import format_code, parse_code
from vstpreset.format.explanation import explain_class_id
from vstpreset.format.framings.state_layout import layout_of
from vstpreset.format.info import Info
from vstpreset.host.audio.midi_files import parse_midi
from vstpreset.host.worker.value_text import read_text
from vstpreset.library import Library, QueryError
from vstpreset.resolver.map_file import read_map
from vstpreset.system import shortcuts


class Target(NamedTuple):
    run: Callable[[bytes], object]
    seeds: Callable[[], list[bytes]]


@functools.cache
def _scratch():
    holder = tempfile.TemporaryDirectory(prefix="fuzz-")
    return Path(holder.name), holder


def _file(name, content):
    path = _scratch()[0] / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def _text(data):
    """As an argument that is not UTF-8 arrives."""
    return data.decode(errors="surrogateescape")


def _attempt(function, *arguments):
    try:
        return function(*arguments)
    except Error:
        return None


def any_file(data):
    """As `check_file`, and each preset is also converted for a target that the bytes choose."""
    layout = promises.MODELS[zlib.crc32(data) % len(promises.MODELS)]
    for found in promises.findings(data)[:1]:
        if not isinstance(found, promises.Damaged):
            promises.check_conversions(found, layout)
    return check_file(data)


def reaper_record(record):
    """Past base64 and the checksum of REAPER's .ini files."""
    text, digits = base64.b64encode(record), (record + bytes([sum(record) % 256])).hex().encode()
    return sum(
        check_file(content)
        for content in (
            b'<VST "VST: A" a.so 0 "" 1 ""\n%s\n>\n' % text,
            b"<REAPER_PRESET_LIBRARY `VST3: A`\n<PRESET `a`\n%s\n>\n>\n" % text,
            b"[General]\nNbPresets=1\n[Preset0]\nData=%s\n" % digits,
        )
    )


def fl_wrapper(data):
    """Past the sizes in FL Studio's header and events."""
    return sum(
        check_file(more.fl_file(more.fl_plugin(data, internal=kind)))
        for kind in ("Fruity Wrapper", "Patcher")
    )


def in_gzip(xml):
    return check_file(gzip.compress(xml, 1, mtime=0))


def in_zip(data):
    before, *parts = data.split(SEPARATOR)
    names = [name.decode("latin-1").partition("\0")[0][:200] or "a" for name in parts[::2]]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in dict(zip(names, parts[1::2], strict=False)).items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return check_file(before + packed.getvalue())


def info(chunk):
    tags = Info.from_bytes(chunk)
    assert tags.to_bytes() == chunk
    if not tags.warning:  # the blank keeps the quick reader from taking it
        slow = Info.from_bytes(chunk.replace(b"</MetaInfo>", b"</MetaInfo >"))
        assert slow == tags or b"<![" in chunk or b"\0" in chunk, "the two readers disagree"
    was_read = bool(tags)
    for key in list(tags)[:1]:
        del tags[key]
    for key in [*list(tags)[:1], "Added"]:
        tags[key] = _text(chunk[-20:])
    again = Info.from_bytes(tags.to_bytes())
    assert (again, again.broken) == (tags, False), "edited tags do not read back"
    return was_read


def framing(data):
    """A state, after two bytes that choose the kind of preset it is in, and of target."""
    (kind, target), state = data[:2].ljust(2), data[2:]
    preset = (
        Vst3Preset(promises.CLASS_IDS[kind // 4 % 4], state, state[:4] or None),
        Vst2Program(plugin_id=1, chunk=state),
        Vst2Bank(plugin_id=2, chunk=state),
        AuPreset(au_id=promises.AU_ID, entries={(*STATE_KEYS, "data")[kind // 4 % 5]: state}),
    )[kind % 4]
    promises.explain(preset)
    models = [*promises.MODELS, _attempt(layout_of, preset) or promises.MODELS[0]]
    promises.check_conversions(preset, models[target % len(models)])
    return True


def comparison(data):
    old, new = (
        _attempt(read, side) or Vst2Program(plugin_id=1, chunk=side)
        for side in data.partition(SEPARATOR)[::2]
    )
    promises.check_comparison(old, new)
    return True


@functools.cache
def _presets_beside_map():
    return shutil.copytree(SAMPLES / "presets", _scratch()[0] / "presets")


def map_file(data):
    _presets_beside_map()
    return _attempt(read_map, str(_file("map.toml", data)))


def ids(data):
    text = _text(data)
    if class_id := _attempt(ClassId, text):
        assert ClassId.from_bytes(class_id.swapped().to_bytes(), windows_order=True) == class_id
        explain_class_id(class_id)
    if (code := _attempt(parse_code, text)) is not None:
        assert parse_code(format_code(code)) == code
    if au_id := _attempt(AuId.parse, text):
        assert AuId.parse(str(au_id)) == au_id
    return class_id or code or au_id


def module_info(data):
    compatibility = _attempt(moduleinfo.read_compatibility, data)
    classes = _attempt(moduleinfo.read_moduleinfo, str(_file("moduleinfo.json", data)), "A.vst3")
    for one in classes or ():
        "".join((one.name, one.vendor, one.category, one.version, ClassId(one.id))).encode()
    return classes or compatibility


def plugin_bundle(data):
    plist, _, header = data.partition(SEPARATOR)
    contents = _file("A.vst3/Contents/Info.plist", plist).parent
    for name in ("Synth", "Helper"):
        _file(f"A.vst3/Contents/MacOS/{name}", header)
    _attempt(bundle.native_binary, contents / "MacOS" / "Synth")
    return bundle.binaries(contents.parent)


@functools.cache
def _library():
    library = Library(_scratch()[0] / "index.db")
    library.refresh([SAMPLES / "presets", SAMPLES / "daw"], jobs=1)
    return library


def query(data):
    # Any other error of ours would blame the index for what was typed.
    with contextlib.suppress(QueryError):
        hits = _library().search(_text(data))
        assert sum(_library().counts(_text(data)).values()) == len(hits)
        return hits


def midi(data):
    score = _attempt(parse_midi, data)
    if score:
        times = [0, *[event.time for event in score.events], score.duration]
        assert times == sorted(times)
        assert math.isfinite(score.duration * score.tempo)
    return score


def value_text(data):
    """Both sides are foreign: what the user types, and how the plugin shows a value."""
    typed, _, shown = map(_text, data.partition(SEPARATOR))
    display = types.SimpleNamespace(
        text=lambda _, value: shown[:128].replace("%", f"{value * 1000:.1f}", 1),
        parse=lambda _, text: None,
    )
    accepted = False
    for steps in (0, 1, 4):
        parameter = types.SimpleNamespace(id=0, name="A", units=shown[-2:], step_count=steps)
        if (value := _attempt(read_text, display, parameter, typed)) is not None:
            assert 0 <= value <= 1
            accepted = True
    return accepted


def shortcut(data):
    with contextlib.suppress(construct.ConstructError):
        return shortcuts.targets(data)


def _files(*containers):
    return functools.partial(seeds.files, *containers)


TARGETS = {
    "vstpreset": Target(any_file, _files("vstpreset")),
    "vst2": Target(any_file, _files("fxp", "fxb")),
    "aupreset": Target(any_file, seeds.au_presets),
    "json": Target(any_file, seeds.json_forms),
    "juce-state": Target(any_file, _files("juce-state")),
    "reaper": Target(check_file, _files("reaper-ini", "rpl", "reaper-chain", "reaper-project")),
    "reaper-record": Target(reaper_record, seeds.reaper_records),
    "cubase": Target(check_file, _files("cubase")),
    "ardour": Target(check_file, _files("ardour-presets", "ardour-session")),
    "carla": Target(check_file, _files("carla-preset", "carla-project")),
    "fl-studio": Target(check_file, _files("fl-project", "fl-preset", "fl-chain")),
    "fl-wrapper": Target(fl_wrapper, seeds.fl_wrappers),
    "cubase-project": Target(check_file, _files("cubase-project")),
    "nks": Target(check_file, _files("nks")),
    "renoise": Target(check_file, _files("renoise-chain")),
    "packed": Target(check_file, _files("live-set", "live-preset", *seeds.ARCHIVES)),
    "in-gzip": Target(in_gzip, seeds.live_xml),
    "in-zip": Target(in_zip, seeds.archive_parts),
    "info": Target(info, seeds.info_chunks),
    "framing": Target(framing, seeds.framed_states),
    "comparison": Target(comparison, seeds.pairs),
    "map": Target(map_file, seeds.maps),
    "ids": Target(ids, seeds.ids),
    "moduleinfo": Target(module_info, seeds.moduleinfos),
    "bundle": Target(plugin_bundle, seeds.bundles),
    "shortcut": Target(shortcut, seeds.shortcuts),
    "query": Target(query, seeds.queries),
    "midi": Target(midi, seeds.midi_files),
    "value-text": Target(value_text, seeds.value_texts),
}
