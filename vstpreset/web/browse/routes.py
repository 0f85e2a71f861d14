"""What the page may ask for. A preset is named by its key in the index, never by a path."""

import threading
from importlib import resources
from typing import TypeVar, cast, get_args

from flask import Flask, Response, abort, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException

from vstpreset.library import Library
from vstpreset.library.search.catalog import Catalog, Entry, UnknownPresetError
from vstpreset.library.search.facets import FACETS, toggled
from vstpreset.library.search.listing import Order
from vstpreset.library.search.words import legible
from vstpreset.system.errors import Error, UsageError
from vstpreset.system.files import read_file
from vstpreset.system.notes import with_flags
from vstpreset.system.temporary_files import TemporaryFileCleaner
from vstpreset.system.text.encoding import using_encoding
from vstpreset.web.browse import replies
from vstpreset.web.browse.indexing import Indexer
from vstpreset.web.browse.related import Related
from vstpreset.web.browse.replies import Reply
from vstpreset.web.browse.tagging import TagEdit, apply_edit, current_tags
from vstpreset.web.previews.cache import Preview
from vstpreset.web.previews.scheduler import Scheduler, TaskKind, Values

_Value = TypeVar("_Value")

_MAX_ROWS = 1000
_MAX_AHEAD = 8
_WAIT_SECONDS = 1.0
# Duplicates among more presets than this are looked for only when asked.
_QUICKLY_COMPARED = 2000
# Windows' registry may say otherwise, and browsers run no module of another type.
_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_PNG = b"\x89PNG\r\n\x1a\n"


def make_application(
    library: Library, catalog: Catalog, scheduler: Scheduler, allow_plugins: bool
) -> Flask:
    app = Flask(__name__, static_folder=None)
    cast(DefaultJSONProvider, app.json).sort_keys = False
    allowed, related = threading.Event(), Related(library)
    if allow_plugins:
        allowed.set()

    def rows(entries: list[Entry]) -> list[Reply]:
        return [replies.row(entry, scheduler.failures.get(entry.key)) for entry in entries]

    _add_files(app)
    _add_library(app, library, Indexer(library, catalog.encoding, related.forget), allowed)
    _add_plugins(app, scheduler, allowed)

    @app.errorhandler(Error)
    def on_error(error: Error) -> tuple[Reply, int]:
        is_gone, is_misuse = isinstance(error, UnknownPresetError), isinstance(error, UsageError)
        return {"error": _worded(error.message)}, 404 if is_gone else 400 if is_misuse else 500

    @app.errorhandler(HTTPException)
    def on_http_error(error: HTTPException) -> tuple[Reply, int]:
        return {"error": error.description}, error.code or 500

    @app.get("/api/presets")
    def presets() -> Reply:
        query, order = request.args.get("q", ""), request.args.get("sort", "plugin")
        start, count = request.args.get("start", 0, int), request.args.get("count", 100, int)
        if order not in get_args(Order) or start < 0 or not 0 <= count <= _MAX_ROWS:
            abort(400)
        page = catalog.page(query, start, count, cast(Order, order))
        found = {"rows": rows(page.entries), "matches": page.matches, "presets": page.presets}
        return found | ({"facets": catalog.facets(query)} if "facets" in request.args else {})

    @app.get("/api/query")
    def query() -> Reply:
        if request.args["field"] not in FACETS:
            abort(400)
        return {"q": toggled(request.args["q"], request.args["field"], request.args["toggle"])}

    @app.get("/api/presets/<key>")
    def details(key: str) -> Reply:
        hit = catalog.find(key)
        found = replies.details(hit, *catalog.shadows(key))
        with using_encoding(catalog.encoding_of(hit)):
            found["in_file"] = replies.tags(current_tags(hit))
        return found | {"has_snapshot": related.snapshot(hit) is not None}

    @app.get("/api/presets/<key>/snapshot")
    def snapshot(key: str) -> Response:
        picture = bytes(read_file(related.snapshot(catalog.find(key)) or abort(404)))
        return Response(picture, mimetype="image/png") if picture.startswith(_PNG) else abort(404)

    @app.get("/api/presets/<key>/duplicates")
    def duplicates(key: str) -> Reply:
        hit = catalog.find(key)
        among = catalog.page(related.duplicates_query(hit), 0, 0).matches
        if among > _QUICKLY_COMPARED and "all" not in request.args:
            return {"among": among, "duplicates": None}
        return {"among": among, "duplicates": list(map(replies.place, related.duplicates(hit)))}

    tagging = threading.Lock()

    @app.post("/api/tags")
    def tags() -> Reply:
        edits = [
            (_field(each, "key", ""), _edit(each))
            for each in _field(request.json, "edits", list[object]())
        ]
        undo, refused, cleaner = {}, {}, TemporaryFileCleaner()
        with tagging:
            for key, edit in edits:
                try:
                    with using_encoding(catalog.encoding_of(hit := catalog.find(key))):
                        undo[key] = apply_edit(hit, edit, cleaner)
                except Error as error:
                    refused[key] = _worded(error.message)
            try:
                entries, warning = catalog.read_tags_again(list(undo)), ""
            except Error as error:  # the files have changed, so the page must learn how to undo it
                entries = []
                warning = f"The list will show it after indexing: {_worded(error.message)}"
        return {"rows": rows(entries), "undo": undo, "refused": refused, "warning": warning}

    return app


