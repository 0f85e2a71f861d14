import itertools
import os
import shutil
import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vstpreset
from tests.library.making import SYNTH, VERB, bundle, link, names, only_linux, preset, write
from vstpreset import UsageError, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.format.containers import CONTAINERS
from vstpreset.library import FolderError, Library, locations
from vstpreset.library.index import changes, refresh, rows, walk


def counts(report):
    return {field: count for field, count in list(report._asdict().items())[:5] if count}


@pytest.fixture
def opened(monkeypatch):
    """The names of the files that refreshes read."""
    seen, load = [], rows.load
    monkeypatch.setattr(
        rows,
        "load",
        lambda path, lazy: seen.append(os.path.basename(path)) or load(path, lazy=lazy),
    )
    return seen


def test_presets_in_a_bin_leave_an_index_that_had_them(library, tree, monkeypatch):
    for path in ("Kept", ".Trashes/501/Old", "$Recycle.Bin/Gone"):
        preset(tree / f"{path}.vstpreset")
    with monkeypatch.context() as earlier:
        earlier.setattr(walk, "entries", lambda folder: list(os.scandir(folder)))
        assert counts(library.refresh(tree)) == {"added": 3}
    assert counts(library.refresh()) == {"removed": 2, "unchanged": 1}
    assert names(library.search()) == ["Kept"]


def test_only_what_changed_is_read(library, tree, opened):
    for name in ("Same", "Edited", "Moved", "Deleted"):
        preset(tree / f"{name}.vstpreset")
    write(tree / "readme.txt", b"hello")
    assert counts(library.refresh(tree)) == {"added": 5}
    opened.clear()
    assert counts(library.refresh()) == {"unchanged": 5}
    assert opened == []

    preset(tree / "Edited.vstpreset", MusicalStyle="Jazz")
    preset(tree / "New.vstpreset")
    os.renames(tree / "Moved.vstpreset", tree / "Acme" / "Synth" / "Renamed.vstpreset")
    (tree / "Deleted.vstpreset").unlink()
    assert counts(library.refresh()) == {
        "added": 1,
        "changed": 1,
        "moved": 1,
        "removed": 1,
        "unchanged": 2,
    }
    assert sorted(opened) == ["Edited.vstpreset", "New.vstpreset", "Renamed.vstpreset"]
    assert names(library.search()) == ["Edited", "New", "Renamed", "Same"]
    assert names(library.search("jazz")) == ["Edited"]
    assert names(library.search("vendor:acme")) == ["Renamed"]
    assert library.search("deleted") == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps no time of last change")
def test_a_change_that_keeps_size_and_time_is_seen(library, tree):
    path = preset(tree / "A.vstpreset", MusicalStyle="Jazz")
    before = path.stat()
    library.refresh(tree)
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        preset(path, MusicalStyle="Rock")
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    library.refresh()
    assert names(library.search("rock")) == ["A"]


def test_a_version_with_more_formats_looks_again(library, tree, monkeypatch):
    write(tree / "unknown.dat", b"?")
    library.refresh(tree)
    monkeypatch.setattr(changes, "CONTAINERS", (*CONTAINERS, replace(CONTAINERS[0], name="new")))
    assert counts(library.refresh()) == {"changed": 1}


PLACES = st.sampled_from(
    [f"{folder}{name}" for folder in ("", "a/", "a/b/", "c/d/") for name in "xy"]
)


@settings(max_examples=15)
@given(st.lists(st.dictionaries(PLACES, st.sampled_from(["Jazz", "Rock!", None])), max_size=4))
def test_any_history_ends_as_a_fresh_index_does(tmp_path_factory, history):
    base = tmp_path_factory.mktemp("history")
    tree, library = base / "tree", Library(base / "index")
    write(tree / "keep.txt", b"")
    for number, step in enumerate([*history, {}]):
        for folder in ("a", "c")[: number % 3]:
            shutil.rmtree(tree / folder, ignore_errors=True)
        for place, style in step.items():
            path = tree / f"{place}.vstpreset"
            preset(path, MusicalStyle=style, PlugInName=style) if style else write(path, b"broken")
        library.refresh(tree)
    fresh = Library(base / "fresh")
    fresh.refresh(tree)
    for query in ("", "jazz", "folder:b", "-rock"):
        assert sorted(library.search(query)) == sorted(fresh.search(query))
    assert library.unreadable() == fresh.unreadable()


