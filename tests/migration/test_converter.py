"""One preset in memory to another."""

import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import vstpreset
from samples.make_samples import FOLDER as SAMPLES
from tests.format.helpers import chunk_program, juce_xml, values_bank, values_program
from tests.proof.helpers import fxp, suite_preset
from vstpreset import ClassId, Converter, PluginRef, UsageError, Vst2Bank, Vst3Preset
from vstpreset.host import open_plugin

JUCE = ClassId.for_juce("Manu", "Abcd")
MAP = SAMPLES.parent / "plugins.toml"


@pytest.mark.parametrize("to", ["vstpreset", "fxb", "aupreset", "native"])
def test_it_gives_what_convert_writes(tmp_path, to):
    paths = [path for path in sorted(SAMPLES.rglob("*.*")) if path.suffix != ".fxb"]
    statuses = set()
    with Converter(map=MAP, to=to) as converter:
        for number, path in enumerate(paths):
            new, result = converter.convert(vstpreset.read(path))
            (other,) = vstpreset.convert(path, tmp_path / str(number), map=MAP, to=to)

            assert (*result[3:6], result.cause) == (*other[3:6], other.cause)
            assert (result.notes, result.plugin) == (other.notes, other.plugin)
            assert (new and new.to_bytes()) == (
                other.output and vstpreset.read(other.output).to_bytes()
            )
            statuses.add(result.status)
    assert "written" in statuses


def test_a_result_names_its_target_and_a_failure_its_own_plugin():
    old = vstpreset.read(chunk_program(juce_xml(b"<a/>")))

    new, result = Converter(class_id=JUCE).convert(old)
    nothing, failure = Converter().convert(old)

    assert (new.class_id, result.plugin, result.output) == (JUCE, PluginRef.of(new), None)
    assert [note.code for note in result.notes] == ["framing", "program-as-bank"]
    assert (nothing, failure.cause, failure.plugin) == (None, "no-target", PluginRef.of(old))
    assert failure.message.startswith("Lead: no VST3 plugin is known")
    assert "--" not in failure.message
    assert "class_id" in [option.name for option in failure.notes[0].options]


@pytest.mark.parametrize("options", [{}, {"class_id": JUCE.swapped()}, {"to": "fxp"}], ids=str)
def test_the_preset_that_is_given_stays_as_it_is(options):
    old = vstpreset.read(Vst3Preset(JUCE, b"state", info={"MediaRating": "3"}).to_bytes())
    before = old.to_bytes()

    new, _ = Converter(**options).convert(old)
    new.info["MediaRating"], new.name = "5", "Other"

    assert (old.to_bytes(), old.name) == (before, "")


@pytest.mark.parametrize("call", [lambda: Converter("Verb"), lambda: Converter().convert("a.fxp")])
def test_a_wrong_argument_is_explained(call):
    with pytest.raises(UsageError):
        call()


def test_plugins_stay_open_survive_a_crash_and_end_with_it(suite_vst3):
    def workers():
        return set(psutil.Process().children()) - before

    before = set(psutil.Process().children())
    states = [b"Gain\n0=0.25\n", b"Gain\n0=0.5\n", b"Gain\n!crash", b"Gain\n0=0.75\n"]
    with Converter(plugin=suite_vst3) as converter:
        seen = [(converter.convert(suite_preset("Gain", one))[1], workers()) for one in states]

    assert [(one.proof, one.cause) for one, _ in seen[1:]] == [
        ("state", None),
        ("none", "crash"),
        ("state", None),
    ]
    assert {one.plugin.name for one, _ in seen} == {"Gain"}
    assert seen[0][1] == seen[1][1] != set()
    assert not workers()


def test_a_cancel_ends_a_call_that_hangs(suite_vst3):
    cancel = threading.Event()
    with Converter(plugin=suite_vst3, timeout=9999, cancel=cancel) as converter:
        threading.Timer(1, cancel.set).start()
        new, result = converter.convert(suite_preset("Gain", b"Gain\n!hang"))

    assert (new, result.status, result.notes[0].code) == (None, "skipped", "cancelled")


def test_zam_values_are_migrated_from_several_threads(zam_installed, zam_pairs):
    with open_plugin(zam_pairs["ZamComp"].vst2) as old:
        programs = [old.apply({"Attack": value}).preset for value in (0.125, 0.5, 0.875)]
    bank = Vst2Bank(plugin_id=programs[0].plugin_id, programs=tuple(programs), current_program=1)

    with Converter(plugin="auto") as converter, ThreadPoolExecutor(3) as threads:
        converted = list(threads.map(converter.convert, [*programs, bank]))
        _, absent = converter.convert(fxp("None", (0.5,)))

    with open_plugin(zam_pairs["ZamComp"].vst3) as new:
        attacks = [new.apply(preset).values[new.parameter("Attack").id] for preset, _ in converted]
    assert attacks == pytest.approx([0.125, 0.5, 0.875, 0.5], abs=1e-4)
    assert {one.plugin.title for _, one in converted} == {"ZamComp (VST3)"}
    assert {one.proof for _, one in converted} == {"parameters"}
    assert [one.notes[-1].code == "current-program" for _, one in converted[2:]] == [False, True]
    assert absent.cause == "no-target"


def test_a_bank_that_becomes_one_program_says_so():
    bank = values_bank([values_program([0.25]), values_program([0.75])], current=1)

    new, result = Converter(to="fxp").convert(vstpreset.read(bank))

    assert (new.values, [note.code for note in result.notes]) == ((0.75,), ["current-program"])


def test_the_quirks_of_the_old_file_are_mended():
    new, _ = Converter(to="fxp").convert(vstpreset.read(chunk_program(b"state", size=0)))

    assert new.to_bytes() == chunk_program(b"state")
