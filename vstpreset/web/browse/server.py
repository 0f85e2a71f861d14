"""Serving the page on loopback."""

import logging
import secrets
import socket
import sys
import threading
from typing import Self

import waitress
from waitress import wasyncore

from vstpreset.library import Library
from vstpreset.library.search.catalog import Catalog
from vstpreset.system.errors import Error
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note
from vstpreset.web.browse.guard import Guard
from vstpreset.web.browse.routes import make_application
from vstpreset.web.previews.cache import DEFAULT_MEGABYTES, PreviewCache, default_folder
from vstpreset.web.previews.scheduler import Scheduler

_THREADS = 8
_MAX_REQUEST_BYTES = 8 << 20


class Server:
    """Answers at `url`, from a thread of its own, for the length of a `with` block."""

    def __init__(
        self,
        library: Library,
        settings: HostSettings,
        *,
        port: int = 0,
        allow_plugins: bool = False,
        cache_megabytes: int = DEFAULT_MEGABYTES,
        encoding: str | None = None,
    ) -> None:
        catalog = Catalog(library, encoding)
        catalog.page("", 0, 0)  # an index that cannot be used is the command's error
        cache = PreviewCache(default_folder(), cache_megabytes * 1_000_000)
        self._scheduler = Scheduler(catalog, cache, library.path, settings)
        listener, token = _listen(port), secrets.token_urlsafe(24)
        port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}/{token}/"
        application = make_application(library, catalog, self._scheduler, allow_plugins)
        # It warns whenever a request has to wait for a thread.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._sockets: dict[int, object] = {}
        self._server = waitress.create_server(
            Guard(application, token, port),
            map=self._sockets,
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=_MAX_REQUEST_BYTES,
        )
        self._is_closing = False
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._scheduler.close()
        self._server.task_dispatcher.shutdown(timeout=2)
        self._is_closing = True
        self._server.pull_trigger()
        self._thread.join(2)
        # Not from its own thread, which could close the trigger while we still write to it.
        wasyncore.close_all(self._sockets)

    def _serve(self) -> None:
        while not self._is_closing:
            wasyncore.loop(timeout=1, map=self._sockets, count=1)

    def wait(self) -> None:
        while self._thread.is_alive():
            self._thread.join(0.5)  # on Windows, a wait without end does not see Ctrl-C


def _listen(port: int) -> socket.socket:
    listener = socket.socket()
    if sys.platform == "win32":  # where "reuse" would let another program take the port from us
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
    except OSError as error:
        listener.close()
        template = "cannot listen on port {port}: {reason}. Leave out {@port} to get a free one"
        raise Error(Note("port-taken", template, port=port, reason=error.strerror)) from error
    return listener