def test_workers_give_the_same_index(library, tree, tmp_path, monkeypatch):
    monkeypatch.setattr(walk, "_FOLDERS_WORTH_WORKERS", 2)
    for number in range(1100):
        preset(tree / f"V{number % 70}" / f"P{number}.vstpreset", Comment=f"c{number}x")
    calls = []
    assert library.refresh(tree, jobs=2, progress=lambda *call: calls.append(call)).presets == 1100
    assert calls[-1] == (1100, 1100)
    alone = Library(tmp_path / "alone")
    alone.refresh(tree, jobs=1)
    assert library.search() == alone.search()
    assert names(library.search("c1099x")) == ["P1099"]


def test_the_quick_reader_of_vstpresets_agrees_with_the_full_one(tree, tmp_path, monkeypatch):
    def info(value):
        return "Info", f'<MetaInfo><Attribute id="Name" value="{value}"/></MetaInfo>'.encode()

    for number, chunks in enumerate(
        (
            [("Comp", b"x"), info("Zoë &amp; Co")],
            [info("First"), info("Second"), ("Comp", b""), ("Comp", b"x")],
            [info("&#65;"), ("Cont", b"x"), info("Plain")],
            [("Comp", b"x"), ("Info", b"")],
            [("Prog", b"\0\0\0\0x")],
        )
    ):
        content = Vst3Preset.from_chunks(f"{number:032}", chunks).to_bytes()
        write(tree / f" {number} .vstpreset", content)
        write(tree / f"cut{number}.dat", content[:-1])

    def indexed(name):
        library = Library(tmp_path / name)
        library.refresh(tree)
        return library.search(), library.unreadable(), library.indexed_classes()

    quick = indexed("quick")
    assert names(quick[0]) == [" 3 ", " 4 ", "A", "First", "Zoë & Co"]
    monkeypatch.setattr(rows, "_read_plain_vstpreset", lambda source, stem: None)
    assert indexed("full") == quick


def test_batches_shrink_towards_the_end_and_lose_nothing(library, tree, monkeypatch):
    for number in range(60):
        preset(tree / f"{number}.vstpreset")
    monkeypatch.setattr(changes, "BATCH_SIZE", 1)
    monkeypatch.setattr(refresh, "BATCH_SIZE", 2)
    monkeypatch.setattr(refresh, "_MAX_BATCH_SIZE", 8)
    steps = [0]
    report = library.refresh(tree, jobs=1, progress=lambda done, total: steps.append(done))
    sizes = [after - before for before, after in itertools.pairwise(steps)]
    assert (report.presets, sizes[0], sizes[-2]) == (60, 8, 2)


def test_a_dry_run_writes_nothing(library, tree):
    preset(tree / "A.vstpreset")
    assert counts(library.refresh(tree, dry_run=True)) == {"added": 1}
    assert not os.path.exists(library.path)
    library.refresh(tree)
    assert library.forget(tree, dry_run=True) == 1
    (tree / "A.vstpreset").unlink()
    assert counts(library.refresh(dry_run=True)) == {"removed": 1}
    assert names(library.search()) == ["A"]


