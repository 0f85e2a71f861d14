"""What a result carries, and how progress is counted."""

import copy
import pickle

import pytest

import vstpreset
from tests.proof.helpers import fxp
from vstpreset import ClassId, Result, Vst2Bank, Vst3Preset
from vstpreset.format.framings.envelope import wrap_bank


def bank(*values, current=0):
    programs = tuple(fxp("Test", (value,)) for value in values)
    return Vst2Bank(plugin_id=programs[0].plugin_id, programs=programs, current_program=current)


def test_a_result_still_unpacks_into_eight_and_keeps_its_sound():
    result = Result("a", "b", None, "failed", sound="different", residual_db=-3.0)

    source, _name, _output, _status, _route, _proof, _message, cause = result

    assert (source, cause, len(Result._fields)) == ("a", None, 8)
    assert Result._make(result).sound is None
    assert tuple(result._asdict()) == Result._fields
    assert Result(**result._asdict()) == result
    for again in (
        result._replace(name="c"),
        pickle.loads(pickle.dumps(result)),
        copy.copy(result),
    ):
        assert (again.sound, again.residual_db) == ("different", -3.0)


@pytest.mark.parametrize("flat", [False, True], ids=["in batches", "in one process"])
def test_progress_counts_presets(tmp_path, flat):
    bank(0.1, 0.2, 0.3).write(tmp_path / "old" / "a.fxb")
    fxp("Test", (0.5,)).write(tmp_path / "old" / "b.fxp")
    steps = []

    results = vstpreset.convert(
        tmp_path / "old",
        tmp_path / "new",
        to="fxp",
        flat=flat,
        progress=lambda *step: steps.append(step),
    )

    assert len(results) == 4
    assert steps == [(done, 4) for done in range(5)]


@pytest.mark.parametrize("destination", ["new", "one.fxp"])
def test_a_bank_in_a_vst3_state_is_its_current_program(tmp_path, destination):
    state = wrap_bank(bank(0, 0.75, 0, current=1))
    Vst3Preset(ClassId.from_vst2("Test", "Test"), state).write(tmp_path / "a.vstpreset")

    (result,) = vstpreset.convert(tmp_path / "a.vstpreset", tmp_path / destination, to="fxp")

    assert vstpreset.read(result.output).values == (0.75,)
