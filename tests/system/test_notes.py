import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vstpreset import Error, FileError, FormatError, Note
from vstpreset.system.errors import ConversionError
from vstpreset.system.notes import Command, Option, with_flags

ADVICE = Note("slow", "add {@settle=2}, {@editor=True} or {@from_plugin=auto}, and {@destination}.")


def test_the_library_names_keywords_and_the_commands_name_flags():
    assert ADVICE == "add settle=2, editor=True or from_plugin='auto', and `destination`."
    assert with_flags(ADVICE) == "add --settle 2, --editor or --from-plugin auto, and -o."


def test_a_note_inside_another_keeps_its_options_and_facts():
    inner = Note(
        "absent",
        "{plugin} is absent; {scan} or use {@map}",
        plugin="Verb",
        scan=Command("run `x --scan`", "scan"),
    )
    outer = Note("failed", "{count:,} failed: {reason}", count=1200, reason=inner)

    assert (outer, outer.code) == ("1,200 failed: Verb is absent; scan or use `map`", "failed")
    assert (outer.options, outer.facts["count"]) == ((Option("map"),), 1200)
    assert (
        with_flags(outer, plugin="it") == "1,200 failed: it is absent; run `x --scan` or use --map"
    )


@given(st.text(alphabet="{}@=!:a0 -"))
def test_a_fact_is_never_taken_for_a_template(text):
    for note in (Note("x", "{name}", name=text), Note.joining([Note.of(text, "x")] * 2)):
        assert (with_flags(note), note.options) == (note, ())
        assert note.startswith(text)


def test_a_full_stop_is_taken_from_the_last_fact():
    note = Note("x", "first. {rest}", rest=ADVICE).without_full_stop()

    assert with_flags(note) == "first. add --settle 2, --editor or --from-plugin auto, and -o"


@pytest.mark.parametrize(
    "error",
    [
        Error(ADVICE),
        FileError(ADVICE, path="a.fxp"),
        FormatError(ADVICE, 12, "a.fxp"),
        ConversionError([ADVICE, ADVICE], "ignored"),
    ],
)
def test_an_error_crosses_processes_whole(error):
    again = pickle.loads(pickle.dumps(error))

    assert (str(again), again.cause, again.path) == (str(error), error.cause, error.path)
    assert (again.notes[0].code, again.message.options) == ("slow", ADVICE.options)


def test_an_error_names_its_file_unless_that_has_been_named():
    error = FormatError("it ends", 12, "a.fxp")

    assert (str(error), error.reason) == ("a.fxp: at offset 12: it ends", "it ends")
    assert error.message_after("a.fxp") == "at offset 12: it ends"
    assert error.message_after("b.fxp") == str(error)


@pytest.mark.parametrize("arguments", [(), (ValueError("x"),), ("a", "b"), (["a"],)], ids=repr)
def test_an_error_takes_what_any_exception_takes(arguments):
    error = Error(*arguments)

    assert (str(error), error.args) == (str(Exception(*arguments)), arguments)
    assert FileError(2, "no").errno == 2