class TestNames:
    def labels(self, library, query=""):
        [hit] = library.search(query)
        return hit.vendor, hit.plugin, hit.category, hit.name

    def test_info_then_installed_plugin_then_path(self, library, home):
        path = preset(home / "user" / "Folder" / "Thing" / "Pads" / "Soft" / "File.vstpreset")
        library.refresh()
        assert self.labels(library) == ("Folder", "Thing", "Pads|Soft", "File")

        plugin = bundle(home / "vst3" / "Synth.vst3", {SYNTH: "Synthia"})
        assert counts(library.refresh()) == {"unchanged": 1}
        assert self.labels(library, "synthia") == ("Acme Audio", "Synthia", "Fx|Reverb", "File")
        assert names(library.search("category:pads category:reverb folder:thing")) == ["File"]

        preset(path, plugname="Old Name", Name="Inner")
        library.refresh()
        assert self.labels(library, "file") == ("Acme Audio", "Old Name", "Fx|Reverb", "Inner")

        shutil.rmtree(plugin)
        library.refresh()
        assert self.labels(library) == ("Folder", "Old Name", "Pads|Soft", "Inner")
        assert library.search("acme") == []

    def test_other_presets_of_the_plugin_fill_the_gaps(self, library, tree):
        preset(tree / "Bare.vstpreset")
        preset(tree / "Tagged.vstpreset", PlugInName="Synth", PlugInVendor="Acme")
        library.refresh(tree)
        assert self.labels(library, "bare") == ("Acme", "Synth", "", "Bare")

    def test_a_vst2_preset_takes_its_successors_names(self, library, tree, home):
        write(
            tree / "Lead.fxp",
            Vst2Program(plugin_id=SYNTH.vst2_id, name="Init", chunk=b"x").to_bytes(),
        )
        bundle(home / "vst3" / "Synth.vst3", {SYNTH: "Synthia"})
        library.refresh(tree)
        assert self.labels(library, "init") == ("Acme Audio", "Synthia", "Fx|Reverb", "Lead")

    def test_a_bank_gives_its_programs(self, library, tree):
        programs = [Vst2Program(plugin_id=7, name=name, values=(0.5,)) for name in ("One", "Two")]
        write(tree / "Bank.fxb", Vst2Bank(plugin_id=7, programs=tuple(programs)).to_bytes())
        library.refresh(tree)
        assert names(library.search("bank")) == ["One", "Two"]
        assert library.search("two")[0].read() == programs[1]

    def test_indexed_classes(self, library, tree, home):
        assert library.indexed_classes() == []
        preset(tree / "Junk" / "Stuff" / "Mine.vstpreset")
        factory = preset(home / "factory" / "Acme" / "Synth" / "Pads" / "Factory.vstpreset")
        preset(home / "factory" / "Acme" / "Synth" / "Empty.vstpreset", state=b"")
        preset(tree / "Verb.vstpreset", VERB, PlugInName="Verb", PlugInCategory="Fx")
        library.refresh([tree, home / "factory"])
        verb, synth = library.indexed_classes()
        assert verb[:4] == (VERB, "Verb", "", "Fx")
        assert synth == (
            SYNTH,
            "Synth",
            "Acme",
            "",
            (str(factory), str(tree / "Junk/Stuff/Mine.vstpreset")),
        )


