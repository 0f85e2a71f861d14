import contextlib
import json
import os
import socket
import sqlite3
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest

import vstpreset
from tests.library.making import SYNTH, bundle, confine_to_home, only_linux, preset, write
from tests.web.conftest import Client
from vstpreset import Vst2Program
from vstpreset.library import Library
from vstpreset.library.index import database
from vstpreset.system.host_settings import HostSettings
from vstpreset.web.browse import server

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


def test_only_its_own_page_is_answered(serve, home):
    path = preset(home / "user" / "Lead.vstpreset")
    client, before = serve(), path.read_bytes()
    address = urlsplit(client.url)
    edit = {"edits": [{"key": client.key("Lead"), "values": {"MediaRating": "5"}}]}
    for target, headers in [
        ("/api/tags", {}),
        (f"/{'A' * 32}/api/tags", {}),
        (f"{address.path[:-2]}/api/tags", {}),
        ("api/tags", {"Host": f"example.test:{address.port}"}),
        ("api/tags", {"Origin": "http://example.test"}),
        ("api/tags", {"Origin": "null"}),
        ("api/tags", {"Origin": f"http://127.0.0.1:{address.port + 1}"}),
    ]:
        with client.send(target, edit, headers) as response:
            assert response.status == 403
            assert address.path.strip("/") not in response.read().decode()
    assert path.read_bytes() == before
    assert client.send("api/tags", edit, {"Origin": f"http://{address.netloc}"}).status == 200
    assert path.read_bytes() != before
    assert "default-src 'none'" in client.send("").headers["Content-Security-Policy"]
    assert address.hostname == "127.0.0.1"
    assert urlsplit(serve().url).path != address.path


def test_no_file_is_served_by_its_path(serve, home):
    path = preset(home / "user" / "Lead.vstpreset")
    client = serve(allow_plugins=True)
    number = client.key("Lead").split("-")[0]
    for target in (
        "static/../audio.py",
        "static/..%2Faudio.py",
        "static/..%5Caudio.py",
        f"api/presets/{path.name}",
        f"api/presets/{path.name}/audio",
        f"api/presets/{number}-00000000/snapshot",
    ):
        assert client.send(target).status == 404
    assert client.send("static/browse.js").headers.get_content_type() == "text/javascript"


def test_a_request_that_makes_no_sense_is_told_why(serve):
    client = serve()
    assert "needs a value" in client.ask("presets?q=vendor:")["error"]
    for target, body in [
        ("api/presets?start=-1", None),
        ("api/presets?sort=colour", None),
        ("api/query?q=", None),
        ("api/tags", {"edits": [{"key": "1", "values": {"MediaRating": 5}}]}),
        ("api/tags", []),
    ]:
        assert client.send(target, body).status == 400


def test_details_tell_what_hides_and_duplicates_a_preset(serve, home):
    own = preset(home / "user" / "Lead.vstpreset", state=b"saw")
    factory = preset(home / "factory" / "lead.vstpreset")
    copy = write(
        home / "user" / "Old.fxp",
        Vst2Program(plugin_id=int.from_bytes(b"Syn1"), chunk=b"saw").to_bytes(),
    )
    plugin = bundle(home / "vst3" / "Synth.vst3", {SYNTH: "Synth"})
    write(plugin / "Contents" / "Resources" / "Snapshots" / f"{SYNTH}_snapshot.png", PNG)
    client = serve()
    mine, theirs = (client.ask(f"presets/{client.key(name)}") for name in ("Lead", "lead"))
    assert ([one["path"] for one in mine["hides"]], mine["hidden_by"]) == ([str(factory)], [])
    assert ([one["path"] for one in theirs["hidden_by"]], theirs["hides"]) == ([str(own)], [])
    assert mine["ids"] == {"Class id": SYNTH, "VST2 id": "Syn1"}
    for name, other in (("Lead", copy), ("Old", own)):
        found = client.ask(f"presets/{client.key(name)}/duplicates")["duplicates"]
        assert [one["path"] for one in found] == [str(other)]
        assert client.send(f"api/presets/{client.key(name)}/snapshot").read() == PNG


def test_an_edit_reaches_what_it_may_and_says_why_not_the_rest(serve, home):
    user = home / "user"
    lead = preset(user / "Lead.vstpreset", state=b"saw", MusicalCharacter="Warm|Dark")
    gone = preset(user / "Gone.vstpreset")
    others = [
        preset(home / "factory" / "Factory.vstpreset"),
        write(
            user / "Old.fxp",
            Vst2Program(plugin_id=int.from_bytes(b"Syn1"), chunk=b"saw").to_bytes(),
        ),
    ]
    client, before = serve(), [path.read_bytes() for path in others]
    gone.unlink()
    # Another program's edit, which the index does not know of.
    preset(lead, state=b"saw", MusicalCharacter="Warm|Dark|Wide")
    keys = {name: client.key(name) for name in ("Lead", "Gone", "Factory", "Old")}
    edit = {
        "values": {"MediaRating": "4"},
        "add_character": "warm|Soft",
        "remove_character": "dark",
    }
    reply = client.ask("tags", {"edits": [{"key": key, **edit} for key in keys.values()]})
    assert vstpreset.read(lead).info == {"MusicalCharacter": "Warm|Wide|Soft", "MediaRating": "4"}
    assert vstpreset.read(lead).component == b"saw"
    assert [path.read_bytes() for path in others] == before
    for name, why in {"Gone": "deleted", "Factory": "factory", "Old": "no place for tags"}.items():
        assert why in reply["refused"][keys[name]]
        assert why in client.ask(f"presets/{keys[name]}")["read_only"]
    client.ask("tags", {"edits": [{"key": keys["Lead"], "values": reply["undo"][keys["Lead"]]}]})
    assert vstpreset.read(lead).info == {"MusicalCharacter": "Warm|Dark|Wide"}
    renaming = {"edits": [{"key": keys["Lead"], "values": {"PlugInName": "Other"}}]}
    assert "Hosts rely on PlugInName" in client.ask("tags", renaming)["refused"][keys["Lead"]]


