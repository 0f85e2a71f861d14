"""Writes samples/presets: `python samples/make_samples.py`.

The plugins are made up, and each stands for one framework. samples/plugins.toml names their
successors.
"""

import struct
from pathlib import Path

from vstpreset import AuPreset, ClassId, Preset, ProgramData, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format import AuId
from vstpreset.format.class_id import parse_code
from vstpreset.format.containers import json_preset

FOLDER = Path(__file__).parent / "presets"


def synth_state(cutoff: float, wave: str) -> bytes:
    xml = f'<SampleSynth cutoff="{cutoff}" wave="{wave}"/>'.encode()
    return b"VC2!" + struct.pack("<I", len(xml)) + xml + b"\0"


def synth_preset(cutoff: float, wave: str, **tags: str) -> Vst3Preset:
    plugin = {
        "MediaType": "VstPreset",
        "PlugInName": "Sample Synth",
        "PlugInCategory": "Instrument|Synth",
        "PlugInVendor": "Sample Audio",
    }
    return Vst3Preset(
        ClassId.for_juce("Smpl", "Synt"), synth_state(cutoff, wave), info=plugin | tags
    )


def samples() -> dict[str, Preset]:
    synth, shaper, delay, organ = map(parse_code, ("Synt", "Shap", "Dlay", "Orgn"))
    drawbars = {"Jazz": (1.0, 1.0, 1.0, 0.0), "Gospel": (1.0, 0.75, 0.5, 1.0)}
    return {
        "Synth/Deep Bass.fxp": Vst2Program(
            plugin_id=synth, name="Deep Bass", chunk=synth_state(180, "saw")
        ),
        "Synth/Glass Pad.aupreset": AuPreset(
            au_id=AuId.parse("aumu:Synt:Smpl"),
            name="Glass Pad",
            entries={"jucePluginState": synth_state(5200, "sine")},
        ),
        "Synth/Rubber Bass.vstpreset": synth_preset(
            420, "square", MusicalInstrument="Bass|Synth Bass", MusicalStyle="Electronica/Dance"
        ),
        "Synth/Thin Lead.json": synth_preset(2400, "pulse", MusicalInstrument="Synth Lead"),
        "Effects/Warm Drive.fxp": Vst2Program(
            plugin_id=shaper, name="Warm Drive", chunk=b"curve\0soft\0\0drive\x006.5\0mix\x0080\0\0"
        ),
        "Effects/Slapback.fxp": Vst2Program(
            plugin_id=delay, name="Slapback", chunk=b"tffp\0\0\1\0" + struct.pack("<2d", 90, 15)
        ),
        "Organ/Drawbars.fxb": Vst2Bank(
            plugin_id=organ,
            programs=tuple(
                Vst2Program(plugin_id=organ, name=name, values=values)
                for name, values in drawbars.items()
            ),
        ),
        "Organ/Upper Manual.vstpreset": Vst3Preset(
            ClassId.from_vst2(organ, "Sample Organ"),
            program=ProgramData(1, struct.pack("<4f", *drawbars["Jazz"])),
            info={"PlugInName": "Sample Organ", "PlugInVendor": "Sample Audio"},
        ),
    }


def write_samples(folder: Path) -> None:
    for name, preset in samples().items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        is_json = path.suffix == ".json"
        path.write_bytes(bytes(json_preset.write([preset])) if is_json else preset.to_bytes())


if __name__ == "__main__":
    write_samples(FOLDER)
