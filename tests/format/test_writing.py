import io
import pickle
import warnings
from pathlib import Path

import pytest

import vstpreset
from vstpreset import (
    AuPreset,
    ClassId,
    FileError,
    FormatError,
    UnidentifiedState,
    UsageError,
    Vst2Bank,
    Vst2Program,
    Vst3Preset,
)
from vstpreset.format import AuId
from vstpreset.format.containers import CONTAINERS, identify
from vstpreset.format.reading import load

pytestmark = pytest.mark.filterwarnings("error::vstpreset.PresetWarning")

SAMPLES = Path(__file__).parents[2] / "samples"
CLASS_ID = ClassId.for_juce("Acme", "Syn1")
MAKERS = {
    ".vstpreset": lambda: Vst3Preset(CLASS_ID, b"state"),
    ".fxp": lambda: Vst2Program(plugin_id=1, chunk=b"state"),
    ".fxb": lambda: Vst2Bank(plugin_id=1, chunk=b"state"),
    ".aupreset": lambda: AuPreset(au_id=AuId(1, 2, 3), entries={"jucePluginState": b"state"}),
}
ALSO_TAKEN = {
    ".vstpreset": (".json", ".rpl", ".jucestate"),
    ".fxp": (".json", ".rpl"),
    ".fxb": (".json", ".rpl"),
    ".aupreset": (".json",),
}
KNOWN = sorted({suffix for container in CONTAINERS for suffix in container.suffixes})
LONG = "A name of more than twenty-eight bytes"
every_kind = pytest.mark.parametrize("own", MAKERS)


def warned(preset, destination):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        preset.write(destination)
    assert all(each.filename == __file__ for each in caught)
    return [each.message.args[0].code for each in caught]


@every_kind
def test_a_known_suffix_is_written_or_refused(tmp_path, own):
    preset = MAKERS[own]()
    for suffix in KNOWN:
        path = tmp_path / f"Lead{suffix.upper()}"
        if suffix in (own, *ALSO_TAKEN[own]):
            preset.write(path)
            assert suffix in identify(load(path)).suffixes
            assert vstpreset.read(path).payload == b"state"
        else:
            with pytest.raises(FormatError, match=r"vstpreset\.convert") as refusal:
                preset.write(path)
            assert (refusal.value.notes[0].code, refusal.value.path) == ("wrong-suffix", str(path))
            assert not path.exists()


@every_kind
@pytest.mark.parametrize("name", ["Lead", "Lead.bin", "Lead.fxp.bak", "Lead 1.5"])
def test_any_other_name_gets_the_presets_own_format(tmp_path, own, name):
    preset = MAKERS[own]()
    preset.write(tmp_path / name)
    assert (tmp_path / name).read_bytes() == preset.to_bytes()


def test_a_bank_is_a_program_only_if_it_has_just_one(tmp_path):
    program = Vst2Program(plugin_id=1, name="Only", values=(0.5,))
    Vst2Bank(plugin_id=1, programs=(program,)).write(tmp_path / "a.fxp")
    assert vstpreset.read(tmp_path / "a.fxp") == program
    with pytest.raises(FormatError):
        Vst2Bank(plugin_id=1, programs=(program, program)).write(tmp_path / "a.fxp")
    assert vstpreset.read(tmp_path / "a.fxp") == program


def test_a_state_without_a_class_is_written_where_none_is_needed(tmp_path):
    state = UnidentifiedState(component=b"state")
    for name in ("a.json", "a.jucestate"):
        state.write(tmp_path / name)
        assert vstpreset.read(tmp_path / name).component == b"state"
    for name in ("b", "b.vstpreset", "b.rpl"):
        with pytest.raises(FormatError, match="names no plugin"):
            state.write(tmp_path / name)
        assert not (tmp_path / name).exists()


@every_kind
def test_a_binary_file_is_written_and_left_open(own):
    preset, file = MAKERS[own](), io.BytesIO()
    preset.write(file)
    assert file.getvalue() == preset.to_bytes()