@only_linux
def test_a_file_whose_name_is_not_unicode_can_be_tagged(serve, home):
    path = preset(home / "user" / os.fsdecode(b"Fl\xf6te.vstpreset"))
    client = serve()
    edit = {"key": client.key("Flöte"), "values": {"MediaRating": "2"}}
    assert client.ask("tags", {"edits": [edit]})["rows"][0]["rating"] == 2
    assert vstpreset.read(path).info["MediaRating"] == "2"


def test_tags_are_read_and_edited_in_the_code_page_that_was_named(serve, home):
    path = preset(home / "user" / "Lead.vstpreset", Comment="??????")
    path.write_bytes(path.read_bytes().replace(b"??????", "ベース".encode("cp932")))
    client = serve(encoding="cp932")
    edit = {"key": client.key("Lead"), "values": {"MediaRating": "2"}}
    assert client.ask("tags", {"edits": [edit]})["rows"][0]["tags"]["Comment"] == "ベース"
    assert "ベース".encode() in path.read_bytes()


def test_the_command_prints_its_address_first_and_stops_when_told(home):
    command = [sys.executable, "-m", "vstpreset", "browse", "warm", "-dark", "--no-open", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            url, _, query = json.loads(process.stdout.readline())["url"].partition("?")
            assert query == "q=warm%20-dark"
            assert Client(url).ask("presets") == {"rows": [], "matches": 0, "presets": 0}
        finally:
            process.terminate()
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 0 or sys.platform == "win32"


@pytest.mark.parametrize("problem", ["port", "index"])
def test_the_command_says_why_it_cannot_start(cli, tmp_path, problem):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        option = ["--port", taken.getsockname()[1]]
        if problem == "index":
            option = ["--db", write(tmp_path / "notes.txt", b"not an index" * 100)]
        run = cli("browse", "--no-open", *option)
    assert (run.code, run.out) == (1, "")
    assert ("Leave out --port" if problem == "port" else "not a preset index") in run.err


def test_an_edit_can_be_undone_though_the_index_was_busy(serve, home, monkeypatch):
    path = preset(home / "user" / "Lead.vstpreset", Comment="old")
    client = serve()
    key = client.key("Lead")
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.05)
    with contextlib.closing(sqlite3.connect(home / "index.sqlite")) as other:
        other.execute("BEGIN IMMEDIATE")
        reply = client.ask("tags", {"edits": [{"key": key, "values": {"Comment": "new"}}]})
    assert vstpreset.read(path).info["Comment"] == "new"
    assert reply["undo"] == {key: {"Comment": "old"}}
    assert "index.sqlite" in reply["warning"]


def test_a_folder_added_on_the_page_is_read_in_the_code_page_that_was_named(serve, tmp_path):
    path = preset(tmp_path / "mine" / "Lead.vstpreset", Comment="?")
    path.write_bytes(path.read_bytes().replace(b'"?"', '"Ж"'.encode("koi8-r")))
    client = serve(encoding="koi8-r")
    client.ask("index", {"folder": str(path.parent)})
    while client.ask("index")["is_running"]:
        time.sleep(0.02)
    assert client.ask("presets")["rows"][0]["tags"]["Comment"] == "Ж"


def test_a_plugin_without_a_name_is_listed_by_its_id(serve, home):
    write(home / "user" / "One.fxp", Vst2Program(plugin_id=0x4D616E79, values=(0.5,)).to_bytes())
    assert serve().ask("presets")["rows"][0]["plugin"] == "VST2 plugin 'Many'"


def test_it_closes_cleanly_while_an_answer_wakes_it(home, monkeypatch):
    """Each finished request pulls the trigger too, so the loop may wake before our pull lands."""
    confine_to_home(monkeypatch, home)
    library = Library(home / "index.sqlite")
    library.refresh()
    with server.Server(library, HostSettings()) as started:
        trigger = started._server.trigger
        pull = trigger._physical_pull

        def pull_late():
            pull()
            started._thread.join(2)
            pull()

        monkeypatch.setattr(trigger, "_physical_pull", pull_late)
    assert not started._thread.is_alive()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(started.url).port))