class TestFolders:
    def test_remembered_and_forgotten(self, library, tree, tmp_path):
        path = preset(tree / "A.vstpreset")
        preset(tmp_path / "other" / "B.vstpreset")
        library.refresh([tree, tmp_path / "other", f"{tree}{os.sep}"])
        assert [(place.type, place.count) for place in library.locations()][2:] == [
            ("Custom", 1)
        ] * 2
        assert library.forget(tree) == 1
        library.refresh()
        assert names(library.search()) == ["B"]
        assert path.exists()
        with pytest.raises(UsageError, match="was not added"):
            library.forget(tree)

    def test_naming_a_folder_leaves_the_others_alone(self, library, tree, home):
        old = preset(home / "user" / "Old.vstpreset")
        library.refresh()
        old.rename(old.with_name("New.vstpreset"))
        library.refresh(tree)
        assert names(library.search()) == ["Old"]

    def test_a_mistyped_folder_leaves_no_index(self, library, tree):
        with pytest.raises(FolderError, match="nowhere: cannot index"):
            library.refresh(tree / "nowhere")
        with pytest.raises(FolderError, match="it is a file"):
            library.refresh(preset(tree / "A.vstpreset"))
        assert not os.path.exists(library.path)

    def test_overlapping_folders_give_each_preset_once(self, library, home):
        preset(home / "user" / "Acme" / "Synth" / "Standard.vstpreset")
        preset(home / "own" / "Acme" / "Synth" / "Own.vstpreset")
        for folder in (home, home / "user" / "Acme", home / "own" / "Acme" / "Synth", ()):
            library.refresh(folder)
            assert sorted((hit.name, hit.location) for hit in library.search()) == [
                ("Own", "Custom"),
                ("Standard", "User"),
            ]
        library.refresh(home / "own")
        assert library.counts() == {("Acme", "Synth"): 2}

    def test_a_folder_inside_another_takes_over_its_presets(self, library, tree):
        preset(tree / "Inner" / "Kept.vstpreset")
        preset(tree / "Inner" / "Old" / "Gone.vstpreset")
        library.refresh(tree)
        shutil.rmtree(tree / "Inner" / "Old")
        library.refresh(tree / "Inner")
        assert names(library.search()) == ["Kept"]

    def test_an_application_is_forgotten_with_its_settings(self, library, tree):
        preset(Path(locations.app_preset_folder(str(tree))) / "A.vstpreset")
        Library(library.path, apps=tree).refresh(projects=True)
        assert library.forget(tree) == 1
        assert library.refresh().presets == 0

    def test_an_index_inside_an_indexed_folder_is_not_opened(self, tree, opened):
        preset(tree / "A.vstpreset")
        preset(tree / "Other" / "index")
        library = Library(tree / "index")
        library.refresh(tree)
        assert counts(library.refresh(tree)) == {"unchanged": 2}
        assert opened == ["A.vstpreset", "index"]
        assert names(library.search()) == ["A", "index"]

    def test_priority_and_hiding(self, library, home, tmp_path):
        app = tmp_path / "daw"
        in_app = Path(locations.app_preset_folder(str(app)))
        mine = preset(home / "user" / "Café.vstpreset")
        preset(home / "factory" / "CAFE\u0301.vstpreset")
        preset(in_app / "café.vstpreset")
        preset(in_app / "Other" / "café.vstpreset", VERB)
        Library(library.path, apps=app).refresh()

        def marks():
            return {hit.location: (hit.hides, hit.hidden) for hit in library.search(f"id:{SYNTH}")}

        assert marks() == {
            "User": (True, False),
            "Shared_Factory": (True, True),
            "App_Factory": (False, True),
        }
        assert len(library.search("is:hidden")) == 2
        mine.unlink()
        library.refresh()
        assert marks() == {"Shared_Factory": (True, False), "App_Factory": (False, True)}
        assert library.forget(in_app) == 2
        assert marks() == {"Shared_Factory": (False, False)}


class TestOffline:
    @pytest.mark.parametrize("leaves_mount_point", [False, True])
    def test_an_unplugged_drive_keeps_its_presets(self, library, tree, leaves_mount_point):
        preset(tree / "Acme" / "Synth" / "A.vstpreset")
        library.refresh(tree)
        away = tree.rename(tree.with_name("away"))
        if leaves_mount_point:
            tree.mkdir()
        for folders in ((), tree):
            report = library.refresh(folders)
            assert (counts(report), report.offline) == ({}, (str(tree),))
        assert names(library.search("is:offline")) == ["A"]
        assert library.locations()[-1].offline
        assert library.indexed_classes()[0].examples == ()
        if leaves_mount_point:
            tree.rmdir()
        away.rename(tree)
        assert counts(library.refresh()) == {"unchanged": 1}
        assert library.search("is:offline") == []

    def test_an_emptied_folder_is_empty(self, library, tree):
        preset(tree / "Acme" / "A.vstpreset")
        library.refresh(tree)
        shutil.rmtree(tree / "Acme")
        assert counts(library.refresh()) == {"removed": 1}

    def test_a_link_to_an_unplugged_drive(self, library, tree, tmp_path):
        preset(tmp_path / "drive" / "Synth" / "A.vstpreset")
        link(tree / "Acme", tmp_path / "drive")
        library.refresh(tree)
        shutil.rmtree(tmp_path / "drive")
        assert library.refresh().offline == (str(tree / "Acme"),)
        assert names(library.search("is:offline")) == ["A"]
        (tree / "Acme").unlink()
        assert library.refresh().presets == 0

    def test_a_drive_mounted_below_a_folder(self, library, tree, monkeypatch):
        preset(tree / "Stick" / "Deep" / "A.vstpreset")
        visit = walk._visit
        monkeypatch.setattr(
            walk,
            "_visit",
            lambda stop, salt: visit(
                stop._replace(parent_device=-1) if stop.path.endswith("Stick") else stop, salt
            ),
        )
        library.refresh(tree)
        shutil.rmtree(tree / "Stick")
        assert library.refresh().offline == (str(tree / "Stick"),)
        assert names(library.search("is:offline")) == ["A"]
        assert library.forget(tree / "Stick") == 1
        assert library.refresh().offline == ()


