"""The short way for .fxp files gives just what the stages give."""

import random

import pytest

import vstpreset
from tests.format.helpers import (
    CLASS_ID,
    chunk_bank,
    chunk_program,
    juce_trailer,
    juce_xml,
    values_program,
    vstpreset_file,
    vstw,
)
from vstpreset import ClassId
from vstpreset.format.framings import FRAMINGS
from vstpreset.format.framings.base import OwnState
from vstpreset.migration import pipeline
from vstpreset.migration.recipes import Recipes

JUCE = ClassId.for_juce("Manu", "Abcd")
TARGETS = [
    CLASS_ID,
    JUCE,
    ClassId.from_vst2("Abcd", "Old"),
    ClassId.for_iplug2("Manu", "Abcd"),
    ClassId.for_dpf("Abcd"),
    ClassId.for_dplug("Manu", "Abcd"),
]
EXAMPLES = [None, juce_xml(b"<State a='1'/>"), b"MAGC and settings", vstw(chunk_bank(b"state"))]


def chunks(chance):
    noise = chance.randbytes(chance.randint(1, 40))
    xml = juce_xml(b"<%s a='%d'/>" % (chance.choice([b"State", b"Other"]), chance.randint(0, 99)))
    yield from (
        noise,
        b"",
        xml,
        b"MAGC" + noise,
        len(noise + b"MAGC").to_bytes(4) + b"MAGC" + noise,
    )
    yield from (xml + juce_trailer(), xml + juce_trailer(bypassed=True), juce_trailer())
    yield from (
        chunk_bank(noise),
        vstw(chunk_bank(noise)),
        b"VstW",
        b"key\0text\0\0gain\0000.5\0\0",
    )
    for framing in FRAMINGS:
        try:
            yield bytes(framing.to_vst2(OwnState(noise, chance.choice([None, b"view"])), False))
        except vstpreset.Error:
            continue


def make_files(folder, seed):
    chance = random.Random(seed)
    names = [b"Lead", b"", b"Lead  ", "Détuné".encode(), b"\xcf\xd2\xc0\xd6"]
    files = [
        chunk_program(chunk, chance.choice(names), code=chance.choice([b"Abcd"] * 3 + [b"Else"]))
        for _ in range(4)
        for chunk in chunks(chance)
    ]
    files += [files[0][:-1], chunk_bank(b"bank"), values_program([0.5]), b"text"]
    chance.shuffle(files)
    folder.mkdir()
    for number, data in enumerate(files):
        (folder / f"{number}.fxp").write_bytes(data)


def run(folder, destination, **options):
    """All that a caller can see: of a dry run, a run, and a rerun in which one output differs."""
    seen = []
    for step in ({"dry_run": True}, {}, {}):
        results = vstpreset.convert(folder, destination, jobs=1, **options, **step)
        seen += [(*one, one.plugin, [note.code for note in one.notes]) for one in results]
        for path in sorted(destination.glob("*"))[:1]:
            seen += [path.read_bytes()]
            path.write_bytes(b"changed")
    for path in sorted(destination.glob("*")):
        seen += [path.name, path.read_bytes()]
        path.unlink()
    return seen


@pytest.mark.parametrize("example", EXAMPLES, ids=["none", "xml", "bytes", "wrapped"])
@pytest.mark.parametrize("class_id", TARGETS)
def test_files_and_results_are_the_same_without_recipes(tmp_path, monkeypatch, class_id, example):
    make_files(tmp_path / "old", f"{class_id}{example}")
    options = {"class_id": class_id}
    if example:
        options["like"] = tmp_path / "like.vstpreset"
        options["like"].write_bytes(vstpreset_file((b"Comp", example), class_id=class_id))

    by_recipe = run(tmp_path / "old", tmp_path / "new", **options)
    monkeypatch.setattr(pipeline, "suit", lambda options: False)

    assert by_recipe == run(tmp_path / "old", tmp_path / "new", **options)


@pytest.mark.parametrize("class_id", TARGETS[:4])
def test_ordinary_files_do_take_the_short_way(tmp_path, monkeypatch, class_id):
    for number in range(5):
        (tmp_path / f"{number}.fxp").write_bytes(chunk_program(b"state %d" % number))
    follow, outcomes = Recipes.follow, []
    monkeypatch.setattr(
        Recipes, "follow", lambda *given: outcomes.append(follow(*given)) or outcomes[-1]
    )

    vstpreset.convert(tmp_path, tmp_path / "new", class_id=class_id)

    assert [one.status for one in outcomes] == ["written"] * 5