def _add_files(app: Flask) -> None:
    package = resources.files("vstpreset.web")
    files = {file.name: file for file in (package / "static").iterdir()}

    @app.get("/")
    def page() -> bytes:
        return (package / "templates" / "browse.html").read_bytes()

    @app.get("/static/<name>")
    def static(name: str) -> Response:
        kind = _TYPES.get(name.rpartition(".")[2])
        return Response(files[name].read_bytes(), mimetype=kind) if name in files else abort(404)


def _add_library(app: Flask, library: Library, indexer: Indexer, allowed: threading.Event) -> None:
    @app.get("/api/library")
    def about() -> Reply:
        locations = [
            {"type": each.type, "path": legible(each.path), "count": each.count}
            | {"exists": each.exists, "offline": each.offline}
            for each in library.locations()
        ]
        return {"locations": locations, "allowed": allowed.is_set()}

    @app.route("/api/index", methods=["GET", "POST"])
    def index() -> Reply:
        if request.method == "POST":
            indexer.start(_field(request.json, "folder", ""))
        status = indexer.status
        return status._asdict() | {"message": _worded(status.message)}


def _add_plugins(app: Flask, scheduler: Scheduler, allowed: threading.Event) -> None:
    def require_permission() -> None:
        if not allowed.is_set():
            abort(403, "plugins have not been allowed to load")

    @app.post("/api/allow-plugins")
    def allow() -> Reply:
        if _field(request.json, "allowed", False):
            allowed.set()
        return {"allowed": allowed.is_set()}

    @app.post("/api/presets/<key>/<any(preview, values):kind>")
    def run(key: str, kind: TaskKind) -> Reply:
        """The page asks again for as long as the state is `waiting`."""
        require_permission()
        task, keys = (
            scheduler.task(kind, key),
            _field(request.json, "ahead", list[object]())[:_MAX_AHEAD],
        )
        ahead = [scheduler.task("preview", str(each)) for each in keys]
        if _field(request.json, "again", False):
            scheduler.retry(task)
        outcome = scheduler.ask(task, _WAIT_SECONDS, ahead)
        if outcome is None:
            return {"state": "waiting", "note": _worded(scheduler.note)}
        if isinstance(outcome, Values):
            values = [(one.parameter.name, str(one), _level(one.normalized)) for one in outcome[1]]
            return {"state": "ready", "plugin": outcome.plugin, "values": values}
        if outcome.cause:
            return {"state": "failed", "cause": outcome.cause, "message": _worded(outcome.message)}
        return {"state": "ready", "plugin": outcome.plugin, "notes": [*map(_worded, outcome.notes)]}

    @app.get("/api/presets/<key>/audio")
    def audio(key: str) -> Response:
        require_permission()
        outcome = scheduler.ask(scheduler.task("preview", key), _WAIT_SECONDS)
        if not (isinstance(outcome, Preview) and outcome.audio):
            abort(404, "the preview is not ready")
        return Response(outcome.audio, mimetype="audio/flac")


def _worded(note: str) -> str:
    """The note with the flags of `vstpreset browse`, which is how the page was started."""
    return legible(with_flags(note))


def _field(body: object, name: str, default: _Value) -> _Value:
    """A field of a request's JSON, which must be of the default's type."""
    value = body.get(name, default) if isinstance(body, dict) else None
    return value if isinstance(value, type(default)) else abort(400, f"{name} has the wrong type")


def _edit(body: object) -> TagEdit:
    values = _field(body, "values", dict[str, object]())
    return TagEdit(
        {tag: _field(values, tag, "") for tag in values},
        _field(body, "add_character", ""),
        _field(body, "remove_character", ""),
    )


def _level(normalized: float) -> float:
    """The value, or 0 if it is out of range or NaN, which JSON lacks."""
    return normalized if 0 <= normalized <= 1 else 0.0