class TestAwkwardFiles:
    def test_content_decides(self, library, tree):
        preset(tree / "LOUD.VSTPRESET")
        preset(tree / "misnamed.fxp")
        preset(tree / "no suffix")
        write(tree / "._LOUD.VSTPRESET", b"\0\5\x16\7")
        write(tree / "package.json", b"{}")
        write(tree / "notes.txt", b"hello")
        write(tree / "Pointer.FXP", b"version https://git-lfs.github.com/spec/v1")
        cut = write(tree / "cut.dat", (tree / "no suffix").read_bytes()[:60])
        library.refresh(tree)
        assert names(library.search("format:vstpreset")) == ["LOUD", "misnamed", "no suffix"]
        pointer, short = library.unreadable()
        assert "Git LFS" in pointer.reason
        assert (short.path, "cut short" in short.reason) == (str(cut), True)
        preset(cut)
        library.refresh()
        assert library.unreadable() == [pointer]

    @pytest.mark.parametrize("inner", ["", "Synth"])
    @pytest.mark.parametrize("order", [(0, 1), (1, 0)])
    def test_links_from_two_folders_give_a_preset_once(self, library, tmp_path, order, inner):
        preset(tmp_path / "drive" / "Synth" / "A.vstpreset")
        folders = [tmp_path / "one", tmp_path / "two"]
        link(folders[0] / "link", tmp_path / "drive")
        link(folders[1] / "link", tmp_path / "drive" / inner)
        for wanted in (*[folders[at] for at in order * 2], ()):
            assert library.refresh(wanted).presets == 1
        [hit] = library.search()
        library.forget(next(folder for folder in folders if hit.path.startswith(str(folder))))
        assert library.refresh().presets == 1

    def test_links(self, library, tree, tmp_path):
        preset(tree / "z" / "Inside.vstpreset")
        preset(tmp_path / "outside" / "Outside.vstpreset")
        preset(tmp_path / "Neighbour.vstpreset")
        link(tree / "z" / "loop", tree)
        link(tree / "up", tmp_path)
        link(tree / "alias", tree / "z")
        link(tree / "one", tmp_path / "outside")
        link(tree / "two", tmp_path / "outside")
        link(tmp_path / "outside" / "again", tmp_path / "outside")
        link(tree / "self", tree / "self")
        link(tree / "Lost.vstpreset", tree / "nothing")
        library.refresh(tree)
        assert sorted(hit.path for hit in library.search()) == [
            str(tree / "one" / "Outside.vstpreset"),
            str(tree / "z" / "Inside.vstpreset"),
        ]
        assert [problem.path for problem in library.unreadable()] == [str(tree / "Lost.vstpreset")]
        assert list(counts(library.refresh())) == ["unchanged"]

    @only_linux
    def test_undecodable_names_and_pipes(self, library, tree):
        folder = tree / os.fsdecode(b"M\xfcller")
        path = preset(folder / os.fsdecode(b"Caf\xe9.vstpreset"))
        broken = write(folder / os.fsdecode(b"\xff.fxp"), b"")
        os.mkfifo(folder / "pipe.vstpreset")
        library.refresh([tree, folder])
        [hit] = library.search("cafe muller")
        assert (hit.name, hit.path) == ("Café", str(path))
        assert hit.read() == vstpreset.read(path)
        assert library.unreadable()[0].path == str(broken)
        assert counts(library.refresh()) == {"unchanged": 2}

    def test_what_is_denied_is_listed_kept_and_tried_again(self, library, tree, monkeypatch):
        preset(tree / "locked" / "Kept.vstpreset")
        library.refresh(tree)
        preset(tree / "locked.vstpreset")
        preset(tree / "Open.vstpreset")

        def denying(function):  # permissions mean nothing to the root user, as in CI
            def call(path, *arguments):
                if os.path.basename(str(path)).startswith("locked"):
                    raise PermissionError(13, "Permission denied")
                return function(path, *arguments)

            return call

        with monkeypatch.context() as patch:
            patch.setattr(os, "open", denying(os.open))
            patch.setattr(os, "scandir", denying(os.scandir))
            library.refresh()
        assert [problem.reason for problem in library.unreadable()] == [
            "cannot list: Permission denied",
            "cannot read: Permission denied",
        ]
        assert names(library.search()) == ["Kept", "Open"]
        library.refresh()
        assert names(library.search("-is:offline")) == ["Kept", "Open", "locked"]
        assert library.unreadable() == []

    def test_a_large_state_stays_on_disk(self, library, tree):
        for name in "AB":
            preset(tree / f"{name}.vstpreset", state=bytes(40 << 20), MusicalStyle="Jazz")
        tracemalloc.start()
        try:
            library.refresh(tree, jobs=1)
            [group] = library.duplicates("jazz", jobs=1).groups
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert names(group.presets) == ["A", "B"]
        assert peak < 15 << 20