def test_a_file_that_takes_a_little_at_a_time_gets_it_all():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:7])

    preset, file = MAKERS[".fxp"](), Slow()
    preset.write(file)
    assert file.getvalue() == preset.to_bytes()


def test_an_open_file_goes_by_its_name(tmp_path):
    with open(tmp_path / "a.json", "wb") as file:
        MAKERS[".fxp"]().write(file)
    assert identify(load(tmp_path / "a.json")).name == "json"
    with open(tmp_path / "a.vstpreset", "wb") as file, pytest.raises(FormatError):
        MAKERS[".fxp"]().write(file)


def test_what_takes_no_bytes_is_refused(tmp_path):
    preset = MAKERS[".fxp"]()
    with open(tmp_path / "a.fxp", "w") as text:
        for destination in (text, io.StringIO(), None):
            with pytest.raises(UsageError, match="binary mode"):
                preset.write(destination)
    with open(tmp_path / "a.fxp", "rb") as file, pytest.raises(FileError):
        preset.write(file)


@every_kind
def test_only_tags_that_were_set_are_missed(tmp_path, own):
    preset, path = MAKERS[own](), tmp_path / f"Lead{own}"
    preset.name = "Lead"
    preset.info.update(MediaType="VstPreset", PlugInName="A", PlugInVendor="B", PlugInCategory="Fx")
    preset.info["Name"] = "Lead"
    assert warned(preset, path) == []
    preset.info["MusicalStyle"] = "Jazz"
    assert warned(preset, path) == ([] if own == ".vstpreset" else ["dropped-tags"])
    assert warned(preset, tmp_path / "Lead.json") == []


@pytest.mark.parametrize("own", [".vstpreset", ".fxb"])
def test_a_name_is_missed_only_if_it_was_set(tmp_path, own):
    MAKERS[own]().write(tmp_path / f"Old{own}")
    preset = pickle.loads(pickle.dumps(vstpreset.read(tmp_path / f"Old{own}")))
    assert warned(preset, tmp_path / f"Copy{own}") == []
    preset.name = "New"
    assert warned(preset, tmp_path / f"New{own}") == []
    assert warned(preset, tmp_path / f"Copy{own}") == ["dropped-name"]
    assert warned(preset, io.BytesIO()) == ["dropped-name"]


def test_a_copy_has_the_name_that_was_read(tmp_path):
    vstpreset.read(SAMPLES / "presets/Synth/Rubber Bass.vstpreset").copy().write(tmp_path / "a")


def test_a_name_tag_keeps_the_name(tmp_path):
    Vst3Preset(CLASS_ID, b"", info={"Name": "Lead"}, name="Lead").write(tmp_path / "1.vstpreset")


def test_a_name_that_is_cut_is_warned_of(tmp_path):
    program = Vst2Program(plugin_id=1, name=LONG[:28], values=(0.5,))
    assert warned(program, tmp_path / "a.fxp") == []
    program.name = LONG
    assert warned(program, tmp_path / "a.fxp") == ["cut-name"]
    assert warned(Vst2Bank(plugin_id=1, programs=(program,)), tmp_path / "a.fxb") == ["cut-name"]
    assert warned(program, tmp_path / "a.json") == []


def test_a_name_that_fits_only_its_code_page_is_cut_by_an_edit(tmp_path):
    content = Vst2Program(plugin_id=1, name="z" * 20, values=(0.5,)).to_bytes()
    program = vstpreset.read(content.replace(b"z", b"\xe6"), encoding="cp1251")
    assert warned(program, tmp_path / "a.fxp") == []
    program.values = (0.25,)
    assert warned(program, tmp_path / "a.fxp") == ["cut-name"]


def test_the_names_that_files_give_are_not_missed(tmp_path):
    for path in (SAMPLES / "daw").iterdir():
        for preset in vstpreset.read_all(path):
            if isinstance(preset, UnidentifiedState):
                preset = preset.identify(CLASS_ID)
            assert set(warned(preset, tmp_path / "copy")) <= {"dropped-tags"}
    for path in (SAMPLES / "presets").glob("*/*"):
        vstpreset.read(path).write(tmp_path / f"copy{path.suffix}")
