"""Makes samples/daw: a small file in each DAW's format, for two made-up plugins.

The layouts are spelled out here without vstpreset, so that the readers are not tested against
themselves. No DAW has opened these files: they hold what the readers look at, and little else.

    python samples/make_daw_samples.py
"""

import base64
import gzip
import io
import plistlib
import struct
import zipfile
from pathlib import Path

CLASS_ID = "ABCDEF019182FAEB4578616D45785379"
CLASS_HASH = 1547253495
COMPONENT = b"<Synth cutoff='0.25' resonance='0.5'/>" + bytes(range(0, 256, 3))
CONTROLLER = b"zoom=150"
VST2_ID = int.from_bytes(b"ExDl")
CHUNK = b"time=0.375;feedback=0.5\0\xff\xfe"
VALUES = (0.0, 0.25, 1.0)
AU_CODES = {"type": 0x61756678, "subtype": 0x45785276, "manufacturer": 0x4578616D}
AU_STATE = b"size=0.75"
PLIST = plistlib.dumps({**AU_CODES, "name": "Hall", "jucePluginState": AU_STATE})
TRACK = "Bäss & Lead"
XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
XML_TRACK = TRACK.replace("&", "&amp;")


def lines(text, width, indent=""):
    return "\n".join(indent + text[start : start + width] for start in range(0, len(text), width))


def b64(data):
    return base64.b64encode(data).decode()


def hex_lines(data):
    return "\n" + lines(data.hex().upper(), 80, "\t") + "\n"


def vstpreset():
    first, second = 48, 48 + len(COMPONENT)
    header = b"VST3" + struct.pack("<i32sq", 1, CLASS_ID.encode(), second + len(CONTROLLER))
    entries = (b"Comp", first, len(COMPONENT), b"Cont", second, len(CONTROLLER))
    return header + COMPONENT + CONTROLLER + b"List" + struct.pack("<i4sqq4sqq", 2, *entries)


def fxb():
    return struct.pack(">4sI4s4I128xI", b"CcnK", 0, b"FBCh", 1, VST2_ID, 1, 1, len(CHUNK)) + CHUNK