class TestDawFiles:
    DEVICE = (
        "<Plugin><Info><Type>VST2</Type><Name>{}</Name><UniqueID>1234</UniqueID></Info>"
        "<Data><Chunk>{}</Chunk></Data></Plugin>"
    )

    def project(self, path, *devices):
        body = "".join(self.DEVICE.format(*device) for device in devices)
        write(path, f"<CARLA-PROJECT VERSION='2.5'>{body}</CARLA-PROJECT>".encode())

    def test_projects_are_read_on_request_per_folder(self, library, tree, tmp_path):
        self.project(
            tree / "Album" / "Demos" / "Song.carxp",
            ("Good", "c3RhdGU="),
            ("Bad", "c"),
            ("Last", "bW9yZQ=="),
        )
        self.project(tmp_path / "other" / "Other.carxp", ("Unasked", "c3RhdGU="))
        write(tree / "Broken.carxp", b"text")
        assert library.refresh([tree, tmp_path / "other"]).presets == 0
        assert library.unreadable() == []
        library.refresh(tree, projects=True)
        assert library.refresh().presets == 2
        assert library.counts() == {("", "Good"): 1, ("", "Last"): 1}
        assert library.search("last song")[0].read().chunk == b"more"
        assert [problem.name for problem in library.unreadable()] == ["Bad", ""]
        assert library.refresh(tree, projects=False).presets == 0


def test_the_corpus(library, corpus, expected):
    library.refresh(corpus, projects=True)
    indexed = {}
    for hit in library.search():
        indexed.setdefault(hit.path, []).append(hit)
    for name, states in expected.items():
        hits = indexed.get(str(corpus / name), [])
        if isinstance(states, str):  # what is wrong with the file
            assert bool(hits) == (states != "not a preset")
            continue
        assert {state["plugin"] for state in states} - {None} <= {hit.plugin_id for hit in hits}
        for hit in hits[:2]:
            assert hit in library.search('name:"{}"'.format(hit.name.replace('"', " ")))
    assert not indexed.keys() & {problem.path for problem in library.unreadable()}
