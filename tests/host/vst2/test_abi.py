"""Our declarations against two that others made independently: FST's and DPF's."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.plugins.build import BuildError, dpf_sources, fst_headers
from tests.plugins.fixtures import missing
from vstpreset.host.vst2 import abi
from vstpreset.host.worker.native import ffi

pytestmark = pytest.mark.native

FST_FIELDS = {
    (abi.Effect, "AEffect"): "magic dispatch=dispatcher process_adding=process "
    "set_parameter=setParameter get_parameter=getParameter program_count=numPrograms "
    "parameter_count=numParams input_count=numInputs output_count=numOutputs flags "
    "latency=initialDelay unique_id=uniqueID version process=processReplacing",
    (abi.TimeInfo, "VstTimeInfo"): "frame=samplePos sample_rate=sampleRate beat=ppqPos tempo "
    "bar_start=barStartPos numerator=timeSigNumerator denominator=timeSigDenominator flags",
    (abi.MidiEvent, "VstMidiEvent"): "kind=type size=byteSize offset=deltaFrames data=midiData",
    (abi.SysexEvent, "VstMidiSysexEvent"): "offset=deltaFrames length=dumpBytes data=sysexDump",
    (abi.Rect, "ERect"): "top left bottom right",
    (abi.EventList, "VstEvents"): "count=numEvents events",
}
DPF_FIELDS = {
    (abi.Effect, "vst_effect"): "dispatch=control flags latency=delay unique_id "
    "process=process_float",
    (abi.ParameterProperties, "vst_parameter_properties"): "name flags lowest=min_value_i32 "
    "highest=max_value_i32",
}
# FST gives a number above this to a name whose value it does not know.
FST_UNKNOWN = 100000


@pytest.fixture
def evaluate(tmp_path):
    """The values of C++ expressions, given a header."""

    def run(find_header, expressions):
        try:
            header = find_header()
        except BuildError:
            header = None
        if not (header and shutil.which("g++") and sys.platform == "linux"):
            missing("a compiler or a VST2 header", linux_only=True)
        prints = "".join(f'printf("%lld\\n", (long long)({each}));' for each in expressions)
        source = f'#include <stddef.h>\n#include <stdio.h>\n#include "{header}"\n'
        command = ["g++", "-w", "-D__cdecl=", "-xc++", "-", "-o", tmp_path / "values"]
        subprocess.run(command, input=f"{source}int main() {{{prints}}}", text=True, check=True)
        values = map(int, subprocess.check_output([tmp_path / "values"]).split())
        return dict(zip(expressions, values, strict=True))

    return run


def fst():
    return fst_headers() / "fst.h"


def dpf():
    return dpf_sources() / "src" / "xaymar-vst2" / "vst.h"


def offsets(table):
    return {
        f"offsetof({their_type}, {pair.split('=')[-1]})": ffi.offsetof(ours, pair.split("=")[0])
        for (ours, their_type), pairs in table.items()
        for pair in pairs.split()
    }


def test_layout_and_constants_agree_with_fst(evaluate):
    ours = offsets(FST_FIELDS) | {
        "sizeof(VstMidiEvent)": ffi.sizeof(abi.MidiEvent),
        "sizeof(VstMidiSysexEvent)": ffi.sizeof(abi.SysexEvent),
        "kEffectMagic": abi.MAGIC,
        "kVstVersion": abi.VERSION,
        "effFlagsHasEditor": abi.HAS_EDITOR,
        "effFlagsCanReplacing": abi.CAN_REPLACE,
        "effFlagsProgramChunks": abi.HAS_CHUNKS,
        "effFlagsIsSynth": abi.IS_SYNTH,
        "effFlagsCanDoubleReplacing": abi.HAS_DOUBLES,
        "kVstTransportPlaying": abi.PLAYING,
        "kVstPpqPosValid": abi.BEAT_VALID,
        "kVstTempoValid": abi.TEMPO_VALID,
        "kVstBarsValid": abi.BAR_VALID,
        "kVstTimeSigValid": abi.SIGNATURE_VALID,
        "kVstMidiType": abi.MIDI,
        "kVstSysExType": abi.SYSEX,
        "kPlugCategShell": abi.SHELL_CATEGORY,
        "kVstProcessLevelOffline": abi.OFFLINE_LEVEL,
    }
    assert evaluate(fst, ours) == ours


def test_layout_and_constants_agree_with_dpf(evaluate):
    ours = offsets(DPF_FIELDS) | {
        "VST_PARAMETER_FLAGS_SWITCH": abi.IS_SWITCH,
        "VST_PARAMETER_FLAGS_INTEGER_LIMITS": abi.IS_INTEGER,
        "VST_EFFECT_OPCODE_TAIL_SAMPLES": abi.Op.effGetTailSize,
        "VST_EFFECT_OPCODE_PROCESS_BEGIN": abi.Op.effStartProcess,
        "VST_EFFECT_OPCODE_PROCESS_END": abi.Op.effStopProcess,
    }
    assert evaluate(dpf, ours) == ours
    (filled,) = evaluate(dpf, ["sizeof(vst_parameter_properties)"]).values()
    assert ffi.sizeof(abi.ParameterProperties) >= filled


def test_operations_agree_with_fst(evaluate):
    ours = {each.name: each.value for each in (*abi.Op, *abi.Ask)}
    named = [
        name for name in ours if not re.match("effBeginLoad|effEditKey|effGetParameterProp", name)
    ]
    known = {name: value for name, value in evaluate(fst, named).items() if value < FST_UNKNOWN}
    assert len(known) >= 38
    assert known == {name: ours[name] for name in known}