def archive(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3
            file.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def reaper_parts(number, state, name="", *, is_chunk=True, program=0):
    """The header, the state and the footer."""
    magic = 0xFEED5EEE if is_chunk else 0xFEED5EEF
    stereo = struct.pack("<IQQ", 2, 1, 2)
    sizes = struct.pack("<IIHH", len(state), is_chunk, program, 0x10)
    header = struct.pack("<II", number, magic) + stereo + stereo + sizes
    return header, state, b"\0" + name.encode() + b"\0\x10\0\0\0"


def reaper_vst3(name=""):
    state = struct.pack("<II", len(COMPONENT), 1) + COMPONENT
    state += struct.pack("<II", len(CONTROLLER), 0) + CONTROLLER
    return reaper_parts(CLASS_HASH, state, name, program=0xFFFF)


def reaper_values(name=""):
    state = struct.pack("<II3f", 0xDEADBEEF, 0xDEADF00D, *VALUES)
    return reaper_parts(VST2_ID, state, name, is_chunk=False)


def reaper_block(opening, *parts):
    body = "\n".join(lines(b64(part), 128, "    ") for part in parts if part)
    return f"  <{opening}\n{body}\n  >\n"


def reaper_chain():
    synth = f'VST "VST3i: Synth (Example)" Synth.vst3 0 "" {CLASS_HASH}{{{CLASS_ID}}} ""'
    delay = f'VST "VST: Delay (x86) (Example)" Delay.dll 0 "" {VST2_ID}'
    codes = " ".join(map(str, AU_CODES.values()))
    au_header = struct.pack("<IIIIQI", 1001, 0, 0, 1, 1, len(PLIST))
    plugins = [
        reaper_block(synth, *reaper_vst3("Wärm")),
        '  <JS utility/volume ""\n    0 0 - -\n  >\n',
        reaper_block(delay, *reaper_parts(VST2_ID, CHUNK, "Dotted")),
        reaper_block(delay.replace('""', "Slap"), *reaper_values()),
        reaper_block(
            f'AU "AU: Reverb (Example)" "Example: Reverb" "" {codes}',
            au_header + PLIST + b"\5\0\0\0Hall\0\0\0\0\0",
        ),
    ]
    return "".join(f"  BYPASS 0 0 0\n{plugin}  WAK 0 0\n" for plugin in plugins)


def reaper_track():
    return f'<TRACK\n  NAME "{TRACK}"\n  <FXCHAIN\n{reaper_chain()}  >\n>\n'


def reaper_library(heading, presets):
    blocks = [reaper_block(f"PRESET `{name}`", b"".join(parts)) for name, parts in presets.items()]
    return f"<REAPER_PRESET_LIBRARY `{heading}`\n{''.join(blocks)}>\n"


def reaper_ini(presets, piece_size=16384):
    text = f"[General]\nNbPresets={len(presets)}\n"
    for number, (name, parts) in enumerate(presets.items()):
        data = b"".join(parts)
        text += f"\n[Preset{number}]\n"
        for index, start in enumerate(range(0, len(data), piece_size)):
            piece = data[start : start + piece_size]
            key = f"Data_{index}" if index else "Data"
            text += f"{key}={piece.hex().upper()}{sum(piece) % 256:02X}\n"
        text += f"Len={len(data)}\nName={name}\n"
    return text


def live_values(**values):
    return "".join(f'<{tag} Value="{value}" />' for tag, value in values.items())


def live_vst3(component=COMPONENT):
    words = struct.unpack(">4i", bytes.fromhex(CLASS_ID))
    uid = live_values(**{f"Fields.{index}": word for index, word in enumerate(words)})
    return (
        f"<Vst3Preset><Uid>{uid}</Uid>{live_values(DeviceType=1)}\n"
        f"<ProcessorState>{hex_lines(component)}</ProcessorState>\n"
        f"<ControllerState>{hex_lines(CONTROLLER)}</ControllerState></Vst3Preset>\n"
    )


def live_vst2(kind, buffer, programs=1, order=2):
    before = live_values(Type=int.from_bytes(kind), ProgramCount=programs, ParameterCount=3)
    after = live_values(PluginVersion=1, UniqueId=VST2_ID, ByteOrder=order)
    return f"<VstPreset>{before}<Buffer>{hex_lines(buffer)}</Buffer>{after}</VstPreset>\n"


def live_device(kind, preset, user_name="", **names):
    return (
        f"<PluginDevice>{live_values(UserName=user_name)}<PluginDesc><{kind}PluginInfo>\n"
        f"<Preset>{preset}</Preset>{live_values(**names)}"
        f"</{kind}PluginInfo></PluginDesc></PluginDevice>\n"
    )


def live_track(name, devices):
    return (
        f"<MidiTrack><Name>{live_values(EffectiveName=name)}</Name>\n"
        f"<DeviceChain><DeviceChain><Devices>\n{devices}</Devices></DeviceChain></DeviceChain>"
        "</MidiTrack>\n"
    )


def live_file(content):
    return f'{XML}<Ableton MajorVersion="5" MinorVersion="11.0_433">\n{content}</Ableton>\n'


def live_set():
    audio_unit = f"<AuPreset><Buffer>{hex_lines(PLIST)}</Buffer></AuPreset>"
    devices = [
        live_device("Vst3", live_vst3(), Name="Synth"),
        f"<Limiter>{live_values(UserName='')}</Limiter>\n",
        live_device("Vst", live_vst2(b"FBCh", CHUNK), PlugName="Delay"),
        live_device(
            "Vst", live_vst2(b"FxBk", struct.pack("<28s3f", b"", *VALUES)), "Slap", PlugName="Delay"
        ),
        live_device("Au", audio_unit, Name="Reverb", Manufacturer="Example"),
    ]
    track = live_track(XML_TRACK, "".join(devices))
    return live_file(f"<LiveSet><Tracks>\n{track}</Tracks></LiveSet>\n")


def live_rack():
    origin = live_values(BranchDeviceId=f"device:vst:audiofx:{VST2_ID}?n=Delay")
    return live_file(
        f"<GroupDevicePreset><BranchPresets><InstrumentBranchPreset>{live_values(Name='Low')}\n"
        f"<DevicePresets>{live_vst3()}{live_vst2(b'FBCh', CHUNK)}</DevicePresets>\n"
        f"<SourceContext><BranchSourceContext>{origin}</BranchSourceContext></SourceContext>\n"
        "</InstrumentBranchPreset></BranchPresets></GroupDevicePreset>\n"
    )


def cubase_inserts():
    return f"""<list name="Slot" type="list"><item><member name="Plugin">
<member name="Plugin UID"><string name="GUID" value="{CLASS_ID}" wide="true"/></member>
<string name="Plugin Name" value="Synth" wide="true"/>
<bin name="audioComponent">{hex_lines(COMPONENT)}</bin>
<bin name="editController">{hex_lines(CONTROLLER)}</bin>
<string name="Bay Program" value="Wärm" wide="true"/>
</member></item><item><int name="State" value="0"/></item></list>
"""


def cubase_track():
    return f"""{XML}<trackpreset><obj class="MAudioTrack"><member name="DeviceAttributes">
<member name="Name"><string name="String" value="{XML_TRACK}" wide="true"/></member>
<member name="InsertFolder">{cubase_inserts()}</member>
</member></obj></trackpreset>
"""


def bitwig_text(field, text):
    if text.isascii():
        return struct.pack(">IBI", field, 8, len(text)) + text.encode()
    return struct.pack(">IBI", field, 8, len(text) | 1 << 31) + text.encode("utf-16-be")


def bitwig_device(plugin, vendor, preset=""):
    return bitwig_text(0x12DE, preset) + bitwig_text(0x9A, plugin) + bitwig_text(0x9B, vendor)


def bitwig(kind, members=None):
    if members is None:
        members = {"plugin-states/a1.vstpreset": vstpreset(), "plugin-states/b2.fxb": fxb()}
    media_type = f"application/bitwig-{kind}".encode()
    meta = b"\0\0\0\4\0\0\0\4meta\0\0\0\1\0\0\0\4type\x08" + len(media_type).to_bytes(4)
    meta += media_type + bytes(4) + b" " * 32 + b"\n"
    objects = bitwig_text(0x15B, TRACK) + bitwig_device("Synth", "Example", "Wärm")
    objects += bitwig_device("LFO", "Bitwig") + bitwig_text(0xBE5, "a1.vstpreset")
    objects += bitwig_device("Delay", "Example") + bitwig_text(0xBE5, "b2.fxb")
    start = 42 + len(meta)
    header = f"BtWg000300020095{start:08x}00000000{start + len(objects) if members else 0:08x}00"
    return header.encode() + meta + objects + (archive(members) if members else b"")


def dawproject(delay_state='path="plugins/delay.fxb"'):
    project = f"""{XML}<Project version="1.0"><Structure>
<Track name="{XML_TRACK}"><Channel><Devices>
<Vst3Plugin deviceName="Synth" deviceVendor="Example" deviceRole="instrument" name="Wärm">
<State path="plugins/synth.vstpreset"/></Vst3Plugin>
<ClapPlugin deviceName="Other"><State path="plugins/other.clap-preset"/></ClapPlugin>
<Vst2Plugin deviceName="Delay" name="Delay"><State {delay_state}/></Vst2Plugin>
</Devices></Channel></Track></Structure></Project>
"""
    states = {"plugins/synth.vstpreset": vstpreset(), "plugins/delay.fxb": fxb()}
    return archive({"metadata.xml": f"{XML}<MetaData/>", "project.xml": project, **states})


def ardour_presets():
    values = [f'<Parameter index="{index}" value="{value}"/>' for index, value in enumerate(VALUES)]
    return f"""{XML}<VSTPresets>
<ChunkPreset uri="VST:{VST2_ID}:x01" label="Dotted" numParams="3">{b64(CHUNK)}</ChunkPreset>
<Preset uri="VST:{VST2_ID}:x02" label="Släp">{"".join(values)}</Preset>
</VSTPresets>
"""


def ardour_session():
    values = " ".join(f'param-{index}="{value}"' for index, value in enumerate(VALUES))
    return f"""{XML}<Session version="7003" name="Song" sample-rate="48000"><Routes>
<Route name="{XML_TRACK}" default-type="midi">
<Processor name="Synth" type="vst3" unique-id="{CLASS_ID}"><vst3 last-preset-label="Wärm">
<Port id="0" value="0.25"/><chunk>{b64(vstpreset())}</chunk></vst3></Processor>
<Processor name="Other" type="lv2" unique-id="urn:other"><lv2/></Processor>
<Processor name="Delay" type="lxvst" unique-id="{VST2_ID}"><lxvst>
<chunk program="2">{b64(CHUNK)}</chunk></lxvst></Processor>
<Processor name="Slap" type="windows-vst" unique-id="{VST2_ID}"><windows-vst>
<parameters {values}/></windows-vst></Processor>
<Processor name="Reverb" type="audiounit"><audiounit>
{PLIST[PLIST.index(b"<plist") :].decode()}</audiounit></Processor>
</Route></Routes></Session>
"""


def carla_plugin(kind, name, data):
    identity = f"<UniqueID>{VST2_ID}</UniqueID>" if kind == "VST2" else f"<Label>{name}</Label>"
    if isinstance(data, bytes):
        data = f"<Chunk>\n{lines(b64(data), 120)}\n</Chunk>"
    return f"<Info><Type>{kind}</Type><Name>{name}</Name>{identity}</Info>\n<Data>{data}</Data>\n"


def carla_file(kind, content):
    return f"{XML}<!DOCTYPE CARLA-{kind}>\n<CARLA-{kind} VERSION='2.5'>\n{content}</CARLA-{kind}>\n"


def carla_project():
    values = "".join(
        f"<Parameter><Index>{index}</Index><Name>P</Name><Value>{value}</Value></Parameter>\n"
        for index, value in enumerate(VALUES)
    )
    plugins = [
        carla_plugin("VST3", "Synth", COMPONENT),
        carla_plugin("LV2", "Other", values),
        carla_plugin("VST2", "Delay", CHUNK),
        carla_plugin("VST2", "Släp", values),
    ]
    return carla_file("PROJECT", "".join(f"<Plugin>{plugin}</Plugin>\n" for plugin in plugins))


def juce_base64(data):
    alphabet = ".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+"
    bits = int.from_bytes(data, "little")
    return f"{len(data)}." + "".join(alphabet[bits >> at & 63] for at in range(0, 8 * len(data), 6))


def juce_state(component=COMPONENT):
    xml = f"{XML.strip()} <VST3PluginState><IComponent>{juce_base64(component)}</IComponent>"
    xml += f"<IEditController>{juce_base64(CONTROLLER)}</IEditController></VST3PluginState>"
    return b"VC2!" + struct.pack("<I", len(xml)) + xml.encode() + b"\0"


def samples():
    delays = {"Dotted": reaper_parts(VST2_ID, CHUNK, "Dotted"), "Släp": reaper_values("Släp")}
    synths = {"Wärm": reaper_vst3("Wärm")}
    files = {
        "vst-Delay.ini": reaper_ini(delays),
        "vst3-Synth.ini": reaper_ini(synths),
        "Delay.RPL": reaper_library("VST: Delay (Example)", delays),
        "Synth.RPL": reaper_library("VST3i: Synth (Example)", synths),
        "Chain.RfxChain": reaper_chain(),
        "Track.RTrackTemplate": reaper_track(),
        "Song.RPP": f'<REAPER_PROJECT 0.1 "7.0"\n<NOTES 0\n|<VST is a note\n>\n{reaper_track()}>\n',
        "Song.als": gzip.compress(live_set().encode(), mtime=0),
        "Rack.adg": gzip.compress(live_rack().encode(), mtime=0),
        "Device.adv": gzip.compress(live_file(live_vst3()).encode(), mtime=0),
        "Track.trackpreset": cubase_track(),
        "Chain.fxchainpreset": f"{XML}<FxChainPreset>\n{cubase_inserts()}</FxChainPreset>\n",
        "Chain.bwpreset": bitwig("preset"),
        "Song.bwproject": bitwig("project"),
        "Song.dawproject": dawproject(),
        f"vst-{VST2_ID}": ardour_presets(),
        "Song.ardour": ardour_session(),
        "Dotted.carxs": carla_file("PRESET", carla_plugin("VST2", "Delay", CHUNK)),
        "Song.carxp": carla_project(),
        "Warm.jucestate": juce_state(),
    }
    return {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}


if __name__ == "__main__":
    folder = Path(__file__).with_name("daw")
    folder.mkdir(exist_ok=True)
    for name, content in samples().items():
        (folder / name).write_bytes(content)
